// The shapes that distributions on a line and in the radius share.
import { DIMENSIONS } from './quantity.js';
import { Section } from './section.js';

/** Γ(x) for x from 1, by Stirling's series some steps further up. */
export function gamma(x: number): number {
  if (x < 20) return gamma(x + 1) / x;
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188].reduce(
    (sum, term, k) => sum + term / x ** (2 * k + 1),
    0,
  );
  return Math.sqrt((2 * Math.PI) / x) * Math.exp(x * (Math.log(x) - 1) + series);
}

/** The power of a super-Gaussian, from `p` or from its inverse `alpha`. */
export function powerOf(section: Section): number {
  const power =
    section.oneOf('p', 'alpha') === 'p'
      ? section.size('p')
      : 1 / section.size('alpha', DIMENSIONS.number, undefined, 1);
  if (power < 0.05) throw section.refusal('p', 'it must be at least 0.05');
  return power;
}

export function superGaussian(offset: number, lambda: number, power: number): number {
  const base = (offset * offset) / (2 * lambda * lambda);
  return power === Infinity ? Number(base <= 1) : Math.exp(-(base ** power));
}

/** 1 up to s = 1 − `ratio`, and then half a cosine down to 0 at s = 1. */
export function tukey(s: number, ratio: number): number {
  return s > 1 ? 0 : s <= 1 - ratio ? 1 : 0.5 + 0.5 * Math.cos((Math.PI * (s - 1 + ratio)) / ratio);
}

/** The densities times the line that `slope_fraction` gives. */
export function sloped(section: Section, density: Float64Array): Float64Array {
  const slope = section.quantity('slope_fraction');
  if (Math.abs(slope) > 1) throw section.refusal('slope_fraction', 'it must be from -1 to 1');
  return density.map(
    (value, i) => value * (1 - Math.max(slope, 0) + (slope * i) / (density.length - 1)),
  );
}
