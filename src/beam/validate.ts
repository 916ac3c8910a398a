// The checks that every particle of a file must pass.
import { counted, dataError, type Notify, option } from '../errors.js';
import { wordsOf } from '../io/bytes.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { asDoubles, type Values } from '../sdds/values.js';
import { firstNotFinite, firstNotPositive } from '../wasm/columns.js';
import { filtered } from './basic-operations.js';
import type { BeamPage } from './beam.js';
import { defineOperation } from './operation.js';
import { COORDINATE_NAMES } from './particles.js';

/** Names a row of a batch, counted from 0, for a message. */
export type RowPlace = (row: number) => string;

/** For a batch that has `rowsBefore` rows before it on its page. */
export function rowPlace(page: string, rowsBefore: number): RowPlace {
  return (row) => `${page}, row ${rowsBefore + row + 1}`;
}

export const DROP_HINT = `; ${option('dropInvalid')} drops such rows`;

export function requireFinite(
  values: Float64Array,
  count: number,
  name: string,
  place: RowPlace,
  hint = '',
): void {
  const row = firstNotFinite(values, count);
  if (row < count) {
    throw dataError(
      `${place(row)}, column ${name}`,
      `the value is ${values[row]}, not a finite number${hint}`,
    );
  }
}

/** For the six coordinates after a conversion or a stage, which may have overflowed. */
export function requireAllFinite(
  coordinates: readonly Float64Array[],
  count: number,
  place: RowPlace,
  hint = '',
): void {
  coordinates.forEach((values, i) =>
    requireFinite(values, count, COORDINATE_NAMES[i], place, hint),
  );
}

export function requirePositive(
  values: Float64Array,
  count: number,
  name: string,
  place: RowPlace,
  hint = '',
): void {
  const row = firstNotPositive(values, count);
  if (row < count) {
    throw dataError(
      place(row),
      `${name} is ${values[row]}, but particles must move forwards${hint}`,
    );
  }
}

/** `forward` is the index of the coordinate that must be positive. */
export interface Validity {
  place: string;
  names: readonly string[];
  forward: number;
  hint: string;
}

export const checkRows = defineOperation(
  'checkRows',
  { isCheck: true },
  ({ place, names, forward, hint }: Validity) =>
    ({ coordinates, count }, before) => {
      const at = rowPlace(place, before);
      names.forEach((name, i) => requireFinite(coordinates[i], count, name, at, hint));
      requirePositive(coordinates[forward], count, names[forward], at, hint);
    },
);

function isValidRow(columns: readonly Float64Array[], forward: Float64Array, row: number): boolean {
  for (const values of columns) if (!Number.isFinite(values[row])) return false;
  return forward[row] > 0;
}

const keepValidRows = defineOperation(
  'keepValidRows',
  { isFilter: true },
  ({ names, forward }: Validity, lease) => {
    const rows = lease.array(Int32Array, BATCH_ROWS);
    return (batch) => {
      const columns = batch.coordinates.slice(0, names.length);
      let count = 0;
      for (let row = 0; row < batch.count; row++) {
        if (isValidRow(columns, columns[forward], row)) rows[count++] = row;
      }
      batch.keep(rows, count);
    };
  },
);

export async function withoutInvalidRows(
  page: BeamPage,
  validity: Validity,
  notify: Notify,
): Promise<BeamPage> {
  const valid = await filtered(page, keepValidRows(validity));
  const dropped = (await page.particles.count()) - (await valid.particles.count());
  if (dropped > 0) {
    notify(
      `${validity.place}: dropped ${counted(dropped, 'invalid row')}, with their share of the charge`,
    );
  }
  return valid;
}

/** Stores IDs that were read as doubles. */
export function storeIds(
  values: Float64Array,
  count: number,
  ids: BigUint64Array,
  place: RowPlace,
): void {
  const words = wordsOf(ids);
  for (let row = 0; row < count; row++) {
    const id = values[row];
    if (!(id >= 0 && id < 2 ** 64 && Number.isInteger(id))) {
      throw dataError(place(row), `the particle ID ${id} is not a whole number from 0`);
    }
    words[2 * row] = id >>> 0;
    words[2 * row + 1] = id / 2 ** 32;
  }
}

/** IDs of any numeric type: the values' own memory if it can be, else in `spare`. */
export function asIds(values: Values, spare: BigUint64Array, place: RowPlace): BigUint64Array {
  if (values instanceof BigUint64Array) return values;
  const doubles = asDoubles(
    values,
    new Float64Array(spare.buffer, spare.byteOffset, values.length),
  );
  storeIds(doubles, values.length, spare, place);
  return values instanceof BigInt64Array
    ? new BigUint64Array(values.buffer, values.byteOffset, values.length)
    : spare;
}
