// A histogram that needs no range, and narrows any rank down to a few values.
import { BATCH_ROWS } from '../sdds/model.js';
import { countBelow } from './quantiles.js';

/**
 * A bin is the leading bits of a value's distance from an origin, as a float: the sign, the exponent and 11 more.
 * So bins rise with the values, and each is about 1/3000 of its distance wide.
 */
const DROPPED_BITS = 12;
const BINS = 2 ** (32 - DROPPED_BITS);
const floats = new Float32Array(BATCH_ROWS);
const words = new Int32Array(floats.buffer);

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
    const [{ origin }, { length }] = [this, values];
    for (let row = 0; row < length; row++) floats[row] = values[row] - origin;
    for (let row = 0; row < length; row++) {
      words[row] = (words[row] ^ ((words[row] >> 31) | 0x80000000)) >>> DROPPED_BITS;
    }
    return words;
  }

  add(values: Float64Array, given: Float64Array | undefined): void {
    const [bins, { weights }] = [this.binsOf(values), this];
    for (let row = 0; row < values.length; row++) weights[bins[row]] += given ? given[row] : 1;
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

/** The least distance from the origin that falls in a bin. */
function edgeOf(bin: number): number {
  const ordered = bin << DROPPED_BITS;
  words[0] = ordered < 0 ? ordered ^ 0x80000000 : ~ordered;
  return floats[0];
}
