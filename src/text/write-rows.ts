// The row writer of every text format.
import type { OutputBuffer } from '../io/output-buffer.js';
import { NUMBER_BYTES, printRows, type PrintedColumn } from '../wasm/decimal.js';
import { shortFloat } from './float-rounding.js';
import { encodeTextInto } from './utf8.js';

type Narrow = Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array;

/** Numbers, which are written exactly, or a function that gives each row's finished text. */
export type TextColumn = NonNullable<PrintedColumn> | Narrow | ((row: number) => string);

const CELLS_AT_A_TIME = 1 << 13;

/** `separators[i]` is the byte after column i, or 0 for none. */
export function writeTextRows(
  out: OutputBuffer,
  columns: readonly TextColumn[],
  rows: number,
  separators: readonly number[],
): void {
  const texts = columns.filter((column) => typeof column === 'function');
  const numbers = columns.map((column) => printedColumnOf(column, rows));
  const step = Math.ceil(CELLS_AT_A_TIME / columns.length);
  for (let first = 0; first < rows && columns.length > 0; first += step) {
    const count = Math.min(step, rows - first);
    out.reserve(count * columns.length * NUMBER_BYTES);
    const length = printRows(numbers, first, count, separators, out.bytes.subarray(out.at));
    if (texts.length === 0) out.at += length;
    else fillGaps(out, out.bytes.slice(out.at, out.at + length), texts, first);
  }
}

/** `separator` between the columns, and a line end after the last. */
export function separatorsOf(count: number, separator = ' '): number[] {
  return Array.from({ length: count }, (_, i) => (i + 1 < count ? separator : '\n').charCodeAt(0));
}

function printedColumnOf(column: TextColumn, rows: number): PrintedColumn {
  if (typeof column === 'function') return undefined;
  if (column.BYTES_PER_ELEMENT === 8) return column as PrintedColumn;
  const doubles = new Float64Array(column.subarray(0, rows) as Narrow);
  return column instanceof Float32Array ? doubles.map(shortFloat) : doubles;
}

function fillGaps(
  out: OutputBuffer,
  printed: Uint8Array,
  texts: ((row: number) => string)[],
  first: number,
): void {
  out.reserve(printed.length);
  for (let at = 0, gap = 0; at < printed.length; at++) {
    if (printed[at] !== 0) out.bytes[out.at++] = printed[at];
    else {
      const text = texts[gap % texts.length](first + Math.floor(gap++ / texts.length));
      out.reserve(3 * text.length + printed.length - at);
      out.at = encodeTextInto(text, out.bytes, out.at);
    }
  }
}
