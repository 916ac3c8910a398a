// A foreign page as a beam's: the live particles of one species, on one plane.
import { type BeamPage, pageWith } from '../../beam/beam.js';
import { CATHODE_ENERGY, restingMomentum } from '../../beam/cathode.js';
import { COORDINATE_NAMES, P, Particles, type Parts, XP, YP } from '../../beam/particles.js';
import { betterKnown, ELECTRON, isSameSpecies, type Species } from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import {
  DROP_HINT,
  requireAllFinite,
  requireFinite,
  requirePositive,
  type RowPlace,
  withoutInvalidRows,
} from '../../beam/validate.js';
import { counted, dataError, listed, option } from '../../errors.js';
import { wordsOf } from '../../io/bytes.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { combineValues, firstNotPositive, gatherValues, rowsWithin } from '../../wasm/columns.js';
import type { Lease } from '../../wasm/memory.js';
import { toSlopes } from '../../wasm/phase-space.js';
import type { ReadContext } from '../format.js';
import { NO_PARTICLE, RawBatch, type RawPage } from './batch.js';
import { countRows, filledRows, placeOfRawPage, Population, type RowCounts } from './counts.js';
import { cathodeSpeed, checkDirection } from './motion.js';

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
  const [length, duration] = [live.z, live.t].map(({ min, max }) => max - min);
  const speed = cathodeSpeed(raw, live, species, where, context);
  const whyImplausible =
    !speed &&
    raw.whyImplausible?.({ length, duration, momentum: live.motion.p / live.motion.rows });
  if (whyImplausible) throw dataError(where, whyImplausible);
  const isMarked = raw.isAtCathode || speed !== undefined;
  const isAtCathode =
    isMarked ||
    (length === 0 &&
      !raw.hasSlopes &&
      !raw.isAboutReference &&
      live.energy(species) < CATHODE_ENERGY);
  if (live.motion.rows === live.count || context.dropInvalid) {
    checkDirection(raw, live, isAtCathode, where, context);
  }
  const hasRestingRows = isAtCathode && live.motion.resting > 0 && !context.dropInvalid;
  const resting = restingMomentum(species) * (raw.isInElectronVolts ? 1e6 * species.mass : 1);

  const plane = speed ? 0 : (((context.axis ?? 'z') === 'z' ? raw.plane : undefined) ?? live.meanZ);
  const isDrifted =
    live.count > 0 && !speed && !raw.hasSlopes && (live.z.min !== plane || live.z.max !== plane);
  const notes = notesOf(raw, counts, live, isDrifted ? plane : undefined, context);
  if (notes.length > 0) context.notify(`${where}: ${notes.join('; ')}`);

  const { extras = [], textColumns = [], parameters = [] } = raw;
  const names = raw.hasSlopes ? COORDINATE_NAMES : CARTESIAN_NAMES;

  async function* batches(_: Parts, lease: Lease): AsyncGenerator<Particles> {
    const [batch, kept] = [new RawBatch(lease, extras.length), lease.array(Int32Array, BATCH_ROWS)];
    let nextId = 1;
    for await (const place of filledRows(raw, batch, where, context.axis)) {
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
      const placeOfKept: RowPlace = (row) => place(kept[row]);
      for (let row = 0; hasRestingRows && row < count; row++) {
        batch.pz[row] ||= batch.pz[row] + resting;
      }
      for (let row = 0; speed && row < count; row++) {
        batch.t[row] = -batch.z[row] / speed;
        batch.z[row] = 0;
      }
      if (context.dropInvalid) markInvalid(batch, count);
      else {
        if (live.motion.rows < live.count && firstNotPositive(batch.pz, count) < count) {
          const whole = await countRows(raw, where, context, true);
          checkDirection(raw, whole.live[kind], isAtCathode, where, context);
        }
        requireValid(batch, count, names, placeOfKept, raw.otherReading);
      }
      for (const i of !raw.isInElectronVolts ? [] : raw.hasSlopes ? [P] : [XP, YP, P]) {
        particles.transform(i, 1e-6 / species.mass, 0);
      }
      if (!raw.hasSlopes) toSlopes([...batch.coordinates, batch.z], count, plane);
      if (!context.dropInvalid && !raw.hasSlopes) {
        requireAllFinite(batch.coordinates, count, placeOfKept, DROP_HINT);
      }
      if (live.isWeighted) combineValues('abs', batch.charge, count, batch.charge);
      else delete particles.weight;
      yield particles;
    }
  }
  const stated = Math.abs(raw.totalCharge ?? 0) * (live.count / counts.particles || 0);
  const page = pageWith({
    origin: name,
    number,
    layout: {
      parameters: parameters.map(({ value: _, ...definition }) => definition),
      extras,
      textColumns,
    },
    parameters: Object.fromEntries(parameters.map(({ name, value }) => [name, value])),
    charge: live.charge * (raw.chargeFactor?.(counts.charge, species) ?? 1) || stated,
    species,
    pCentral: raw.pCentral,
    idSlots: raw.idSlots ?? 0,
    hasIds: raw.hasIds || live.count < counts.particles,
    isWeighted: live.isWeighted,
    isAtCathode: isMarked,
    hasRestingRows,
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
      `part of the beam is still at the cathode (${counted(counts.atCathode, 'particle')} not yet emitted), so it is on no one plane`,
    );
  }
  if (counts.live.length === 0 && counts.particles > 0) {
    throw dataError(
      where,
      `none of its ${counted(counts.particles, 'particle')} has the status of a live one`,
    );
  }
  if (!asked && present.length > 1) {
    throw dataError(where, `it mixes the species ${names}; choose one with ${option('species')}`);
  }
  if (present.length > 0 && !present.some(isChosen)) {
    throw dataError(where, `it holds the species ${names}, not ${species.name}`);
  }
  const kind = Math.max(raw.species.findIndex(isChosen), 0);
  return { kind, species: betterKnown(species, raw.species.find(isChosen)) };
}

function notesOf(
  raw: RawPage,
  counts: RowCounts,
  live: Population,
  plane: number | undefined,
  context: ReadContext,
): string[] {
  const dead = counts.lost + counts.atCathode;
  const others = counts.particles - dead - live.count;
  const rough = !context.species && raw.species.find(({ isRough }) => isRough);
  return [
    raw.species.length === 0 &&
      !context.species &&
      `no species is named, so electrons are assumed (${option('species')} names another)`,
    rough &&
      `the mass of ${rough.name} is taken from its mass number (${option('species')} m=...MeV,q=${rough.charge} gives the exact one)`,
    dead > 0 && `dropped ${counted(dead, 'lost, passive or neutral particle')}`,
    others > 0 && `dropped ${counted(others, 'particle')} of other species`,
    plane !== undefined &&
      `the snapshot was drifted to the plane z = ${Number(plane.toPrecision(9))} m`,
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
  otherReading: string | undefined,
): void {
  coordinates.forEach((values, i) => requireFinite(values, count, names[i], place, DROP_HINT));
  requireFinite(z, count, 'z', place, DROP_HINT);
  requireFinite(charge, count, 'charge', place, DROP_HINT);
  requirePositive(
    pz,
    count,
    names[P],
    place,
    `${DROP_HINT}${otherReading ? `; ${otherReading}` : ''}`,
  );
}

/** The faults that would no longer show once the momenta are slopes. */
function markInvalid({ x, z, charge, pz }: RawBatch, count: number): void {
  for (let row = 0; row < count; row++) {
    if (!(pz[row] > 0) || !Number.isFinite(z[row] + charge[row])) x[row] = NaN;
    if (!Number.isFinite(charge[row])) charge[row] = 0;
  }
}
