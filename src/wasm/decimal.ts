// The kernels between numbers and decimal text.
import { LONGEST_NUMBER } from './callbacks.js';
import { done, isResident, kernels, listOf, toRead, toWrite, workSpace } from './memory.js';
import { fromRow } from './rows.js';

const NOT_A_NUMBER = -1;
/** The room that any number needs, with what is written past its end and a separator. */
export const NUMBER_BYTES = 32;
const [LF, POINT] = [10, 46];
/** Text outside the kernels' memory is copied in pieces of this size. */
const PIECE_BYTES = 1 << 14;

const work = workSpace((lease) => ({
  token: lease.bytes(LONGEST_NUMBER + 32),
  value: lease.doubles(1),
  used: lease.array(Int32Array, 1),
}));

/**
 * Reads one decimal number into `out[index]`, correctly rounded, and returns the position after
 * it. The caller checks what follows. A value too large for a double counts as NOT_A_NUMBER.
 */
export function parseDouble(
  bytes: Uint8Array,
  start: number,
  out: Float64Array,
  index: number,
  decimalMark = POINT,
): number {
  const { token, value } = work();
  let length = 0;
  for (let byte; length < LONGEST_NUMBER && (byte = bytes[start + length]) > 32; length++) {
    if ((byte === 44 && decimalMark !== 44) || byte === 59) break;
    token[length] = byte;
  }
  token[length] = LF;
  const taken = kernels().parseNumber(token.byteOffset, decimalMark, value.byteOffset);
  out[index] = value[0];
  return taken < 0 ? NOT_A_NUMBER : start + taken;
}

/** Where a column of text goes. Integers are taken only as bare digits that fit whatever their sign. */
export type ParsedColumn =
  Float64Array | BigInt64Array | BigUint64Array | Int32Array | Uint32Array | undefined;

const CELL_KINDS = { unwanted: 0, double: 1, integer64: 2, integer32: 3 };

export interface RowSyntaxBytes {
  /** −1 for blanks. */
  delimiter: number;
  decimalMark: number;
}

/**
 * Reads the lines of `bytes[start..limit)` into the rows from `first` up to `end`, for as long as
 * they hold just one plain number per column.
 */
export function parseRows(
  bytes: Uint8Array,
  start: number,
  limit: number,
  columns: readonly ParsedColumn[],
  first: number,
  end: number,
  { delimiter, decimalMark }: RowSyntaxBytes,
): { rows: number; at: number } {
  const { used } = work();
  const stop = isResident(bytes)
    ? limit
    : Math.min(limit, bytes.lastIndexOf(LF, start + PIECE_BYTES) + 1);
  const length = Math.max(stop - start, 0);
  const most = Math.min(end - first, Math.ceil(length / (2 * columns.length)));
  const table: number[] = [];
  for (const values of columns) {
    table.push(cellKindOf(values), values ? toWrite(fromRow(values, first), most) : 0);
  }
  const rows = kernels().parseRows(
    toRead(bytes, length, start),
    length,
    listOf(table),
    columns.length,
    most,
    delimiter,
    decimalMark,
    used.byteOffset,
  );
  return done({ rows, at: start + used[0] }, rows);
}

function cellKindOf(values: ParsedColumn): number {
  if (!values) return CELL_KINDS.unwanted;
  if (values instanceof Float64Array) return CELL_KINDS.double;
  return values.BYTES_PER_ELEMENT === 8 ? CELL_KINDS.integer64 : CELL_KINDS.integer32;
}

/** A column without numbers is printed as a zero byte, in whose place text can go. */
export type PrintedColumn = Float64Array | BigUint64Array | BigInt64Array | undefined;

const PRINTED_KINDS = [undefined, Float64Array, BigUint64Array, BigInt64Array];

/**
 * Prints `count` rows from `first` on, with the fewest of 15, 16 or 17 digits that read back exactly.
 * `separators[i]` is the byte after column i, or 0 for none. Returns the number of bytes.
 */
export function printRows(
  columns: readonly PrintedColumn[],
  first: number,
  count: number,
  separators: readonly number[],
  to: Uint8Array,
): number {
  const print = kernels().printRows;
  const table: number[] = [];
  columns.forEach((values, i) => {
    const kind = values ? PRINTED_KINDS.findIndex((type) => type && values instanceof type) : 0;
    table.push(kind, values ? toRead(values, count, first) : 0, separators[i]);
  });
  const length = print(
    listOf(table),
    columns.length,
    count,
    toWrite(to, count * columns.length * NUMBER_BYTES),
  );
  return done(length, length);
}
