import { BATCH_ROWS } from '../sdds/model.js';

/** The first two moments of six coordinates. With no particles, all are NaN. */
export interface Shape {
  count: number;
  /** The count, unless the particles have weights. */
  weight: number;
  mean: number[];
  /** Central, divided by the total weight. */
  covariance: number[][];
}

const SIX = [0, 1, 2, 3, 4, 5];
/** Sums: the weight, six coordinates, then the 21 products with i ≤ j. */
const SUMS = 28;
let unitWeights: Float64Array | undefined;

/**
 * Sums are taken about the mean of the first particles, so a mean far from zero costs no digits,
 * and range by range, so rounding grows only slowly with the count.
 */
export class Moments {
  private count = 0;
  private readonly origin = new Float64Array(6);
  private readonly sums = new Float64Array(SUMS);

  /** At most one batch of rows at a time. */
  add(
    coordinates: readonly Float64Array[],
    from: number,
    to: number,
    weights?: Float64Array,
  ): void {
    if (from === to) return;
    if (this.count === 0) SIX.forEach((i) => (this.origin[i] = meanOf(coordinates[i], from, to)));
    this.count += to - from;
    unitWeights ??= new Float64Array(BATCH_ROWS).fill(1);
    accumulate(coordinates, weights ?? unitWeights, from, to, this.origin, this.sums);
  }

  get shape(): Shape {
    const { count, origin, sums } = this;
    const offset = SIX.map((i) => sums[1 + i] / sums[0]);
    const central = (i: number, j: number): number =>
      sums[7 + (i * (11 - i)) / 2 + j] / sums[0] - offset[i] * offset[j];
    const covariance = SIX.map((i) =>
      SIX.map((j) =>
        i === j ? Math.max(central(i, i), 0) : central(Math.min(i, j), Math.max(i, j)),
      ),
    );
    return { count, weight: sums[0], mean: SIX.map((i) => origin[i] + offset[i]), covariance };
  }
}

/** The shape of whole columns. */
export function shapeOf(coordinates: readonly Float64Array[]): Shape {
  const moments = new Moments();
  for (let start = 0; start < coordinates[0].length; start += BATCH_ROWS) {
    const part = coordinates.map((values) => values.subarray(start, start + BATCH_ROWS));
    moments.add(part, 0, part[0].length);
  }
  return moments.shape;
}

/** Exact for a constant coordinate, whose variance is then exactly 0. */
function meanOf(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] - values[from];
  return values[from] + sum / (to - from);
}

// prettier-ignore
function accumulate(
  coordinates: readonly Float64Array[], weights: Float64Array, from: number, to: number,
  origin: Float64Array, sums: Float64Array,
): void {
  const c1 = coordinates[0], c2 = coordinates[1], c3 = coordinates[2];
  const c4 = coordinates[3], c5 = coordinates[4], c6 = coordinates[5];
  const o1 = origin[0], o2 = origin[1], o3 = origin[2], o4 = origin[3], o5 = origin[4], o6 = origin[5];
  let total = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0;
  let s11 = 0, s12 = 0, s13 = 0, s14 = 0, s15 = 0, s16 = 0, s22 = 0, s23 = 0, s24 = 0, s25 = 0, s26 = 0;
  let s33 = 0, s34 = 0, s35 = 0, s36 = 0, s44 = 0, s45 = 0, s46 = 0, s55 = 0, s56 = 0, s66 = 0;
  for (let i = from; i < to; i++) {
    const w = weights[i];
    const d1 = c1[i] - o1, d2 = c2[i] - o2, d3 = c3[i] - o3, d4 = c4[i] - o4, d5 = c5[i] - o5, d6 = c6[i] - o6;
    const w1 = w * d1, w2 = w * d2, w3 = w * d3, w4 = w * d4, w5 = w * d5, w6 = w * d6;
    total += w; s1 += w1; s2 += w2; s3 += w3; s4 += w4; s5 += w5; s6 += w6;
    s11 += w1 * d1; s12 += w1 * d2; s13 += w1 * d3; s14 += w1 * d4; s15 += w1 * d5; s16 += w1 * d6;
    s22 += w2 * d2; s23 += w2 * d3; s24 += w2 * d4; s25 += w2 * d5; s26 += w2 * d6;
    s33 += w3 * d3; s34 += w3 * d4; s35 += w3 * d5; s36 += w3 * d6;
    s44 += w4 * d4; s45 += w4 * d5; s46 += w4 * d6;
    s55 += w5 * d5; s56 += w5 * d6;
    s66 += w6 * d6;
  }
  sums[0] += total; sums[1] += s1; sums[2] += s2; sums[3] += s3; sums[4] += s4; sums[5] += s5; sums[6] += s6;
  sums[7] += s11; sums[8] += s12; sums[9] += s13; sums[10] += s14; sums[11] += s15; sums[12] += s16;
  sums[13] += s22; sums[14] += s23; sums[15] += s24; sums[16] += s25; sums[17] += s26;
  sums[18] += s33; sums[19] += s34; sums[20] += s35; sums[21] += s36;
  sums[22] += s44; sums[23] += s45; sums[24] += s46;
  sums[25] += s55; sums[26] += s56;
  sums[27] += s66;
}
