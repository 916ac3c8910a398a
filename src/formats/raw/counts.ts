// The first pass over a foreign page: how many rows there are of each kind, and their charge.
import { CATHODE_ENERGY } from '../../beam/cathode.js';
import { inUse } from '../../beam/particles.js';
import { isConstant, Range } from '../../beam/range.js';
import { ELECTRON, type Species } from '../../beam/species.js';
import { SPIN_COLUMNS } from '../../beam/to-table.js';
import type { RowPlace } from '../../beam/validate.js';
import { Lease } from '../../wasm/memory.js';
import type { ReadContext } from '../format.js';
import { type Axis, noAxisError, rotate } from './axis.js';
import { AT_CATHODE, LOST, RawBatch, type RawPage } from './batch.js';

/** The live particles of one species. */
export class Population {
  count = 0;
  readonly charges = new Range();
  readonly z = new Range();
  readonly t = new Range();
  /** Sums over the rows whose momenta were looked at: of px, py, pz, p and γ − 1, with momenta as βγ. */
  readonly motion = { rows: 0, backward: 0, resting: 0, sums: [0, 0, 0], p: 0, kinetic: 0 };
  private firstZ = NaN;
  private zSum = 0;
  private zMoment = 0;
  private chargeSum = 0;

  /** What is not finite is left for the next pass to refuse or drop. */
  add({ z, t, charge }: RawBatch, from: number, to: number): void {
    const [count, sizes, places] = [to - from, charge.subarray(from, to), z.subarray(from, to)];
    // Most pages have one charge and one z throughout, which the kernels tell faster than a loop sums them.
    const isUniform =
      places[0] === this.firstZ && sizes[0] >= 0 && [sizes, places].every(isConstant);
    if (isUniform) this.chargeSum += count * sizes[0];
    for (let row = from; !isUniform && row < to; row++) {
      if (Number.isFinite(z[row]) && Number.isNaN(this.firstZ)) this.firstZ = z[row];
      const offset = Number.isFinite(z[row]) ? z[row] - this.firstZ : 0;
      charge[row] = Number.isFinite(charge[row]) ? Math.abs(charge[row]) : 0;
      this.zSum += offset;
      this.zMoment += offset * charge[row];
      this.chargeSum += charge[row];
    }
    this.count += count;
    this.charges.add(sizes, count);
    this.z.add(places, count);
    this.t.add(t.subarray(from, to), count);
  }

  /** `unit` takes the momenta to βγ. */
  addMotion({ px, py, pz }: RawBatch, from: number, to: number, unit: number): void {
    const { motion } = this;
    for (let row = from; row < to; row++) {
      const squared = (px[row] * px[row] + py[row] * py[row] + pz[row] * pz[row]) * unit * unit;
      if (!(squared < Infinity)) continue;
      motion.rows++;
      if (pz[row] < 0) motion.backward++;
      if (pz[row] === 0) motion.resting++;
      motion.sums[0] += px[row] * unit;
      motion.sums[1] += py[row] * unit;
      motion.sums[2] += pz[row] * unit;
      motion.p += Math.sqrt(squared);
      motion.kinetic += squared / (1 + Math.sqrt(1 + squared));
    }
  }

  /** The mean kinetic energy in eV. */
  energy({ mass }: Species): number {
    return (1e6 * mass * this.motion.kinetic) / this.motion.rows;
  }

  /** The centre of charge. */
  get meanZ(): number {
    return this.firstZ + (this.isWeighted ? this.zMoment / this.chargeSum : this.zSum / this.count);
  }

  get charge(): number {
    return this.charges.min === this.charges.max ? this.charges.max * this.count : this.chargeSum;
  }

  /** Charges that differ only by rounding count as equal. */
  get isWeighted(): boolean {
    return this.charges.max - this.charges.min > 1e-9 * this.charges.max;
  }
}

export class RowCounts {
  lost = 0;
  atCathode = 0;
  /** By the index of the species, with gaps. */
  readonly live: Population[] = [];
  private deadCharge = 0;

  /** `unitOf` gives the factor that takes a species' momenta to βγ. */
  add(batch: RawBatch, unitOf: (kind: number) => number): void {
    const { kind, charge, count } = batch;
    const addLive = (from: number, to: number): void => {
      const live = (this.live[kind[from]] ??= new Population());
      live.add(batch, from, to);
      if (!batch.isOnlyCounted) live.addMotion(batch, from, to, unitOf(kind[from]));
    };
    if (kind[0] >= 0 && isConstant(inUse(kind, count))) return addLive(0, count);
    for (let from = 0, to = 1; from < count; from = to++) {
      while (to < count && kind[to] === kind[from]) to++;
      if (kind[from] >= 0) addLive(from, to);
      else for (let row = from; row < to; row++) this.deadCharge += Math.abs(charge[row]) || 0;
      if (kind[from] === LOST) this.lost += to - from;
      if (kind[from] === AT_CATHODE) this.atCathode += to - from;
    }
  }

  get particles(): number {
    return this.live.reduce((sum, { count }) => sum + count, this.lost + this.atCathode);
  }

  get charge(): number {
    return this.live.reduce((sum, { charge }) => sum + charge, this.deadCharge);
  }
}

export function placeOfRawPage(name: string, number: number): string {
  return number > 1 ? `${name}, page ${number}` : name;
}

/** Fills the batch again and again, and yields how to name its rows. */
export async function* filledRows(
  raw: RawPage,
  batch: RawBatch,
  where: string,
  axis: Axis = 'z',
): AsyncGenerator<RowPlace> {
  if (axis !== 'z' && (raw.hasSlopes || raw.isAboutReference)) throw noAxisError(where, axis);
  const spin = SPIN_COLUMNS.flatMap(
    ({ name }) => batch.extras[raw.extras?.findIndex((column) => column.name === name) ?? -1] ?? [],
  );
  const vectors = [
    [batch.x, batch.y, batch.z],
    [batch.px, batch.py, batch.pz],
    ...(spin.length === 3 ? [spin] : []),
  ];
  let before = 0;
  const place: RowPlace = (row) => `${where}, row ${before + row + 1}`;
  for await (const _ of raw.rows(batch, place)) {
    if (axis !== 'z') for (const vector of vectors) rotate(vector, batch.count, axis);
    yield place;
    before += batch.count;
  }
}

/** Unless it must be `thorough`, it looks at no further momenta once a batch has moved fast and forwards. */
export async function countRows(
  raw: RawPage,
  where: string,
  { axis = 'z', species, dropInvalid }: ReadContext,
  thorough = dropInvalid || axis !== 'z',
): Promise<RowCounts> {
  const speciesOf = (kind: number): Species => raw.species[kind] ?? species ?? ELECTRON;
  const unitOf = (kind: number): number =>
    raw.isInElectronVolts ? 1e-6 / speciesOf(kind).mass : 1;
  const [counts, lease] = [new RowCounts(), new Lease()];
  try {
    const batch = new RawBatch(lease, raw.extras?.length ?? 0);
    for await (const _ of filledRows(raw, batch, where, axis)) {
      counts.add(batch, unitOf);
      const isPlain = (live: Population, kind: number): boolean =>
        live.motion.backward + live.motion.resting === 0 &&
        live.energy(speciesOf(kind)) > 100 * CATHODE_ENERGY;
      batch.isOnlyCounted ||=
        !thorough && !raw.isAtCathode && counts.live.length > 0 && counts.live.every(isPlain);
    }
    return counts;
  } finally {
    lease.release();
  }
}
