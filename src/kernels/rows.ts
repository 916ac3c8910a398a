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
  { bytes, at, stride, count, little }: BinaryBlock,
  columns: readonly PlacedColumn[],
  first: number,
): void {
  const { transpose } = kernels();
  const table: number[] = [];
  for (const [offset, values] of columns) {
    table.push(offset, values.BYTES_PER_ELEMENT, toWrite(fromRow(values, first), count));
  }
  done(
    transpose(
      toRead(bytes, count * stride, at),
      stride,
      count,
      listOf(table),
      columns.length,
      false,
      !little,
    ),
  );
}

/** Takes the columns from their row `first` on. Bytes of other columns are left undefined. */
export function packRows(
  { bytes, at, stride, count, little }: BinaryBlock,
  columns: readonly PlacedColumn[],
  first: number,
): void {
  const { transpose } = kernels();
  const table: number[] = [];
  for (const [offset, values] of columns) {
    table.push(offset, values.BYTES_PER_ELEMENT, toRead(values, count, first));
  }
  done(
    transpose(
      toWrite(bytes.subarray(at), count * stride),
      stride,
      count,
      listOf(table),
      columns.length,
      true,
      !little,
    ),
  );
}

export function fromRow(values: Numbers, first: number): Numbers {
  return first === 0 ? values : (values as Float64Array).subarray(first);
}
