// Exact percentiles and ranks of a column. Few values are held and sorted, and many take a second pass.
import { Collector } from '../sdds/collector.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { gatherValues } from '../wasm/columns.js';
import { workSpace } from '../wasm/memory.js';
import { SortedValues } from './quantiles.js';
import { RankHistogram } from './rank-histogram.js';

/** More values than this go into a histogram. */
export const MOST_HELD = 1 << 17;

const work = workSpace((lease) => [lease.doubles(BATCH_ROWS), lease.doubles(BATCH_ROWS)]);

/** Values with their weights, in the order in which they came. */
export class HeldValues {
  private readonly own = new Collector('double', 'the ranked values');
  private readonly ownWeights = new Collector('double', 'the ranked values');

  add(values: Float64Array, weights: Float64Array | undefined): void {
    this.own.add(values);
    if (weights) this.ownWeights.add(weights);
  }

  /** Adds only the listed rows. */
  addRows(values: Float64Array, weights: Float64Array | undefined, rows: Int32Array): void {
    const [one, two] = work();
    gatherValues(one, values, rows, rows.length);
    if (weights) gatherValues(two, weights, rows, rows.length);
    this.add(one.subarray(0, rows.length), weights && two.subarray(0, rows.length));
  }

  get values(): Float64Array {
    return this.own.values as Float64Array;
  }

  get weights(): Float64Array | undefined {
    return this.ownWeights.values.length > 0 ? (this.ownWeights.values as Float64Array) : undefined;
  }
}

export class Ranking {
  count = 0;
  /** After the first pass: all the values or, of many, an even sample. */
  held = new HeldValues();
  private histogram: RankHistogram | undefined;
  private wanted: HeldValues | undefined;
  private result: SortedValues | undefined;
  private nextSampled = MOST_HELD;
  private phase = 0;

  /** Only these `shares` of the weight, and the `shortest` interval of that share, can be asked for later. */
  constructor(
    private readonly shares: readonly number[],
    private readonly shortest?: number,
  ) {}

  get needsSecondPass(): boolean {
    return this.histogram !== undefined;
  }

  /** At most one batch. */
  add(values: Float64Array, weights: Float64Array | undefined): void {
    if (this.histogram) {
      this.histogram.add(values, weights);
      this.sample(values, weights);
    } else this.held.add(values, weights);
    this.count += values.length;
    if (this.histogram || this.count <= MOST_HELD) return;
    const { values: all, weights: allWeights } = this.held;
    this.nextSampled = this.count;
    this.histogram = new RankHistogram(all.slice(0, 1001).sort()[500]);
    for (let from = 0; from < all.length; from += BATCH_ROWS) {
      this.histogram.add(
        all.subarray(from, from + BATCH_ROWS),
        allWeights?.subarray(from, from + BATCH_ROWS),
      );
    }
  }

  addAgain(values: Float64Array, weights: Float64Array | undefined): void {
    const { histogram } = this;
    if (!histogram) return;
    if (!this.wanted) {
      histogram.close();
      for (const share of this.shares) histogram.want(share * histogram.total);
      if (this.shortest) histogram.wantShortest(this.shortest * histogram.total * (1 - 1e-13));
    }
    const rows = histogram.wantedRows(histogram.binsOf(values), values.length);
    (this.wanted ??= new HeldValues()).addRows(values, weights, rows);
  }

  get sorted(): SortedValues {
    const { histogram, wanted, held } = this;
    return (this.result ??=
      histogram && wanted
        ? withGaps(histogram, wanted)
        : new SortedValues(held.weights ? held.values : held.values.slice(), held.weights));
  }

  /** For one more pass: puts each value in one of `count` parts of equal weight, whose limits must be among the shares. */
  divider(
    count: number,
  ): (values: Float64Array, weights: Float64Array | undefined, parts: Int32Array) => void {
    const { histogram, sorted } = this;
    const { total } = sorted;
    const weightBefore = sorted.ranker();
    const exactPart = (value: number, weight: number): number =>
      Math.min(((weightBefore(value, weight) + weight / 2) * count) / total, count - 1);
    return (values, weights, parts) => {
      if (!histogram) {
        return values.forEach(
          (value, row) => (parts[row] = exactPart(value, weights ? weights[row] : 1)),
        );
      }
      const bins = histogram.binsOf(values);
      partsOfBins(bins, values.length, histogram.weights, count / total, count - 1, parts);
      for (const row of histogram.wantedRows(bins, values.length)) {
        parts[row] = exactPart(values[row], weights ? weights[row] : 1);
      }
    };
  }

  /** A reservoir: the n-th value takes the place of a held one with the probability held/n. */
  private sample(values: Float64Array, weights: Float64Array | undefined): void {
    const { values: held, weights: heldWeights } = this.held;
    while (this.nextSampled < this.count + values.length) {
      const row = Math.floor(this.nextSampled) - this.count;
      this.phase = (Math.imul(this.phase, 1664525) + 1013904223) >>> 0;
      const slot = Math.floor((this.phase / 2 ** 32) * held.length);
      held[slot] = values[row];
      if (heldWeights && weights) heldWeights[slot] = weights[row];
      this.nextSampled +=
        1 + ((this.nextSampled / held.length - 1) * ((this.phase >>> 3) & 1023)) / 511.5;
    }
  }
}

/** Away from the limits, a whole bin lies in one part. */
function partsOfBins(
  bins: Int32Array,
  count: number,
  before: Float64Array,
  partsPerWeight: number,
  last: number,
  parts: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    parts[row] = Math.min((before[bins[row]] * partsPerWeight) | 0, last);
  }
}

/** One entry stands for each run of bins whose values were not kept. */
function withGaps(histogram: RankHistogram, wanted: HeldValues): SortedValues {
  const [kept, { filled, before, isWanted }] = [
    new SortedValues(wanted.values, wanted.weights),
    histogram,
  ];
  const runs = filled.filter(
    (bin, i) => !isWanted[bin] && (i === 0 || isWanted[filled[i - 1]]),
  ).length;
  const [values, sums, gaps] = [
    new Float64Array(kept.values.length + runs),
    new Float64Array(kept.values.length + runs + 1),
    new Set<number>(),
  ];
  let [length, place] = [0, 0];
  const skipTo = (bin: number, value: number): void => {
    let hasGap = false;
    for (; filled[place] < bin; place++) hasGap ||= !isWanted[filled[place]];
    if (!hasGap) return;
    gaps.add(length);
    values[length++] = value;
    sums[length] = before[place];
  };
  for (let from = 0; from < kept.values.length; from += BATCH_ROWS) {
    const part = kept.values.subarray(from, from + BATCH_ROWS);
    const bins = histogram.binsOf(part);
    for (let row = 0; row < part.length; row++) {
      if (bins[row] > filled[place]) {
        skipTo(bins[row], length > 0 ? (values[length - 1] + part[row]) / 2 : -Infinity);
      }
      values[length++] = part[row];
      sums[length] =
        sums[length - 1] + kept.weightBefore(from + row + 1) - kept.weightBefore(from + row);
    }
  }
  skipTo(Infinity, Infinity);
  return SortedValues.withGaps(values.subarray(0, length), sums.subarray(0, length + 1), gaps);
}
