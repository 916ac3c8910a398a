// The extremes of some values.
import { firstNotFinite } from '../wasm/columns.js';
import { widenRange } from '../wasm/statistics.js';

/** With no values, `min` is above `max`. */
export class Range {
  constructor(
    public min = Infinity,
    public max = -Infinity,
  ) {}

  /** At most one batch of rows. IDs are exact up to 2^53. */
  add(values: Float64Array | BigUint64Array, count: number): void {
    widenRange(values, count, this);
  }

  merge({ min, max }: { min: number; max: number }): void {
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
  }

  get isEmpty(): boolean {
    return this.min > this.max;
  }
}

/** For at most one batch of rows. */
export function isConstant(values: Float64Array): boolean {
  const range = new Range();
  range.add(values, values.length);
  return range.min === range.max && firstNotFinite(values, values.length) === values.length;
}
