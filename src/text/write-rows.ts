import { wordsOf } from '../io/bytes.js';
import type { OutputBuffer } from '../io/output-buffer.js';
import {
  formatDouble,
  formatFloat,
  formatInteger,
  formatInteger64,
  NUMBER_BYTES,
} from './format-number.js';
import { encodeTextInto } from './utf8.js';

type Integers = Int32Array | Uint32Array | Int16Array | Uint16Array;

/** Numbers, which are written exactly, or a function that gives each row's finished text. */
export type TextColumn =
  | Float64Array
  | Float32Array
  | Integers
  | BigInt64Array
  | BigUint64Array
  | ((row: number) => string);

/** The row writer of every text format. `separators[i]` is the byte after column i, or 0 for none. */
export function writeTextRows(
  out: OutputBuffer,
  columns: readonly TextColumn[],
  rows: number,
  separators: readonly number[],
): void {
  const doubles = columns.map((column) => (column instanceof Float64Array ? column : undefined));
  const writers = columns.map((column) => writerOf(out, column, columns.length * NUMBER_BYTES));
  for (let row = 0; row < rows; row++) {
    out.reserve(columns.length * NUMBER_BYTES);
    for (let column = 0; column < columns.length; column++) {
      const values = doubles[column];
      const end = values ? formatDouble(out.view, out.at, values, row) : writers[column](row);
      out.bytes[end] = separators[column];
      out.at = separators[column] === 0 ? end : end + 1;
    }
  }
}

/** `separator` between the columns, and a line end after the last. */
export function separatorsOf(count: number, separator = ' '): number[] {
  return Array.from({ length: count }, (_, i) => (i + 1 < count ? separator : '\n').charCodeAt(0));
}

function writerOf(out: OutputBuffer, column: TextColumn, rowRoom: number): (row: number) => number {
  if (typeof column === 'function') {
    return (row) => {
      const text = column(row);
      out.reserve(3 * text.length + rowRoom);
      return encodeTextInto(text, out.bytes, out.at);
    };
  }
  if (column instanceof BigInt64Array || column instanceof BigUint64Array) {
    const [words, signed] = [wordsOf(column), column instanceof BigInt64Array];
    return (row) => formatInteger64(out.view, out.at, words, row, signed);
  }
  if (column instanceof Float32Array) return (row) => formatFloat(out.view, out.at, column, row);
  return (row) => formatInteger(out.view, out.at, column[row]);
}
