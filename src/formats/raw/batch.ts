// Rows as a foreign code has them, before they are particles of one species on one plane.
import { isSameSpecies, KG_PER_MEV, type Species, speciesWith } from '../../beam/species.js';
import { type RowPlace, storeIds } from '../../beam/validate.js';
import { dataError, within } from '../../errors.js';
import { reportActivity } from '../../io/activity.js';
import { yieldIfBusy } from '../../io/host.js';
import { LIMITS } from '../../limits.js';
import { BATCH_ROWS, type ColumnDefinition, type ParameterDefinition } from '../../sdds/model.js';
import { transformValues } from '../../wasm/columns.js';
import type { Lease } from '../../wasm/memory.js';

/** What a row is, unless it is a live particle: then it is the index of its species. */
export const [LOST, AT_CATHODE, NO_PARTICLE] = [-1, -2, -3];

/** In SI units but for the momenta. Unfilled arrays hold 0. */
export class RawBatch {
  count = 0;
  /** If true, a reader need fill only the kinds, z and the charges. */
  isOnlyCounted = false;
  readonly x: Float64Array;
  readonly px: Float64Array;
  readonly y: Float64Array;
  readonly py: Float64Array;
  readonly t: Float64Array;
  readonly pz: Float64Array;
  readonly z: Float64Array;
  /** The charge of the macroparticle. Its sign does not matter. */
  readonly charge: Float64Array;
  readonly kind: Float64Array;
  readonly id: BigUint64Array;
  readonly extras: Float64Array[];
  /** For a reader's other columns. They are not cleared. */
  readonly spares: Float64Array[];
  /** The arrays that become the six coordinates. */
  readonly coordinates: Float64Array[];
  private readonly cleared: Float64Array[];

  constructor(lease: Lease, extraCount: number) {
    const columns = (length: number): Float64Array[] =>
      Array.from({ length }, () => lease.doubles(BATCH_ROWS));
    this.cleared = columns(9);
    [this.x, this.px, this.y, this.py, this.t, this.pz, this.z, this.charge, this.kind] =
      this.cleared;
    this.coordinates = this.cleared.slice(0, 6);
    this.id = lease.array(BigUint64Array, BATCH_ROWS);
    this.extras = columns(extraCount);
    this.spares = columns(4);
  }

  /** Sets the count, and clears what the last batch left in all arrays but those that are `filled`. */
  reset(count: number, filled: readonly unknown[] = []): void {
    this.count = count;
    for (const values of this.cleared) if (!filled.includes(values)) values.fill(0, 0, count);
  }

  setIds(ids: Float64Array, place: RowPlace): void {
    for (let row = 0; row < this.count; row++) {
      if (ids[row] >= 2 ** 53) {
        throw dataError(place(row), `the particle ID ${ids[row]} is too large to be exact`);
      }
    }
    storeIds(ids, this.count, this.id, place);
  }

  /** Replaces each value v by `factor`·v + `shift`. */
  scale(values: Float64Array, factor: number, shift = 0): Float64Array {
    if (factor !== 1 || shift !== 0) transformValues(values, this.count, factor, shift);
    return values;
  }
}

/** What a reader makes of one screen, iteration or bunch. */
export interface RawPage {
  /** Those met so far. None if the file does not say. */
  species: Species[];
  hasIds: boolean;
  /** βγ otherwise. */
  isInElectronVolts?: boolean;
  /** If true, `px`, `py` and `pz` hold x', y' and p already. */
  hasSlopes?: boolean;
  /** The coordinates are relative to a reference particle, so they cannot be rotated. */
  isAboutReference?: boolean;
  /** The file marks the beam as not yet emitted. */
  isAtCathode?: boolean;
  /** A slow beam with no z above 0 waits behind its cathode, as in IMPACT-T. */
  mayBeBehindCathode?: boolean;
  /** The likely reading of the file if its rows move backwards. */
  otherReading?: string | undefined;
  /** The z to drift to, where it is not the mean. */
  plane?: number;
  /** The charge of all rows, for a file whose rows have no charges. */
  totalCharge?: number | undefined;
  /** The factor that makes charges of the rows' weights, given their sum. 1, if absent. */
  chargeFactor?(sum: number, species: Species): number;
  pCentral?: number | undefined;
  idSlots?: number;
  parameters?: (ParameterDefinition & { value: number })[];
  extras?: ColumnDefinition[];
  textColumns?: string[];
  /** Why the reading makes no physical sense, given the extents of the live particles in z and t. */
  whyImplausible?: ((live: Extents) => string | false) | undefined;
  /** Fills `batch` again and again, and yields after each time. */
  rows(batch: RawBatch, place: RowPlace): AsyncIterable<unknown> | Iterable<unknown>;
}

