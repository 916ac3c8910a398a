// The kernel between binary rows and columns.
import { done, kernels, listOf, toRead, toWrite, type Numbers } from './memory.js';

/** Rows of one size, in a buffer. */
export interface BinaryBlock {
  bytes: Uint8Array;
  at: number;
  stride: number;
  count: number;
  little: boolean;
}

/** A column, and the byte offset of its value in a row. */
export type PlacedColumn = [offset: number, values: Numbers];

/** The most bytes of rows for one call. */
export const BLOCK_BYTES = 1 << 22;

/** Fills the columns from their row `first` on. */
export function unpackRows(
  block: BinaryBlock,
  columns: readonly PlacedColumn[],
  first: number,
): void {
  const { bytes, at, stride, count } = block;
  kernels();
  transpose(
    block,
    toRead(bytes, count * stride, at),
    columns,
    (values) => toWrite(fromRow(values, first), count),
    false,
  );
}

/** Takes the columns from their row `first` on. Bytes of other columns are left undefined. */
export function packRows(
  block: BinaryBlock,
  columns: readonly PlacedColumn[],
  first: number,
): void {
  const { bytes, at, stride, count } = block;
  kernels();
  transpose(
    block,
    toWrite(bytes.subarray(at), count * stride),
    columns,
    (values) => toRead(values, count, first),
    true,
  );
}

function transpose(
  { stride, count, little }: BinaryBlock,
  rows: number,
  columns: readonly PlacedColumn[],
  addressOf: (values: Numbers) => number,
  toRows: boolean,
): void {
  const table: number[] = [];
  for (const [offset, values] of columns) {
    table.push(offset, values.BYTES_PER_ELEMENT, addressOf(values));
  }
  done(kernels().transpose(rows, stride, count, listOf(table), columns.length, toRows, !little));
}

export function fromRow(values: Numbers, first: number): Numbers {
  return first === 0 ? values : (values as Float64Array).subarray(first);
}
