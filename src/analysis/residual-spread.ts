// The uncorrelated energy spread: the rms of p and γ about their least-squares parabolas in t.
import { P, Particles, T } from '../beam/particles.js';
import { PARABOLA_SUMS, sumParabola } from '../wasm/ranks.js';
import { meanOf } from '../wasm/statistics.js';
import { cholesky, whiten } from './cholesky.js';

/** The sums are those of assembly/ranks.ts: five powers of t, and from here on four sums each for p and γ by turns. */
const PRODUCTS_AT = 6;

export class ResidualSums {
  private readonly sums = new Float64Array(PARABOLA_SUMS);
  private count = 0;
  /** Sums are about the first particles' mean t, p and γ. */
  private origin: number[] | undefined;

  add({ coordinates: { [T]: t, [P]: p }, weight }: Particles, from: number, to: number): void {
    if (from === to) return;
    this.origin ??= [meanOf(t, from, to), meanOf(p, from, to), Math.hypot(1, meanOf(p, from, to))];
    sumParabola(t, p, weight, from, to, this.origin, this.sums);
    this.count += to - from;
  }

  /** The rms of p and of γ. They are NaN below four particles. */
  get spreads(): number[] {
    const { sums } = this;
    const root = cholesky([0, 1, 2].map((i) => [0, 1, 2].map((j) => sums[i + j])));
    return [PRODUCTS_AT, PRODUCTS_AT + 1].map((at) => {
      const products = Float64Array.of(sums[at], sums[at + 2], sums[at + 4]);
      const explained = whiten(root, products).reduce((sum, part) => sum + part * part, 0);
      return this.count < 4 ? NaN : Math.sqrt(Math.max(sums[at + 6] - explained, 0) / sums[0]);
    });
  }
}
