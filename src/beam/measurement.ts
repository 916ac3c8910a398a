// What one pass over particles can measure, on one thread or on several.
import { Collector } from '../sdds/collector.js';
import type { Lease } from '../wasm/memory.js';
import type { BinGrid } from '../wasm/statistics.js';
import { Histogram } from './histogram.js';
import { type Moments, MomentSums } from './moments.js';
import { COORDINATES, type Particles } from './particles.js';
import { Range } from './range.js';

/** Plain data. */
export interface MeasureRequest {
  /** `full` adds the covariances between planes and the moments of γ, which more than double the work. */
  moments?: 'planes' | 'full' | undefined;
  ranges?: boolean;
  idRange?: boolean;
  /** Keeps one in about this many particles. */
  sample?: number;
  /** One for each coordinate. */
  histograms?: readonly BinGrid[] | undefined;
}

export interface Measured {
  moments?: Moments;
  ranges?: Range[];
  idRange?: Range;
  /** The six coordinates of one particle after another, in no fixed order. */
  sample?: Float64Array;
  histograms?: Histogram[];
}

export type MeasuredFor<R> = Measured & Required<Pick<Measured, keyof R & keyof Measured>>;

export function answers(
  known: Measured,
  { moments, ranges, idRange, sample, histograms }: MeasureRequest,
): boolean {
  return (
    (!moments || (!!known.moments && (known.moments.isFull || moments === 'planes'))) &&
    (!ranges || !!known.ranges) &&
    (!idRange || !!known.idRange) &&
    (!sample || !!known.sample) &&
    (!histograms || known.histograms?.[0].axes[0] === histograms[0])
  );
}

/** The extremes and counts of one thread, whose merging does not depend on the order. */
export interface PartialCounts {
  ranges: { min: number; max: number }[];
  counts: Float64Array[];
  sample: Float64Array;
}

export class Measurement {
  readonly sums: MomentSums | undefined;
  private readonly ranges: Range[] | undefined;
  private readonly idRange: Range | undefined;
  private readonly histograms: Histogram[] | undefined;

  private readonly stride: number;
  private readonly sample: Collector | undefined;

  constructor({ moments, ranges, idRange, sample = 0, histograms }: MeasureRequest, lease: Lease) {
    this.stride = sample;
    this.sample = sample > 0 ? new Collector('double', 'the sample') : undefined;
    this.sums = moments && new MomentSums(moments === 'full');
    this.ranges = ranges ? COORDINATES.map(() => new Range()) : undefined;
    this.idRange = idRange ? new Range() : undefined;
    this.histograms = histograms?.map((bins) => new Histogram([bins], lease));
  }

  add(batch: Particles): void {
    const { coordinates, count, weight } = batch;
    this.sums?.add(coordinates, 0, count, weight);
    this.ranges?.forEach((range, i) => range.add(coordinates[i], count));
    this.idRange?.add(batch.id, count);
    this.histograms?.forEach((histogram, i) => histogram.add([coordinates[i]], count, weight));
    if (!this.sample || count === 0) return;
    // The start comes from the data, so it is the same on any thread and follows no pattern of a quiet start.
    const phase =
      (Math.abs(Math.log(Math.abs(coordinates[0][0] + coordinates[4][0]) || 1)) * 1e6) % 1;
    const rows = Math.ceil((count - phase * this.stride) / this.stride);
    const picked = new Float64Array(6 * Math.max(rows, 0));
    for (let k = 0; k < rows; k++) {
      const row = Math.min(Math.floor((phase + k) * this.stride), count - 1);
      for (let i = 0; i < 6; i++) picked[6 * k + i] = coordinates[i][row];
    }
    this.sample.add(picked);
  }

  get partial(): PartialCounts {
    return {
      ranges: this.allRanges,
      sample: (this.sample?.values as Float64Array | undefined)?.slice() ?? new Float64Array(0),
      counts: this.histograms?.map(({ counts }) => counts.slice()) ?? [],
    };
  }

  merge({ ranges, counts, sample }: PartialCounts): void {
    this.sample?.add(sample);
    this.allRanges.forEach((range, i) => range.merge(ranges[i]));
    this.histograms?.forEach((histogram, i) => histogram.merge(counts[i]));
  }

  /** Outlives the lease. */
  get result(): Measured {
    const measured: Measured = {};
    if (this.sums) measured.moments = this.sums.moments;
    if (this.ranges) measured.ranges = this.ranges;
    if (this.idRange) measured.idRange = this.idRange;
    if (this.sample) measured.sample = this.sample.values as Float64Array;
    if (this.histograms) {
      measured.histograms = this.histograms.map((histogram) => histogram.detached());
    }
    return measured;
  }

  private get allRanges(): Range[] {
    return [...(this.ranges ?? []), ...(this.idRange ? [this.idRange] : [])];
  }
}
