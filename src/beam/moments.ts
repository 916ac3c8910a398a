import { BATCH_ROWS } from '../sdds/model.js';

/** The first two moments of six coordinates. With no particles, all are NaN. */
export interface Shape {
  count: number;
  /** The count, unless the particles have weights. */
  weight: number;
  mean: number[];
  /** Central, divided by the total weight. NaN between planes, unless those were measured. */
  covariance: number[][];
}

const SIX = [0, 1, 2, 3, 4, 5];
/** Rows. Few enough that each loop below has run to its end before V8 compiles it. */
const STRETCH = 1024;
const ZEROS = new Float64Array(6);
let scaled: Float64Array[] | undefined;

/**
 * Sums are taken about the mean of the first particles, so a mean far from zero costs no digits,
 * and range by range, so rounding grows only slowly with the count.
 */
export class Moments {
  private count = 0;
  private weight = 0;
  private readonly origin = new Float64Array(6);
  private readonly sums = new Float64Array(6);
  /** At 6i + j, for i ≤ j. */
  private readonly products = new Float64Array(36);

  /** The covariances between planes more than double the work. */
  constructor(private readonly betweenPlanes: boolean) {}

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
    if (weights) return this.addWeighted(coordinates, from, to, weights);
    this.weight += to - from;
    this.addProducts(coordinates, this.origin, from, to, this.sums);
  }

  get shape(): Shape {
    const { count, weight, origin, sums, products } = this;
    const offset = SIX.map((i) => sums[i] / weight);
    const central = (i: number, j: number): number => {
      const value = products[6 * i + j] / weight - offset[i] * offset[j];
      return i === j ? Math.max(value, 0) : this.betweenPlanes || i >> 1 === j >> 1 ? value : NaN;
    };
    const covariance = SIX.map((i) => SIX.map((j) => central(Math.min(i, j), Math.max(i, j))));
    return { count, weight, mean: SIX.map((i) => origin[i] + offset[i]), covariance };
  }

  /** Offsets times the root of the weight have the weighted products as their plain ones. */
  private addWeighted(
    coordinates: readonly Float64Array[],
    from: number,
    to: number,
    weights: Float64Array,
  ): void {
    scaled ??= SIX.map(() => new Float64Array(BATCH_ROWS));
    for (let row = from; row < to; row++) {
      const root = Math.sqrt(weights[row]);
      this.weight += weights[row];
      for (let i = 0; i < 6; i++) {
        const offset = coordinates[i][row] - this.origin[i];
        this.sums[i] += weights[row] * offset;
        scaled[i][row] = root * offset;
      }
    }
    this.addProducts(scaled, ZEROS, from, to, new Float64Array(6));
  }

  private addProducts(
    columns: readonly Float64Array[],
    origin: Float64Array,
    from: number,
    to: number,
    sums: Float64Array,
  ): void {
    for (let start = from; start < to; start += STRETCH) {
      const end = Math.min(start + STRETCH, to);
      for (let i = 0; i < 6; i += 2) {
        addWithinPlane(columns, origin, i, start, end, sums, this.products);
        for (let j = i + 2; this.betweenPlanes && j < 6; j += 2) {
          addBetweenPlanes(columns, origin, i, j, start, end, this.products);
        }
      }
    }
  }
}

/** The shape of whole columns. */
export function shapeOf(coordinates: readonly Float64Array[], betweenPlanes: boolean): Shape {
  const moments = new Moments(betweenPlanes);
  const { length } = coordinates[0];
  for (let start = 0; start < length; start += BATCH_ROWS) {
    moments.add(coordinates, start, Math.min(start + BATCH_ROWS, length));
  }
  return moments.shape;
}

/** Exact for a constant coordinate, whose variance is then exactly 0. */
function meanOf(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] - values[from];
  return values[from] + sum / (to - from);
}

// Both loops take two rows a turn, and few enough sums to stay in registers.

// prettier-ignore
function addWithinPlane(
  columns: readonly Float64Array[], origin: Float64Array, i: number, from: number, to: number,
  sums: Float64Array, products: Float64Array,
): void {
  const as = columns[i], bs = columns[i + 1], a0 = origin[i], b0 = origin[i + 1];
  let sumA = 0, sumB = 0, aa = 0, ab = 0, bb = 0;
  for (let row = from; row < to; row = (row + 2) | 0) {
    const next = (row + 1) | 0, a = as[row] - a0, b = bs[row] - b0;
    let a2 = 0, b2 = 0;
    if (next < to) { a2 = as[next] - a0; b2 = bs[next] - b0; }
    sumA += a + a2; sumB += b + b2;
    aa += a * a + a2 * a2; ab += a * b + a2 * b2; bb += b * b + b2 * b2;
  }
  sums[i] += sumA; sums[i + 1] += sumB;
  products[7 * i] += aa; products[7 * i + 1] += ab; products[7 * i + 7] += bb;
}

// prettier-ignore
function addBetweenPlanes(
  columns: readonly Float64Array[], origin: Float64Array, i: number, j: number, from: number, to: number,
  products: Float64Array,
): void {
  const as = columns[i], bs = columns[i + 1], cs = columns[j], ds = columns[j + 1];
  const a0 = origin[i], b0 = origin[i + 1], c0 = origin[j], d0 = origin[j + 1];
  let ac = 0, ad = 0, bc = 0, bd = 0;
  for (let row = from; row < to; row = (row + 2) | 0) {
    const next = (row + 1) | 0;
    let a = as[row] - a0, b = bs[row] - b0, c = cs[row] - c0, d = ds[row] - d0;
    ac += a * c; ad += a * d; bc += b * c; bd += b * d;
    if (next === to) break;
    a = as[next] - a0; b = bs[next] - b0; c = cs[next] - c0; d = ds[next] - d0;
    ac += a * c; ad += a * d; bc += b * c; bd += b * d;
  }
  const at = 6 * i + j;
  products[at] += ac; products[at + 1] += ad; products[at + 6] += bc; products[at + 7] += bd;
}
