// Keeps of a histogram what stands above its counting noise, and removes the rest.
import FFT from 'fft.js';

/** A detail counts from this many standard deviations of its noise, and a Fourier line from this much power. */
const [LEAST_DETAIL, LEAST_LINE] = [5, 32];
/** The integral of (Gₛ − G₂ₛ)² is this over s, for Gaussians of unit area. */
const DETAIL_NOISE = 0.0663;

/** Lengths are in cells. */
export interface Scales {
  /** The rms width of the kernel that smooths all else. */
  width: number;
  /** Details are looked for at this many finer scales, by halves. */
  levels: number;
  /** Shorter waves would be those of the spacing of a quiet beam's particles. */
  shortestWave: number;
}

/** By size, the transform with its input and its output. */
const transforms = new Map<number, [FFT, Float64Array, Float64Array]>();

/** A curve at the 2ⁿ + 1 nodes of a grid, which is mirrored at both ends, with its cosine series. */
export class CosineSeries {
  readonly terms: Float64Array;

  constructor(values: Float64Array) {
    this.terms = cosineTransform(values);
  }

  /** The curve after a Gaussian of this rms width. */
  smoothed(width: number): Float64Array {
    const phase = (Math.PI * width) / (this.terms.length - 1);
    return this.filtered((k) => (k * phase > 9 ? 0 : Math.exp(-0.5 * (k * phase) ** 2)));
  }

  filtered(gainOf: (k: number) => number): Float64Array {
    const scale = 1 / (2 * (this.terms.length - 1));
    const terms = new Float64Array(this.terms.length);
    for (let k = 0; k < terms.length; k++) terms[k] = this.terms[k] * scale * gainOf(k);
    return cosineTransform(terms);
  }
}

/** `variances` are those of the `sums` at each node. The lines are given apart, so that they can be limited. */
export function denoised(
  sums: Float64Array,
  variances: Float64Array,
  { width, levels, shortestWave }: Scales,
): { curve: Float64Array; lines: Float64Array } {
  const [series, last] = [new CosineSeries(sums), sums.length - 1];
  const before = new Float64Array(last + 2);
  for (let i = 0; i <= last; i++) before[i + 1] = before[i] + variances[i];

  // From the finest scale up, so that a sharp feature brings its coarser parts along.
  const [curve, mask] = [new Float64Array(last + 1), new Float64Array(last + 1)];
  let finer = series.smoothed(width / 2 ** levels);
  for (let level = levels; level > 0; level--) {
    const scale = width / 2 ** level;
    const [coarser, reach] = [series.smoothed(2 * scale), Math.ceil(2 * scale)];
    const stands = (i: number): boolean => {
      const from = Math.max(i - reach, 0);
      const to = Math.min(i + reach, last) + 1;
      // Near an end, a particle's mirror image doubles the variance.
      const noise =
        ((before[to] - before[from]) / (to - from)) *
        (DETAIL_NOISE / scale) *
        (from === 0 || to > last ? 2 : 1);
      return (
        noise > 0 &&
        (finer[i] - coarser[i]) ** 2 > LEAST_DETAIL ** 2 * noise &&
        Math.abs(finer[i]) >= Math.abs(coarser[i])
      );
    };
    widen(mask, stands, 4 * scale);
    for (let i = 0; i <= last; i++) curve[i] += mask[i] * (finer[i] - coarser[i]);
    finer = coarser;
  }
  for (let i = 0; i <= last; i++) curve[i] += finer[i];

  const rest = new CosineSeries(sums.map((sum, i) => sum - curve[i]));
  const isLine = (k: number): boolean =>
    k * shortestWave < 2 * last && rest.terms[k] ** 2 > LEAST_LINE * 2 * before[last + 1];
  const kept = new Float64Array(last + 1);
  widen(kept, isLine, 3);
  return { curve, lines: kept.includes(1) ? rest.filtered((k) => kept[k]) : kept };
}

/** Raises a mask to 1 within `reach` of each chosen place, from where it falls to 0 at twice that. */
function widen(mask: Float64Array, isChosen: (i: number) => boolean, reach: number): void {
  const distances = new Float64Array(mask.length);
  for (let i = 0, distance = Infinity; i < mask.length; i++) {
    distances[i] = distance = isChosen(i) ? 0 : distance + 1;
  }
  for (let i = mask.length - 1, distance = Infinity; i >= 0; i--) {
    distance = Math.min(distances[i], distance + 1);
    const share = Math.min(Math.max(2 - distance / reach, 0), 1);
    mask[i] = Math.max(mask[i], share * share * (3 - 2 * share));
  }
}

/** It is its own inverse, but for a factor of twice the cells. */
function cosineTransform(values: Float64Array): Float64Array {
  const size = 2 * (values.length - 1);
  const [fft, mirrored, complex] = transforms.get(size) ?? [
    new FFT(size),
    new Float64Array(size),
    new Float64Array(2 * size),
  ];
  transforms.set(size, [fft, mirrored, complex]);
  mirrored.set(values);
  for (let i = values.length; i < size; i++) mirrored[i] = values[size - i];
  fft.realTransform(complex, mirrored);
  const terms = new Float64Array(values.length);
  for (let k = 0; k < terms.length; k++) terms[k] = complex[2 * k];
  return terms;
}
