import type { StoredRows } from '../sdds/decode/rows.js';
import { BATCH_ROWS, type ColumnDefinition } from '../sdds/model.js';
import { rowBytesOf, TYPES } from '../sdds/values.js';
import { COORDINATES, P, Particles } from './particles.js';
import { requireFinite, requireId, requirePositive, type RowPlace } from './validate.js';

// The shortcut for rows as elegant stores them. One loop a pass does what otherwise takes a loop
// for each stage and column, in half the time and with the same result to the last bit.

/** Six doubles and a 64-bit ID, as in every beam file that is written here. */
export const PARTICLE_BYTES = 56;

/** Where the particle lies in a row. */
export interface Packing {
  /** The byte offset of the coordinates, which are six doubles in their usual order. */
  coordinatesAt: number;
  names: string[];
  idAt: number;
  idIsWide: boolean;
  idIsSigned: boolean;
}

export interface Motion {
  /** Applied to t, before its shift. */
  timeSign: number;
  /** Added to all coordinates but p. */
  shift: readonly number[];
}

/** Undefined if the columns are of other types or in another order. */
export function packingOf(
  all: readonly ColumnDefinition[],
  coordinates: readonly ColumnDefinition[],
  id: ColumnDefinition | undefined,
): Packing | undefined {
  const first = all.indexOf(coordinates[0]);
  const isRun = coordinates.every((item, i) => item === all[first + i] && item.type === 'double');
  if (!isRun || !id || !/^u?long(64)?$/.test(id.type)) return undefined;
  const offsetOf = (column: ColumnDefinition): number =>
    rowBytesOf(all.slice(0, all.indexOf(column)).map(({ type }) => type));
  return {
    coordinatesAt: offsetOf(coordinates[0]),
    names: coordinates.map(({ name }) => name),
    idAt: offsetOf(id),
    idIsWide: TYPES[id.type].bytes === 8,
    idIsSigned: !id.type.startsWith('u'),
  };
}

/** A batch whose coordinates are parts of one array, which spares a loop five bounds. */
export class Unpacked {
  readonly values = new Float64Array(6 * BATCH_ROWS);
  readonly batch = new Particles(
    0,
    COORDINATES.map((_, i) => this.values.subarray(i * BATCH_ROWS, (i + 1) * BATCH_ROWS)),
    new BigUint64Array(0),
  );
}

/** One batch of particles, still in the bytes of their file. */
export class PackedRows {
  readonly count: number;

  constructor(
    private readonly rows: StoredRows,
    private readonly packing: Packing,
    private readonly place: RowPlace,
  ) {
    this.count = rows.count;
  }

  /** Checks all rows, and gives those with p within the limits, without their IDs. */
  unpack(lower: number, upper: number, { values, batch }: Unpacked): Particles {
    batch.count = this.unpackInto(values, lower, upper);
    return batch;
  }

  /** Writes the rows with p within the limits, moved, as rows of ours. Returns their bytes. */
  // prettier-ignore
  repack(lower: number, upper: number, { timeSign, shift }: Motion, out: DataView): number {
    const { view, stride, count } = this.rows;
    const { coordinatesAt, idIsWide, idIsSigned } = this.packing;
    const toId = this.packing.idAt - coordinatesAt;
    const dx = shift[0], dxp = shift[1], dy = shift[2], dyp = shift[3], dt = shift[4];
    let to = 0;
    for (let row = 0, at = this.rows.at + coordinatesAt; row < count; row++, at = (at + stride) | 0) {
      const p = view.getFloat64((at + 40) | 0, true);
      const low = view.getInt32((at + toId) | 0, true);
      const high = idIsWide ? view.getInt32((at + toId + 4) | 0, true) : 0;
      if (idIsSigned && (idIsWide ? high : low) < 0) this.refuseId(row, low, high);
      out.setFloat64(to, view.getFloat64(at, true) + dx, true);
      out.setFloat64((to + 8) | 0, view.getFloat64((at + 8) | 0, true) + dxp, true);
      out.setFloat64((to + 16) | 0, view.getFloat64((at + 16) | 0, true) + dy, true);
      out.setFloat64((to + 24) | 0, view.getFloat64((at + 24) | 0, true) + dyp, true);
      out.setFloat64((to + 32) | 0, timeSign * view.getFloat64((at + 32) | 0, true) + dt, true);
      out.setFloat64((to + 40) | 0, p, true);
      out.setInt32((to + 48) | 0, low, true);
      out.setInt32((to + 52) | 0, high, true);
      to = (to + Math.imul(+(p >= lower) & +(p <= upper), PARTICLE_BYTES)) | 0;
    }
    return to;
  }

  // prettier-ignore
  private unpackInto(values: Float64Array, lower: number, upper: number): number {
    const { view, stride, count } = this.rows;
    let kept = 0;
    for (let row = 0, at = this.rows.at + this.packing.coordinatesAt; row < count; row++, at = (at + stride) | 0) {
      const x = view.getFloat64(at, true), xp = view.getFloat64((at + 8) | 0, true);
      const y = view.getFloat64((at + 16) | 0, true), yp = view.getFloat64((at + 24) | 0, true);
      const t = view.getFloat64((at + 32) | 0, true), p = view.getFloat64((at + 40) | 0, true);
      values[kept] = x;
      values[(kept + BATCH_ROWS) | 0] = xp;
      values[(kept + 2 * BATCH_ROWS) | 0] = y;
      values[(kept + 3 * BATCH_ROWS) | 0] = yp;
      values[(kept + 4 * BATCH_ROWS) | 0] = t;
      values[(kept + 5 * BATCH_ROWS) | 0] = p;
      // The product is NaN if any value is not finite.
      if (!(p > 0 * (x + xp + y + (yp + t + p)))) this.check(row, at);
      kept = (kept + (+(p >= lower) & +(p <= upper))) | 0;
    }
    return kept;
  }

  private check(row: number, at: number): void {
    const { names } = this.packing;
    const values = names.map((_, i) =>
      Float64Array.of(this.rows.view.getFloat64(at + 8 * i, true)),
    );
    const place = (): string => this.place(row);
    names.forEach((name, i) => requireFinite(values[i], 1, name, place));
    requirePositive(values[P], 1, names[P], place);
  }

  private refuseId(row: number, low: number, high: number): void {
    requireId(this.packing.idIsWide ? high * 2 ** 32 + (low >>> 0) : low, row, this.place);
  }
}
