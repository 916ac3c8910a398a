// The kernels that work on the first `count` values of a column, for at most one batch of rows.
import { done, kernels, toChange, toRead, toWrite } from './memory.js';

/** Replaces each value v by `scale`·v + `shift`. */
export function transformValues(
  values: Float64Array,
  count: number,
  scale: number,
  shift: number,
): void {
  done(kernels().transform(toChange(values, count), count, scale, shift));
}

/** Adds `scale`·(`from` − `origin`) to `to`. */
export function addScaled(
  to: Float64Array,
  from: Float64Array,
  count: number,
  scale: number,
  origin = 0,
): void {
  done(kernels().addScaled(toChange(to, count), toRead(from, count), count, scale, origin));
}

export const OPERATORS = [
  '+',
  '-',
  '*',
  '/',
  '<',
  '<=',
  '==',
  '!=',
  'min',
  'max',
  'abs',
  'sqrt',
  'floor',
  'ceil',
  '&&',
  '||',
  '?',
] as const;
export type Operator = (typeof OPERATORS)[number];

/** Truth is 1 or 0. NaN passes through comparisons and choices. */
export function combineValues(
  operator: Operator,
  to: Float64Array,
  count: number,
  a: Float64Array,
  b = a,
  c = a,
): void {
  const { combine } = kernels();
  done(
    combine(
      OPERATORS.indexOf(operator),
      toWrite(to, count),
      toRead(a, count),
      toRead(b, count),
      toRead(c, count),
      count,
    ),
  );
}

export function sumOf(values: Float64Array, count: number): number {
  return done(kernels().sumOf(toRead(values, count), count));
}

/** The index of the first value that is not finite, or `count`. */
export function firstNotFinite(values: Float64Array, count: number): number {
  return done(kernels().firstNotFinite(toRead(values, count), count));
}

/** The index of the first value that is not above 0, or `count`. */
export function firstNotPositive(values: Float64Array, count: number): number {
  return done(kernels().firstNotPositive(toRead(values, count), count));
}

/** Lists the rows whose value is within the limits, and returns their number. */
export function rowsWithin(
  values: Float64Array,
  count: number,
  lower: number,
  upper: number,
  rows: Int32Array,
): number {
  return done(
    kernels().rowsWithin(toRead(values, count), count, lower, upper, toWrite(rows, count)),
  );
}

/** `to` may be `from` if the rows rise. */
export function gatherValues<A extends Float64Array | BigUint64Array>(
  to: A,
  from: A,
  rows: Int32Array,
  count: number,
): void {
  done(kernels().gather(toWrite(to, count), toRead(from), toRead(rows, count), count));
}

/** Gives the IDs `first`, `first` + 1, ... */
export function numberIds(ids: BigUint64Array, count: number, first: number): void {
  done(kernels().numberIds(toWrite(ids, count), count, first));
}

export function raiseIds(ids: BigUint64Array, count: number, by: number): void {
  done(kernels().raiseIds(toChange(ids, count), count, by));
}
