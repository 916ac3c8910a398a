// Equal bins, placed as sddshist places them.
import { requireWhole } from '../errors.js';
import type { BinGrid } from '../wasm/statistics.js';
import { LIMITS } from '../limits.js';
import type { Range } from './range.js';

export const DEFAULT_BINS = 100;
/** The share of the range by which limits that are not given lie outside the extremes. */
const MARGIN = 1e-7;

export interface Limits {
  lower?: number | undefined;
  upper?: number | undefined;
}

export function binsOver(count: number, range: Range, limits: Limits = {}): BinGrid {
  const [min, max] = range.isEmpty ? [0, 0] : [range.min, range.max];
  let { lower = min - MARGIN * (max - min), upper = max + MARGIN * (max - min) } = limits;
  if (!(upper > lower)) {
    const width = Math.abs(limits.upper ?? lower) * 1e-6 || 1 / count;
    if (limits.upper !== undefined) lower = upper - count * width;
    else if (limits.lower === undefined) lower -= (Math.floor(count / 2) + 0.5) * width;
    upper = lower + count * width;
  }
  // Where the margin is lost to rounding, the greatest value still belongs to the last bin.
  return {
    count,
    lower,
    width: (upper - lower) / count,
    overflow: limits.upper === undefined ? count - 1 : count,
  };
}

export function upperEdge({ lower, count, width }: BinGrid): number {
  return lower + count * width;
}

export function binCentres({ count, lower, width }: BinGrid): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => lower + (i + 0.5) * width);
}

export function requireBinCount(count: number): number {
  return requireWhole('the number of bins', count, 1, LIMITS.bins);
}
