import { wordsOf } from '../io/bytes.js';
import { gatherValues, transformValues } from '../io/kernels.js';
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

/** m/s */
export const LIGHT_SPEED = 299792458;

/**
 * The one batch layout: an array per coordinate, of which the first `count` entries are in use.
 * Whoever receives a batch may change it. Its source overwrites it with the next.
 */
export class Particles {
  /** `id` as low and high words, so that loops need no BigInt. */
  readonly idWords: Uint32Array;

  constructor(
    public count: number,
    readonly coordinates: Float64Array[],
    readonly id: BigUint64Array,
    /** Each particle's charge in C, or any positive weight. Absent if all are equal. */
    readonly weight?: Float64Array,
  ) {
    this.idWords = wordsOf(id);
  }

  static withRoom(rows = BATCH_ROWS, isWeighted = false): Particles {
    const column = (): Float64Array => new Float64Array(rows);
    const weight = isWeighted ? column() : undefined;
    return new Particles(0, COORDINATES.map(column), new BigUint64Array(rows), weight);
  }

  /** Exact up to 2^53. */
  idAt(row: number): number {
    return this.idWords[2 * row + 1] * 2 ** 32 + this.idWords[2 * row];
  }

  /** Gives the particles the IDs `first`, `first` + 1, ... */
  numberFrom(first: number): void {
    const { idWords, count } = this;
    for (let row = 0; row < count; row++) {
      idWords[2 * row] = (first + row) >>> 0;
      idWords[2 * row + 1] = (first + row) / 2 ** 32;
    }
  }

  raiseIds(by: number): void {
    const { idWords, count } = this;
    const [low, high] = [by % 2 ** 32, Math.floor(by / 2 ** 32)];
    for (let row = 0; row < count; row++) {
      const sum = idWords[2 * row] + low;
      idWords[2 * row] = sum;
      idWords[2 * row + 1] += sum >= 2 ** 32 ? high + 1 : high;
    }
  }

  /** Takes the listed rows of `source`, which may be this batch if they do not decrease. */
  gather(source: Particles, rows: Int32Array, count: number, withIds = true): void {
    this.coordinates.forEach((values, i) =>
      gatherValues(values, source.coordinates[i], rows, count),
    );
    if (this.weight && source.weight) gatherValues(this.weight, source.weight, rows, count);
    if (withIds) gatherIds(this.idWords, source.idWords, rows, count);
    this.count = count;
  }

  /** Replaces each value v of one coordinate by `scale`·v + `shift`. */
  transform(coordinate: number, scale: number, shift: number): void {
    if (scale !== 1 || shift !== 0) {
      transformValues(this.coordinates[coordinate], this.count, scale, shift);
    }
  }

  /** Views of the rows in use, under elegant's column names. */
  columns(): ParticleColumns {
    const [x, xp, y, yp, t, p] = this.coordinates.map((values) => values.subarray(0, this.count));
    return { x, xp, y, yp, t, p, particleID: this.id.subarray(0, this.count) };
  }
}

/** elegant's coordinates: x and y in m, their slopes, t in s, and p as βγ. */
export type ParticleColumns = Record<(typeof COORDINATES)[number]['name'], Float64Array> & {
  particleID: BigUint64Array;
};

function gatherIds(to: Uint32Array, from: Uint32Array, rows: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const row = rows[i] << 1;
    to[i << 1] = from[row];
    to[(i << 1) | 1] = from[row | 1];
  }
}
