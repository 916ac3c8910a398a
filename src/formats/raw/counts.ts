// The first pass over a foreign page: how many rows there are of each kind, and their charge.
import { inUse } from '../../beam/particles.js';
import { isConstant, Range } from '../../beam/range.js';
import type { RowPlace } from '../../beam/validate.js';
import { Lease } from '../../kernels/memory.js';
import { AT_CATHODE, LOST, RawBatch, type RawPage } from './batch.js';

/** The live particles of one species. */
export class Population {
  count = 0;
  readonly charges = new Range();
  readonly z = new Range();
  readonly t = new Range();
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

  add(batch: RawBatch): void {
    const { kind, charge, count } = batch;
    if (kind[0] >= 0 && isConstant(inUse(kind, count))) {
      return (this.live[kind[0]] ??= new Population()).add(batch, 0, count);
    }
    for (let from = 0, to = 1; from < count; from = to++) {
      while (to < count && kind[to] === kind[from]) to++;
      if (kind[from] >= 0) (this.live[kind[from]] ??= new Population()).add(batch, from, to);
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
  isCounting: boolean,
): AsyncGenerator<RowPlace> {
  let before = 0;
  const place: RowPlace = (row) => `${where}, row ${before + row + 1}`;
  for await (const _ of raw.rows(batch, place, isCounting)) {
    yield place;
    before += batch.count;
  }
}

export async function countRows(raw: RawPage, name: string, number: number): Promise<RowCounts> {
  const [counts, lease] = [new RowCounts(), new Lease()];
  try {
    const batch = new RawBatch(lease, raw.extras?.length ?? 0);
    for await (const _ of filledRows(raw, batch, placeOfRawPage(name, number), true)) {
      counts.add(batch);
    }
    return counts;
  } finally {
    lease.release();
  }
}
