import { dataError } from '../errors.js';

/** Names a row of a batch, counted from 0, for a message. */
export type RowPlace = (row: number) => string;

export function requireFinite(
  values: Float64Array,
  count: number,
  name: string,
  place: RowPlace,
): void {
  if (allFinite(values, count)) return;
  const row = values.findIndex((value) => !Number.isFinite(value));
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
  for (let row = 0; row < count; row++) {
    if (!(values[row] > 0)) {
      throw dataError(place(row), `${name} is ${values[row]}, but particles must move forwards`);
    }
  }
}

/** v − v is 0 unless v is infinite or NaN. Two sums keep the adder busy. */
function allFinite(values: Float64Array, count: number): boolean {
  let even = count % 2 === 1 ? values[count - 1] - values[count - 1] : 0;
  let odd = 0;
  for (let i = 1; i < count; i += 2) {
    even += values[i - 1] - values[i - 1];
    odd += values[i] - values[i];
  }
  return even + odd === 0;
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
    if (!(id >= 0 && id < 2 ** 64 && Number.isInteger(id))) {
      throw dataError(place(row), `the particle ID ${id} is not a whole number from 0`);
    }
    words[2 * row] = id >>> 0;
    words[2 * row + 1] = id / 2 ** 32;
  }
}
