// Distributions that are given as tables of densities.
import { dataError } from '../errors.js';
import { numbersOf } from '../formats/text/number-rows.js';
import { readWhole } from '../io/input.js';
import { LIMITS } from '../limits.js';
import { decodeText } from '../text/utf8.js';
import { type Dimension, DIMENSIONS } from './quantity.js';
import { Section } from './section.js';

export interface Distribution {
  /** What step 4 moves the particles to. For a radius, the mean is 0 and `sigma` is √⟨r²⟩. */
  mean: number;
  sigma: number;
  /** Turns numbers from 0 to 1 into values, in place. */
  invert(values: Float64Array, count: number): void;
}

export function gridOf(from: number, to: number, count = 10_000): Float64Array {
  const step = (to - from) / (count - 1);
  return Float64Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + i * step));
}

export function constantAt(mean: number): Distribution {
  return { mean, sigma: 0, invert: (values, count) => void values.fill(mean, 0, count) };
}

/** The last i with xs[i] ≤ x, but at most the last but one, and at least `from`. */
export function cellOf(xs: Float64Array, x: number, from = 0): number {
  let [low, high] = [from, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Linear within the cell i, and constant beyond the ends. */
export function valueIn(xs: Float64Array, ys: Float64Array, x: number, i = cellOf(xs, x)): number {
  if (x >= xs[i + 1]) return ys[i + 1];
  return x <= xs[i] ? ys[i] : ys[i] + ((ys[i + 1] - ys[i]) * (x - xs[i])) / (xs[i + 1] - xs[i]);
}

/** Interpolates `points` in their running `shares`. A guide of even steps spares the search. */
export function inverseOf(shares: Float64Array, points: Float64Array): Distribution['invert'] {
  const [steps, last] = [shares.length, shares.length - 2];
  const guide = new Int32Array(steps + 1);
  for (let k = 0, i = 0; k <= steps; guide[k++] = i) {
    while (i < last && shares[i + 1] < (k - 0.5) / steps) i++;
  }
  return (values, count) => {
    for (let row = 0; row < count; row++) {
      const u = values[row];
      let i = guide[(u * steps) | 0];
      while (i < last && shares[i + 1] <= u) i++;
      values[row] = valueIn(shares, points, u, i);
    }
  };
}

/** The running sums of `count` terms from 0, scaled to end at 1. */
export function runningShares(count: number, termOf: (i: number) => number): Float64Array {
  const sums = new Float64Array(count + 1);
  for (let i = 0; i < count; i++) sums[i + 1] = sums[i] + termOf(i);
  return sums.map((sum) => sum / sums[count]);
}

/** By the trapezoid rule. */
export function integralOf(points: Float64Array, valueAt: (i: number) => number): number {
  let sum = 0;
  for (let i = 1; i < points.length; i++) {
    sum += ((points[i] - points[i - 1]) * (valueAt(i) + valueAt(i - 1))) / 2;
  }
  return sum;
}

export function momentsOfTable(
  points: Float64Array,
  density: Float64Array,
): Pick<Distribution, 'mean' | 'sigma'> {
  const total = integralOf(points, (i) => density[i]);
  const mean = integralOf(points, (i) => points[i] * density[i]) / total;
  return {
    mean,
    sigma: Math.sqrt(integralOf(points, (i) => (points[i] - mean) ** 2 * density[i]) / total),
  };
}

export function tableOf(points: Float64Array, density: Float64Array): Distribution {
  const shares = runningShares(
    points.length - 1,
    (i) => (points[i + 1] - points[i]) * (density[i] + density[i + 1]),
  );
  return { ...momentsOfTable(points, density), invert: inverseOf(shares, points) };
}

/** The not-a-knot cubic spline through the evenly spaced values of `key`, at `n_pts` even points. */
export function splineOf(section: Section, key: string): Float64Array {
  if (section.has('method')) section.choice('method', { spline: true });
  const y = section.within(key, (list) => list.keys.map((name) => list.quantity(name)));
  const [n, count] = [
    y.length,
    Math.trunc(section.size('n_pts', DIMENSIONS.number, 1000, LIMITS.spectrumPoints)),
  ];
  if (n < 2 || count < 2) {
    throw section.refusal(n < 2 ? key : 'n_pts', 'a spline needs at least two points');
  }
  // These are the second derivatives. With even steps, no knot at the ends makes the 2nd and the last but one plain differences.
  const m = y.map((value, i) => (i > 0 && i < n - 1 ? y[i - 1] - 2 * value + y[i + 1] : 0));
  const ratios = new Float64Array(n);
  for (let i = 2; i < n - 2; i++) {
    ratios[i] = 1 / (4 - ratios[i - 1]);
    m[i] = (6 * m[i] - m[i - 1]) * ratios[i];
  }
  for (let i = n - 3; i >= 2; i--) m[i] -= ratios[i] * m[i + 1];
  if (n > 2) [m[0], m[n - 1]] = n === 3 ? [m[1], m[1]] : [2 * m[1] - m[2], 2 * m[n - 2] - m[n - 3]];
  return gridOf(0, n - 1, count).map((x) => {
    const i = Math.min(Math.floor(x), n - 2);
    const [b, a] = [x - i, i + 1 - x];
    return a * y[i] + b * y[i + 1] + ((a ** 3 - a) * m[i] + (b ** 3 - b) * m[i + 1]) / 6;
  });
}

/** The rows of numbers of a text file, after its first `skipped` lines. */
export async function readRows(
  path: string,
  skipped: number,
): Promise<{ head: string[]; rows: number[][] }> {
  const lines = decodeText(await readWhole(path, LIMITS.latticeBytes)).split(/\r\n?|\n/);
  const rows = lines.flatMap((line, i) => {
    if (i < skipped || /^\s*(#|$)/.test(line)) return [];
    const row = numbersOf(line);
    if (row.length === 0 || !row.every(Number.isFinite)) {
      throw dataError(`${path}, line ${i + 1}`, 'a row of finite numbers is expected');
    }
    return [row];
  });
  if (rows.length < 2 || rows.some((row) => row.length !== rows[0].length)) {
    throw dataError(path, 'it needs two or more rows, all of one length');
  }
  return { head: lines.slice(0, skipped), rows };
}

/** The points and the densities of a `file` in `units`: a line of two names, and then rows. */
export async function readDensities(
  section: Section,
  dimension: Dimension,
): Promise<[Float64Array, Float64Array]> {
  const [path, factor] = [
    section.origin.find(section.text('file')),
    section.factorOf('units', section.text('units'), dimension),
  ];
  const { head, rows } = await readRows(path, 1);
  if (rows[0].length !== 2 || numbersOf(head[0]).length > 0) {
    throw dataError(path, 'it needs a line of two names, and then two columns');
  }
  const bad = rows.findIndex(
    ([point, density], i) => density < 0 || point < rows[Math.max(i - 1, 0)][0],
  );
  if (bad >= 0) {
    throw dataError(
      `${path}, row ${bad + 1}`,
      'the points must rise, and no density may be negative',
    );
  }
  return [
    Float64Array.from(rows, ([point]) => factor * point),
    Float64Array.from(rows, ([, density]) => density),
  ];
}
