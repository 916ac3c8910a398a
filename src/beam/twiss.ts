// Emittance, Twiss parameters and dispersion from covariances.
import type { Moments } from './moments.js';
import { P } from './particles.js';

export interface Twiss {
  emittance: number;
  /** NaN, like `alpha`, where the emittance is 0. */
  beta: number;
  alpha: number;
}

/** A linear map of one plane, as the lower triangle [m11, m21, m22]. */
export type PlaneMap = [number, number, number];

type Matrix = Moments['covariance'];

/** The covariances with δ = p/⟨p⟩ − 1 in the place of p. */
export function relativeCovariance({ mean, covariance }: Moments): Matrix {
  const scale = (i: number): number => (i === P ? mean[P] : 1);
  return covariance.map((row, i) => row.map((value, j) => value / (scale(i) * scale(j))));
}

/** The slope of one coordinate against the last, or 0 if the last does not vary. */
export function dispersionOf(s: Matrix, coordinate: number): number {
  return s[5][5] === 0 ? 0 : s[coordinate][5] / s[5][5];
}

/** The Twiss parameters of the plane whose position is coordinate `first`. */
export function twissOf(s: Matrix, first: number, withoutDispersion = false): Twiss {
  const at = (i: number, j: number): number =>
    s[i][j] - (withoutDispersion ? dispersionOf(s, i) * s[j][5] : 0);
  const [s11, s12, s22] = [at(first, first), at(first, first + 1), at(first + 1, first + 1)];
  const emittance = Math.sqrt(Math.max(s11 * s22 - s12 * s12, 0));
  const divisor = emittance || NaN;
  return { emittance, beta: s11 / divisor, alpha: -s12 / divisor };
}

/** The map that takes one ellipse to another. */
export function twissMap(from: Twiss, to: Twiss): PlaneMap {
  const scale = Math.sqrt(to.emittance / from.emittance / (from.beta * to.beta));
  return [to.beta * scale, (from.alpha - to.alpha) * scale, from.beta * scale];
}
