// The kernels of moments, extremes and histograms, for at most one batch of rows.
import { done, kernels, listOf, toChange, toRead, toWrite, workSpace } from './memory.js';

/** Doubles in the record of one stretch of rows. assembly/moments.ts gives its layout. */
export const RECORD_LENGTH = 34;

const work = workSpace((lease) => ({
  origin: lease.doubles(7),
  range: lease.doubles(2),
  records: lease.doubles(16 * RECORD_LENGTH),
}));

/** Good until the next call. */
export function momentRecords(): Float64Array {
  return work().records;
}

/** Fills `momentRecords` with sums about `origin` (six coordinates and γ), and returns their number. */
export function sumMoments(
  coordinates: readonly Float64Array[],
  weights: Float64Array | undefined,
  from: number,
  to: number,
  origin: readonly number[],
  isFull: boolean,
): number {
  const space = work();
  const count = to - from;
  for (let i = 0; i < 7; i++) space.origin[i] = origin[i];
  const columns = coordinates.map((values) => toRead(values, count, from));
  columns.push(weights ? toRead(weights, count, from) : 0);
  return done(
    kernels().sumMoments(
      listOf(columns),
      count,
      space.origin.byteOffset,
      isFull,
      space.records.byteOffset,
    ),
  );
}

/** Exact for a constant column, whose variance is then exactly 0. */
export function meanOf(values: Float64Array, from: number, to: number): number {
  return done(kernels().meanOf(toRead(values, to - from, from), to - from));
}

export function widenRange(
  values: Float64Array | BigUint64Array,
  count: number,
  extremes: { min: number; max: number },
): void {
  const { range } = work();
  range[0] = extremes.min;
  range[1] = extremes.max;
  const widen = values instanceof Float64Array ? kernels().widenRange : kernels().widenIdRange;
  done(widen(toRead(values, count), count, range.byteOffset));
  extremes.min = range[0];
  extremes.max = range[1];
}

/** Equal bins. A value below them gets the bin `count`, and one above them `overflow`. */
export interface BinGrid {
  count: number;
  lower: number;
  width: number;
  overflow: number;
}

export function locateBins(
  values: Float64Array,
  rows: number,
  { lower, width, count, overflow }: BinGrid,
  cells: Int32Array,
): void {
  done(
    kernels().locateBins(
      toRead(values, rows),
      rows,
      lower,
      width,
      count,
      overflow,
      toWrite(cells, rows),
    ),
  );
}

/** Makes the cells of a 2-D histogram in `cells`, with one after the last for all that is outside. */
export function pairBins(
  cells: Int32Array,
  others: Int32Array,
  rows: number,
  width: number,
  height: number,
): void {
  done(kernels().pairBins(toChange(cells, rows), toRead(others, rows), rows, width, height));
}

export function addToBins(
  counts: Float64Array,
  cells: Int32Array,
  weights: Float64Array | undefined,
  rows: number,
): void {
  done(
    kernels().addToBins(
      toChange(counts),
      toRead(cells, rows),
      weights ? toRead(weights, rows) : 0,
      rows,
    ),
  );
}
