import type { BeamPage, ReadContext } from '../../beam/beam.js';
import { COORDINATES, LIGHT_SPEED, P, Particles, XP, YP } from '../../beam/particles.js';
import { ELECTRON, type Species } from '../../beam/species.js';
import { requireFinite, requirePositive, type RowPlace } from '../../beam/validate.js';
import { counted, dataError, listed } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { Census, Population } from './census.js';
import { NO_PARTICLE, type RawBatch, type RawPage } from './raw.js';

const kept = new Int32Array(BATCH_ROWS);

/**
 * Counts a foreign page, and gives it as particles of one species on one plane. A page that makes
 * no beam is refused only when it is used, so that another page of the file can still be chosen.
 */
export async function pageFromRaw(
  raw: RawPage,
  number: number,
  name: string,
  batch: RawBatch,
  context: ReadContext,
): Promise<BeamPage> {
  const where = number > 1 ? `${name}, page ${number}` : name;
  async function* filled(): AsyncGenerator<RowPlace> {
    let before = 0;
    const place: RowPlace = (row) => `${where}, row ${before + row + 1}`;
    for await (const _ of raw.rows(batch, place)) {
      const { count } = batch;
      yield place;
      before += count;
    }
  }
  const census = new Census();
  for await (const _ of filled()) census.add(batch);
  const { kind, species, fault } = chooseSpecies(raw, census, context.species);
  const live = census.live[kind] ?? new Population();
  const plane = raw.plane ?? live.meanZ;
  const notes = notesOf(raw, census, live, plane, context);
  const begin = (): void => {
    if (fault) throw dataError(where, fault);
    if (notes.length > 0) context.notify(`${where}: ${notes.join('; ')}`);
  };
  const stated = Math.abs(raw.totalCharge ?? 0) * (live.count / census.particles || 0);
  return {
    number,
    parameters: {},
    charge: (raw.hasBareWeights ? 0 : live.charge) || stated,
    species,
    hasIds: raw.hasIds || live.count < census.particles,
    isWeighted: live.isWeighted,
    async countParticles() {
      begin();
      return live.count;
    },
    async *batches() {
      begin();
      const { coordinates, id, weight } = batch.particles;
      let nextId = 1;
      for await (const place of filled()) {
        if (!raw.hasIds) nextId = numberRows(batch, nextId);
        const count = keepRows(batch, kind);
        toPlane(batch, count, raw, species, plane, (row) => place(kept[row]));
        if (count > 0) {
          yield new Particles(count, coordinates, id, live.isWeighted ? weight : undefined);
        }
      }
    },
  };
}

function chooseSpecies(
  raw: RawPage,
  census: Census,
  asked: Species | undefined,
): { kind: number; species: Species; fault?: string } {
  const present = raw.species.filter((_, kind) => census.live[kind]);
  const species = asked ?? present[0] ?? raw.species[0] ?? ELECTRON;
  const kind = Math.max(
    raw.species.findIndex(({ name }) => name === species.name),
    0,
  );
  const names = listed(present.map(({ name }) => name));
  let fault;
  if (census.atCathode > 0 && (census.live.length === 0 || census.atCathode > 1)) {
    fault = `the beam is still at the cathode (${counted(census.atCathode, 'particle')} not yet emitted), so it has no slopes`;
  } else if (census.live.length === 0 && census.particles > 0) {
    fault = `none of its ${counted(census.particles, 'particle')} has the status of a live one`;
  } else if (!asked && present.length > 1) {
    fault = `it mixes the species ${names}; choose one with --species`;
  } else if (present.length > 0 && !present.some(({ name }) => name === species.name)) {
    fault = `it holds the species ${names}, not ${species.name}`;
  }
  return { kind, species, fault };
}

function notesOf(
  raw: RawPage,
  census: Census,
  live: Population,
  plane: number,
  context: ReadContext,
): string[] {
  const dead = census.lost + census.atCathode;
  const others = census.particles - dead - live.count;
  const isDrifted = live.count > 0 && (live.z.min !== plane || live.z.max !== plane);
  return [
    raw.species.length === 0 && !context.species && 'no species is named, so electrons are assumed',
    dead > 0 && `dropped ${counted(dead, 'lost or passive particle')}`,
    others > 0 && `dropped ${counted(others, 'particle')} of other species`,
    isDrifted && `the snapshot was drifted to the plane z = ${Number(plane.toPrecision(9))} m`,
  ].filter((note) => note !== false);
}

/** Lost particles take a number too, so that the others keep theirs. */
function numberRows({ count, kind, particles: { idWords } }: RawBatch, first: number): number {
  let next = first;
  for (let row = 0; row < count; row++) {
    idWords[2 * row] = next >>> 0;
    idWords[2 * row + 1] = next / 2 ** 32;
    if (kind[row] !== NO_PARTICLE) next++;
  }
  return next;
}

function keepRows(batch: RawBatch, wanted: number): number {
  const { kind, z, charge } = batch;
  let count = 0;
  for (let row = 0; row < batch.count; row++) {
    if (kind[row] !== wanted) continue;
    charge[row] = Math.abs(charge[row]);
    z[count] = z[row];
    kept[count++] = row;
  }
  batch.particles.count = count;
  if (count < batch.count) batch.particles.gather(batch.particles, kept, count);
  return count;
}

function toPlane(
  batch: RawBatch,
  count: number,
  raw: RawPage,
  species: Species,
  plane: number,
  place: RowPlace,
): void {
  const { particles, x, px, y, py, z, pz, t } = batch;
  const names = raw.hasSlopes
    ? COORDINATES.map(({ name }) => name)
    : ['x', 'px', 'y', 'py', 't', 'pz'];
  particles.coordinates.forEach((values, i) => requireFinite(values, count, names[i], place));
  requireFinite(z, count, 'z', place);
  requireFinite(batch.charge, count, 'charge', place);
  requirePositive(pz, count, names[P], place);
  if (raw.isInElectronVolts) {
    for (const i of raw.hasSlopes ? [P] : [XP, YP, P]) {
      particles.transform(i, 1e-6 / species.mass, 0);
    }
  }
  if (raw.hasSlopes) return;
  for (let i = 0; i < count; i++) {
    const squared = px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i];
    const dz = z[i] - plane;
    px[i] /= pz[i];
    py[i] /= pz[i];
    x[i] -= dz * px[i];
    y[i] -= dz * py[i];
    t[i] -= (dz * Math.sqrt(1 + squared)) / (pz[i] * LIGHT_SPEED);
    pz[i] = Math.sqrt(squared);
  }
}