/** The ranges of z and t of the live particles, and their mean βγ. */
export type Extents = Record<'length' | 'duration' | 'momentum', number>;

/** MeV: about a microgram. */
const HEAVIEST = 5e20;

/** The index of a species in a page's list, to which it is added if it is new. */
export function indexOfSpecies(list: Species[], species: Species, place: string): number {
  const index = list.findIndex((other) => isSameSpecies(other, species));
  if (index >= 0) return index;
  if (list.length === LIMITS.species) {
    throw dataError(place, `there are over ${LIMITS.species} species`);
  }
  return list.push(species) - 1;
}

/** Gives the kind of a row from a cell that tells its species. A row without one is lost. Each value is looked up once. */
export function kindFinder<K>(
  list: Species[],
  file: string,
  speciesOf: (cell: K) => Species | undefined,
): (cell: K) => number {
  const kinds = new Map<K, number>();
  const find = (cell: K): number => {
    const species = within(file, () => speciesOf(cell));
    const kind = species ? indexOfSpecies(list, species, file) : LOST;
    kinds.set(cell, kind);
    return kind;
  };
  return (cell) => kinds.get(cell) ?? find(cell);
}

/** Sets each row's kind from its mass in MeV and its charge in e. Neighbours seldom differ. */
export function classify(
  batch: RawBatch,
  list: Species[],
  mass: Float64Array,
  charge: Float64Array,
  place: RowPlace,
): void {
  for (let row = 0; row < batch.count; row++) {
    if (row > 0 && mass[row] === mass[row - 1] && charge[row] === charge[row - 1]) {
      batch.kind[row] = batch.kind[row - 1];
    } else if (mass[row] > HEAVIEST) {
      throw dataError(
        place(row),
        `no particle weighs ${Number((mass[row] * KG_PER_MEV).toPrecision(3))} kg; the file is likely in normalized units, and only SI is read`,
      );
    } else {
      batch.kind[row] = indexOfSpecies(
        list,
        requireSpecies(mass[row], charge[row], place(row)),
        place(row),
      );
    }
  }
}

/** The species of a mass in MeV and a charge in e that a file gives. */
export function requireSpecies(mass: number, charge: number, place: string): Species {
  if (mass > 0 && mass < Infinity && Number.isFinite(charge) && charge !== 0) {
    return speciesWith(mass, charge);
  }
  throw dataError(place, `no species has the mass ${mass} MeV and the charge ${charge} e`);
}

/** Sets the batch's count for each stretch of rows in turn, and yields where that starts. */
export async function* stretches(
  name: string,
  total: number,
  batch: RawBatch,
): AsyncGenerator<number> {
  if (!(total >= 0 && total <= LIMITS.particlesPerStep)) {
    throw dataError(name, `${total} particles are past the limit of ${LIMITS.particlesPerStep}`);
  }
  for (let start = 0; start < total; start += BATCH_ROWS) {
    reportActivity({ action: 'processing', name: 'particles', done: start, total });
    await yieldIfBusy();
    batch.reset(Math.min(BATCH_ROWS, total - start));
    yield start;
  }
}

/** Turns the size of each momentum, held in `pz`, into its forward part. */
export function toForwardMomenta({ px, py, pz, count }: RawBatch): void {
  for (let i = 0; i < count; i++) {
    pz[i] =
      Math.sign(pz[i]) * Math.sqrt(Math.max(pz[i] * pz[i] - px[i] * px[i] - py[i] * py[i], 0));
  }
}

/** Turns each γ into βγ. */
export function toBetaGamma(values: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) values[i] = Math.sqrt((values[i] - 1) * (values[i] + 1));
}
