// A batch of particles, the unit in which every beam streams.
import { gatherValues, numberIds, raiseIds, sumOf, transformValues } from '../wasm/columns.js';
import type { Lease } from '../wasm/memory.js';
import { BATCH_ROWS } from '../sdds/model.js';

/** Indices into `Particles.coordinates`. */
export const [X, XP, Y, YP, T, P] = [0, 1, 2, 3, 4, 5];

export const COORDINATES = [
  { name: 'x', units: 'm' },
  { name: 'xp', symbol: "x'" },
  { name: 'y', units: 'm' },
  { name: 'yp', symbol: "y'" },
  { name: 't', units: 's' },
  { name: 'p', units: 'm$be$nc' },
] as const;
export const COORDINATE_NAMES: readonly string[] = COORDINATES.map(({ name }) => name);

/** m/s */
export const LIGHT_SPEED = 299792458;

/** Bits for the parts of a batch that are read only on request. Coordinates and weights always are. */
export type Parts = number;
export const [NO_PARTS, IDS, EXTRAS, ALL_PARTS] = [0, 1, 2, 3];

export const NO_IDS: BigUint64Array = new BigUint64Array(0);

/**
 * An array per column, of which the first `count` entries are in use. Whoever receives a batch may
 * change it. Its source overwrites it with the next.
 */
export class Particles {
  constructor(
    public count: number,
    public coordinates: Float64Array[],
    public id = NO_IDS,
    public extras: Float64Array[] = [],
    /** In any unit. Absent if all are equal. */
    public weight?: Float64Array,
  ) {}

  static withRoom(lease: Lease): Particles {
    return new Particles(
      0,
      COORDINATES.map(() => lease.doubles(BATCH_ROWS)),
      lease.array(BigUint64Array, BATCH_ROWS),
    );
  }

  /** An empty batch with the same columns. */
  alike(lease: Lease): Particles {
    const column = (): Float64Array => lease.doubles(BATCH_ROWS);
    const id = this.id === NO_IDS ? NO_IDS : lease.array(BigUint64Array, BATCH_ROWS);
    return new Particles(
      0,
      this.coordinates.map(column),
      id,
      this.extras.map(column),
      this.weight && column(),
    );
  }

  /** The same arrays, in a batch whose count and columns can be changed freely. */
  view(): Particles {
    return new Particles(this.count, [...this.coordinates], this.id, [...this.extras], this.weight);
  }

  get totalWeight(): number {
    return this.weight ? sumOf(this.weight, this.count) : this.count;
  }

  /** Gives the particles the IDs `first`, `first` + 1, ... */
  numberFrom(first: number): void {
    if (this.id !== NO_IDS) numberIds(this.id, this.count, first);
  }

  raiseIds(by: number): void {
    if (this.id !== NO_IDS && by !== 0) raiseIds(this.id, this.count, by);
  }

  /** Takes the listed rows of `source`, which may be this batch if they rise. */
  gather(source: Particles, rows: Int32Array, count: number): void {
    this.coordinates.forEach((values, i) =>
      gatherValues(values, source.coordinates[i], rows, count),
    );
    this.extras.forEach((values, i) => gatherValues(values, source.extras[i], rows, count));
    if (this.weight && source.weight) gatherValues(this.weight, source.weight, rows, count);
    if (this.id !== NO_IDS) gatherValues(this.id, source.id, rows, count);
    this.count = count;
  }

  /** Keeps the listed rows, which rise. */
  keep(rows: Int32Array, count: number): void {
    if (count < this.count) this.gather(this, rows, count);
  }

  /** Replaces each value v of one coordinate by `scale`·v + `shift`. */
  transform(coordinate: number, scale: number, shift: number): void {
    if (scale !== 1 || shift !== 0) {
      transformValues(this.coordinates[coordinate], this.count, scale, shift);
    }
  }
}

/** The first `count` values, without a new view where that is all of them. */
export function inUse<A extends Float64Array | BigUint64Array>(values: A, count: number): A {
  return values.length === count ? values : (values.subarray(0, count) as A);
}
