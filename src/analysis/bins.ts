import type { Range } from '../beam/range.js';
import { usageError } from '../errors.js';
import { LIMITS } from '../limits.js';

export const DEFAULT_BINS = 100;
/** The share of the range by which limits that are not given lie outside the extremes. */
const MARGIN = 1e-7;

/** Equal bins, placed as sddshist places them. */
export class Bins {
  readonly lower: number;
  readonly width: number;
  /** Where the margin is lost to rounding, the greatest value still belongs to the last bin. */
  private readonly overflow: number;

  constructor(
    readonly count: number,
    range: Range,
    limits: { lower?: number; upper?: number } = {},
  ) {
    const [min, max] = range.isEmpty ? [0, 0] : [range.min, range.max];
    let { lower = min - MARGIN * (max - min), upper = max + MARGIN * (max - min) } = limits;
    if (!(upper > lower)) {
      const width = Math.abs(limits.upper ?? lower) * 1e-6 || 1 / count;
      if (limits.upper !== undefined) lower = upper - count * width;
      else if (limits.lower === undefined) lower -= (Math.floor(count / 2) + 0.5) * width;
      upper = lower + count * width;
    }
    this.lower = lower;
    this.width = (upper - lower) / count;
    this.overflow = limits.upper === undefined ? count - 1 : count;
  }

  get upper(): number {
    return this.lower + this.count * this.width;
  }

  centres(): Float64Array {
    return Float64Array.from({ length: this.count }, (_, i) => this.lower + (i + 0.5) * this.width);
  }

  /** Each value's bin, or `count` for one outside. */
  locate(values: Float64Array, rows: number, bins: Int32Array): void {
    const { lower, width, count, overflow } = this;
    for (let row = 0; row < rows; row++) {
      const place = (values[row] - lower) / width;
      bins[row] = place < 0 ? count : place < count ? place | 0 : overflow;
    }
  }
}

export function requireBinCount(count: number, most: number = LIMITS.bins, what = 'bins'): number {
  if (Number.isInteger(count) && count >= 1 && count <= most) return count;
  throw usageError(`the number of ${what} must be a whole number from 1 to ${most}, not ${count}`);
}
