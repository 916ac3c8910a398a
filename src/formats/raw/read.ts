// A foreign page as a beam's: the live particles of one species, on one plane.
import { pageWith, type BeamPage } from '../../beam/beam.js';
import { COORDINATE_NAMES, P, Particles, XP, YP, type Parts } from '../../beam/particles.js';
import { ELECTRON, isSameSpecies, type Species } from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import {
  DROP_HINT,
  requireFinite,
  requirePositive,
  withoutInvalidRows,
  type RowPlace,
} from '../../beam/validate.js';
import { counted, dataError, listed } from '../../errors.js';
import { wordsOf } from '../../io/bytes.js';
import { combineValues, gatherValues, rowsWithin } from '../../kernels/columns.js';
import type { Lease } from '../../kernels/memory.js';
import { toSlopes } from '../../kernels/phase-space.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { ReadContext } from '../format.js';
import { NO_PARTICLE, RawBatch, type RawPage } from './batch.js';
import { filledRows, placeOfRawPage, Population, type RowCounts } from './counts.js';

const CARTESIAN_NAMES = ['x', 'px', 'y', 'py', 't', 'pz'];

export async function pageFromRaw(
  raw: RawPage,
  counts: RowCounts,
  name: string,
  number: number,
  context: ReadContext,
): Promise<BeamPage> {
  const where = placeOfRawPage(name, number);
  const { kind, species } = chooseSpecies(raw, counts, context.species, where);
  const live = counts.live[kind] ?? new Population();
  const objection = raw.objection?.(live.z.max - live.z.min, live.t.max - live.t.min);
  if (objection) throw dataError(where, objection);
  const plane = raw.plane ?? live.meanZ;
  const notes = notesOf(raw, counts, live, plane, context);
  if (notes.length > 0) context.notify(`${where}: ${notes.join('; ')}`);

  const { extras = [], textColumns = [] } = raw;
  const names = raw.hasSlopes ? COORDINATE_NAMES : CARTESIAN_NAMES;

  async function* batches(_: Parts, lease: Lease): AsyncGenerator<Particles> {
    const [batch, kept] = [new RawBatch(lease, extras.length), lease.array(Int32Array, BATCH_ROWS)];
    let nextId = 1;
    for await (const place of filledRows(raw, batch, where, false)) {
      if (!raw.hasIds) nextId = numberParticles(batch, nextId);
      const particles = new Particles(
        batch.count,
        [...batch.coordinates],
        batch.id,
        [...batch.extras],
        batch.charge,
      );
      particles.keep(kept, rowsWithin(batch.kind, batch.count, kind, kind, kept));
      const { count } = particles;
      if (count < batch.count) gatherValues(batch.z, batch.z, kept, count);
      if (context.dropInvalid) markInvalid(batch, count);
      else requireValid(batch, count, names, (row) => place(kept[row]));
      for (const i of !raw.isInElectronVolts ? [] : raw.hasSlopes ? [P] : [XP, YP, P]) {
        particles.transform(i, 1e-6 / species.mass, 0);
      }
      if (!raw.hasSlopes) toSlopes([...batch.coordinates, batch.z], count, plane);
      if (live.isWeighted) combineValues('abs', batch.charge, count, batch.charge);
      else delete particles.weight;
      yield particles;
    }
  }
  const stated = Math.abs(raw.totalCharge ?? 0) * (live.count / counts.particles || 0);
  const page = pageWith({
    origin: name,
    number,
    layout: { parameters: [], extras, textColumns },
    charge: live.charge * (raw.chargeFactor?.(counts.charge, species) ?? 1) || stated,
    species,
    pCentral: raw.pCentral,
    idSlots: raw.idSlots ?? 0,
    hasIds: raw.hasIds || live.count < counts.particles,
    isWeighted: live.isWeighted,
    particles: new ParticleStream({ count: () => live.count, batches }),
  });
  return context.dropInvalid
    ? withoutInvalidRows(page, { place: where, names, forward: P, hint: '' }, context.notify)
    : page;
}

function chooseSpecies(
  raw: RawPage,
  counts: RowCounts,
  asked: Species | undefined,
  where: string,
): { kind: number; species: Species } {
  const present = raw.species.filter((_, kind) => counts.live[kind]);
  const species = asked ?? present[0] ?? raw.species[0] ?? ELECTRON;
  const isChosen = (other: Species): boolean => isSameSpecies(other, species);
  const names = listed(present.map(({ name }) => name));
  if (counts.atCathode > 0 && (counts.live.length === 0 || counts.atCathode > 1)) {
    throw dataError(
      where,
      `the beam is still at the cathode (${counted(counts.atCathode, 'particle')} not yet emitted), so it has no slopes`,
    );
  }
  if (counts.live.length === 0 && counts.particles > 0) {
    throw dataError(
      where,
      `none of its ${counted(counts.particles, 'particle')} has the status of a live one`,
    );
  }
  if (!asked && present.length > 1) {
    throw dataError(where, `it mixes the species ${names}; choose one with --species`);
  }
  if (present.length > 0 && !present.some(isChosen)) {
    throw dataError(where, `it holds the species ${names}, not ${species.name}`);
  }
  return { kind: Math.max(raw.species.findIndex(isChosen), 0), species };
}

function notesOf(
  raw: RawPage,
  counts: RowCounts,
  live: Population,
  plane: number,
  context: ReadContext,
): string[] {
  const dead = counts.lost + counts.atCathode;
  const others = counts.particles - dead - live.count;
  const rough = !context.species && raw.species.find(({ isRough }) => isRough);
  const isDrifted =
    live.count > 0 && !raw.hasSlopes && (live.z.min !== plane || live.z.max !== plane);
  return [
    raw.species.length === 0 &&
      !context.species &&
      'no species is named, so electrons are assumed (--species names another)',
    rough &&
      `the mass of ${rough.name} is taken from its mass number (--species m=...MeV,q=${rough.charge} gives the exact one)`,
    dead > 0 && `dropped ${counted(dead, 'lost or passive particle')}`,
    others > 0 && `dropped ${counted(others, 'particle')} of other species`,
    isDrifted && `the snapshot was drifted to the plane z = ${Number(plane.toPrecision(9))} m`,
  ].filter((note) => typeof note === 'string');
}

/** Lost particles take a number too, so that the others keep theirs. */
function numberParticles({ count, kind, id }: RawBatch, first: number): number {
  const words = wordsOf(id);
  let next = first;
  for (let row = 0; row < count; row++) {
    words[2 * row] = next >>> 0;
    words[2 * row + 1] = next / 2 ** 32;
    if (kind[row] !== NO_PARTICLE) next++;
  }
  return next;
}

function requireValid(
  { coordinates, z, charge, pz }: RawBatch,
  count: number,
  names: readonly string[],
  place: RowPlace,
): void {
  coordinates.forEach((values, i) => requireFinite(values, count, names[i], place, DROP_HINT));
  requireFinite(z, count, 'z', place, DROP_HINT);
  requireFinite(charge, count, 'charge', place, DROP_HINT);
  requirePositive(pz, count, names[P], place, DROP_HINT);
}

/** The faults that would no longer show once the momenta are slopes. */
function markInvalid({ x, z, charge, pz }: RawBatch, count: number): void {
  for (let row = 0; row < count; row++) {
    if (!(pz[row] > 0) || !Number.isFinite(z[row] + charge[row])) x[row] = NaN;
    if (!Number.isFinite(charge[row])) charge[row] = 0;
  }
}
