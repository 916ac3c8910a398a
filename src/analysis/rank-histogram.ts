// A histogram that needs no range, and narrows any rank down to a few values.
import { BATCH_ROWS } from '../sdds/model.js';
import { workSpace } from '../wasm/memory.js';
import { toRankBins } from '../wasm/ranks.js';
import { countBelow } from './quantiles.js';

/**
 * A bin is the leading bits of a value's distance from an origin, as a float: the sign, the exponent and 11 more.
 * So bins rise with the values, and each is about 1/3000 of its distance wide.
 */
const DROPPED_BITS = 12;
const BINS = 2 ** (32 - DROPPED_BITS);
const work = workSpace((lease) => ({
  bins: lease.array(Int32Array, BATCH_ROWS + 3),
  rows: lease.array(Int32Array, BATCH_ROWS),
}));

export class RankHistogram {
  /** By bin, its weight. Once closed, the weight before it. */
  readonly weights = new Float64Array(BINS);
  readonly isWanted = new Uint8Array(BINS);
  /** Once closed, the bins that are not empty, and the weight before each and after the last. */
  readonly filled: number[] = [];
  readonly before = [0];

  constructor(private readonly origin: number) {}

  /** For at most one batch. The array is good until the next call. */
  binsOf(values: Float64Array): Int32Array {
    toRankBins(values, this.origin, DROPPED_BITS, work().bins);
    return work().bins;
  }

  /** The rows that fall in a wanted bin. The array is good until the next call. */
  wantedRows(bins: Int32Array, count: number): Int32Array {
    const { rows } = work();
    const { isWanted } = this;
    let found = 0;
    for (let row = 0; row < count; row++) if (isWanted[bins[row]] !== 0) rows[found++] = row;
    return rows.subarray(0, found);
  }

  add(values: Float64Array, given: Float64Array | undefined): void {
    const bins = this.binsOf(values);
    const { weights } = this;
    const { length } = values;
    if (given) for (let row = 0; row < length; row++) weights[bins[row]] += given[row];
    else for (let row = 0; row < length; row++) weights[bins[row]]++;
  }

  close(): void {
    const { weights, filled, before } = this;
    for (let bin = 0; bin < BINS; bin++) {
      if (weights[bin] === 0) continue;
      before.push(before[filled.length] + weights[bin]);
      weights[bin] = before[filled.push(bin) - 1];
    }
  }

  get total(): number {
    return this.before[this.filled.length];
  }

  /** Marks the bin in which this much of the weight is reached, and its neighbours. Returns the first of them. */
  want(weight: number): number {
    const place = this.placeOf(weight);
    this.mark(place - 1, place + 1);
    return this.filled[Math.max(place - 1, 0)];
  }

  /** Marks the bins in which the shortest interval of this weight may start or end. */
  wantShortest(weight: number): void {
    const { filled, before, total } = this;
    const ends = filled.flatMap((_, i) =>
      before[i] + weight <= total ? this.placeOf(before[i] + weight) : [],
    );
    const [lower, upper] = [0, 1].map(
      (side) =>
        (place: number): number =>
          edgeOf(filled[place] + side),
    );
    const longest = ends.reduce(
      (least, end, i) => Math.min(least, upper(end) - lower(i)),
      Infinity,
    );
    ends.forEach((end, i) => {
      if (lower(end) - upper(i) > longest + 1e-6 * (Math.abs(lower(end)) + Math.abs(upper(i)))) {
        return;
      }
      this.mark(i, i);
      this.mark(end - 1, (ends[i + 1] ?? filled.length) + 1);
    });
  }

  private placeOf(weight: number): number {
    return Math.min(Math.max(countBelow(this.before, weight) - 1, 0), this.filled.length - 1);
  }

  private mark(from: number, to: number): void {
    for (const bin of this.filled.slice(Math.max(from, 0), to + 1)) this.isWanted[bin] = 1;
  }
}

const oneFloat = new DataView(new ArrayBuffer(4));

/** The least distance from the origin that falls in a bin. */
function edgeOf(bin: number): number {
  const ordered = bin << DROPPED_BITS;
  oneFloat.setInt32(0, ordered < 0 ? ordered ^ 0x80000000 : ~ordered);
  return oneFloat.getFloat32(0);
}
