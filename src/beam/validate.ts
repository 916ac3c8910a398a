import { dataError } from '../errors.js';
import { firstNotPositive, sumOf } from '../io/kernels.js';

/** Names a row of a batch, counted from 0, for a message. */
export type RowPlace = (row: number) => string;

/** For a batch that has `rowsBefore` rows before it on its page. */
export function rowPlace(page: string, rowsBefore: number): RowPlace {
  return (row) => `${page}, row ${rowsBefore + row + 1}`;
}

export function requireFinite(
  values: Float64Array,
  count: number,
  name: string,
  place: RowPlace,
): void {
  // A sum is finite only if all its terms are, but it may also overflow.
  if (Number.isFinite(sumOf(values, count))) return;
  const row = values.subarray(0, count).findIndex((value) => !Number.isFinite(value));
  if (row < 0) return;
  throw dataError(
    `${place(row)}, column ${name}`,
    `the value is ${values[row]}, not a finite number`,
  );
}

export function requirePositive(
  values: Float64Array,
  count: number,
  name: string,
  place: RowPlace,
): void {
  const row = firstNotPositive(values, count);
  if (row < count) {
    throw dataError(place(row), `${name} is ${values[row]}, but particles must move forwards`);
  }
}

export function requireId(id: number, row: number, place: RowPlace): void {
  if (id >= 0 && id < 2 ** 64 && Number.isInteger(id)) return;
  throw dataError(place(row), `the particle ID ${id} is not a whole number from 0`);
}

/** Stores IDs that were read as doubles. */
export function storeIds(
  ids: Float64Array,
  count: number,
  words: Uint32Array,
  place: RowPlace,
): void {
  for (let row = 0; row < count; row++) {
    const id = ids[row];
    requireId(id, row, place);
    words[2 * row] = id >>> 0;
    words[2 * row + 1] = id / 2 ** 32;
  }
}
