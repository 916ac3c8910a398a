// The first two moments of the six coordinates.
import type { Collector } from '../sdds/collector.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { meanOf, momentRecords, RECORD_LENGTH, sumMoments } from '../wasm/statistics.js';
import { P } from './particles.js';

/** With no particles, all are NaN. */
export interface Moments {
  count: number;
  /** The count, unless the particles have weights. */
  weight: number;
  mean: number[];
  /** Central, divided by the total weight. */
  covariance: number[][];
  /** The mean and the standard deviation of γ, which the moments of p give only roughly. */
  gamma: { mean: number; spread: number };
  /** If false, `gamma` and the covariances between planes are NaN. */
  isFull: boolean;
}

const SIX = [0, 1, 2, 3, 4, 5];
// Places in a record of assembly/moments.ts.
const [BETWEEN_AT, GAMMA_AT, WEIGHT_AT] = [18, 30, 32];
const SUM_AT = SIX.map((i) => 6 * (i >> 1) + (i & 1));
const PRODUCT_AT = SIX.map((i) => SIX.map((j) => productPlace(Math.min(i, j), Math.max(i, j))));
const NO_SUMS = Array.from({ length: RECORD_LENGTH }, () => -0);

/**
 * Sums are taken about the mean of the first particles, so a mean far from zero costs no digits,
 * and stretch by stretch, so rounding grows only slowly with the count.
 */
export class MomentSums {
  count = 0;
  /** The values that are taken off the six coordinates and γ. */
  origin: number[] | undefined;
  /** If set, records are listed here, for another thread to add in their order. */
  records: Collector | undefined;
  private readonly sums = NO_SUMS.slice();

  constructor(private readonly isFull: boolean) {}

  /** At most one batch of rows at a time. */
  add(
    coordinates: readonly Float64Array[],
    from: number,
    to: number,
    weights?: Float64Array,
  ): void {
    if (from === to) return;
    if (!this.origin) {
      const p = coordinates[P][from];
      this.origin = coordinates.map((values) => meanOf(values, from, to));
      this.origin.push(Math.sqrt(1 + p * p));
    }
    const length =
      RECORD_LENGTH * sumMoments(coordinates, weights, from, to, this.origin, this.isFull);
    if (this.records) this.records.add(momentRecords().subarray(0, length));
    else this.addRecords(momentRecords(), length, to - from);
  }

  addRecords(records: Float64Array, length: number, count: number): void {
    this.count += count;
    const { sums } = this;
    for (let at = 0; at < length; at += RECORD_LENGTH) {
      for (let i = 0; i < RECORD_LENGTH; i++) sums[i] += records[at + i];
    }
  }

  get moments(): Moments {
    const { count, sums, isFull, origin = NO_SUMS } = this;
    const weight = sums[WEIGHT_AT] + 0;
    const offset = SUM_AT.map((at) => sums[at] / weight);
    const covariance = PRODUCT_AT.map((places, i) =>
      places.map((at, j) => {
        const value = sums[at] / weight - offset[i] * offset[j];
        return i === j ? Math.max(value, 0) : isFull || at < BETWEEN_AT ? value : NaN;
      }),
    );
    const gammaOffset = isFull ? sums[GAMMA_AT] / weight : NaN;
    const spread = Math.sqrt(Math.max(sums[GAMMA_AT + 1] / weight - gammaOffset * gammaOffset, 0));
    return {
      count,
      weight,
      mean: offset.map((value, i) => origin[i] + value),
      covariance,
      gamma: { mean: origin[6] + gammaOffset, spread },
      isFull,
    };
  }
}

/** For i ≤ j. */
function productPlace(i: number, j: number): number {
  const [first, second] = [i >> 1, j >> 1];
  if (first === second) return 6 * first + (i === j ? 2 + (i & 1) : 4);
  return BETWEEN_AT + 4 * (first + second - 1) + ((i ^ j) & 1 ? 2 : 0) + (i & 1);
}

/** The moments of whole columns. */
export function momentsOf(coordinates: readonly Float64Array[], weights?: Float64Array): Moments {
  const sums = new MomentSums(true);
  const { length } = coordinates[0];
  for (let start = 0; start < length; start += BATCH_ROWS) {
    sums.add(coordinates, start, Math.min(start + BATCH_ROWS, length), weights);
  }
  return sums.moments;
}
