import { Particles } from '../../beam/particles.js';
import { type Species, speciesWith } from '../../beam/species.js';
import { type RowPlace, storeIds } from '../../beam/validate.js';
import { dataError } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';

/** What a row is, unless it is a live particle: then it is the index of its species. */
export const [LOST, AT_CATHODE, NO_PARTICLE] = [-1, -2, -3];

/** Rows as a foreign code has them, in SI units but for the momenta. Unfilled arrays hold 0. */
export class RawBatch {
  count = 0;
  /** Shares its arrays with the fields below, and is what they become. */
  readonly particles = Particles.withRoom(BATCH_ROWS, true);
  readonly x = this.particles.coordinates[0];
  readonly px = this.particles.coordinates[1];
  readonly y = this.particles.coordinates[2];
  readonly py = this.particles.coordinates[3];
  readonly t = this.particles.coordinates[4];
  readonly pz = this.particles.coordinates[5];
  readonly z = new Float64Array(BATCH_ROWS);
  /** Of the macroparticle. Its sign does not matter. */
  readonly charge = this.particles.weight as Float64Array;
  readonly kind = new Float64Array(BATCH_ROWS);

  /** For a reader's other columns. They are shared, so that a small page allocates nothing. */
  readonly spares = Array.from({ length: 4 }, () => new Float64Array(BATCH_ROWS));

  /** To be called before each filling, since the last batch was changed in place. */
  clear(): this {
    for (const values of [...this.particles.coordinates, this.z, this.charge, this.kind]) {
      // A reader may have begun one row more than it counted.
      values.fill(0, 0, this.count + 1);
    }
    return this;
  }

  setIds(ids: Float64Array, place: RowPlace): void {
    for (let row = 0; row < this.count; row++) {
      if (ids[row] >= 2 ** 53) {
        throw dataError(place(row), `the particle ID ${ids[row]} is too large to be exact`);
      }
    }
    storeIds(ids, this.count, this.particles.idWords, place);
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
  /** The z to drift to, where it is not the mean. */
  plane?: number;
  /** Of all rows, for a file whose rows have no charges. */
  totalCharge?: number;
  /** If true, `charge` holds mere weights. */
  hasBareWeights?: boolean;
  /** Fills `batch` again and again, and yields after each time. */
  rows(batch: RawBatch, place: RowPlace): AsyncIterable<unknown> | Iterable<unknown>;
}

const MOST_SPECIES = 100;

/** The index of a species in a page's list, to which it is added if it is new. */
export function indexOfSpecies(list: Species[], species: Species, place: string): number {
  const index = list.findIndex(({ name }) => name === species.name);
  if (index >= 0) return index;
  if (list.length === MOST_SPECIES) {
    throw dataError(place, `there are over ${MOST_SPECIES} species`);
  }
  return list.push(species) - 1;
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
    } else if (mass[row] > 0 && mass[row] < Infinity && Math.abs(charge[row]) > 0) {
      batch.kind[row] = indexOfSpecies(list, speciesWith(mass[row], charge[row]), place(row));
    } else {
      throw dataError(
        place(row),
        `no species has the mass ${mass[row]} MeV and the charge ${charge[row]} e`,
      );
    }
  }
}
