// The spread of p and γ about their own least-squares parabola in t: the uncorrelated energy spread.
import { P, Particles, T } from '../beam/particles.js';
import { meanOf } from '../wasm/statistics.js';
import { cholesky, whiten } from './cholesky.js';

/** Places in the sums: of u⁰ to u⁴, and then for p and for γ those of v, v·u, v·u² and v². */
const [POWERS, FOR_P, FOR_GAMMA, SUMS] = [0, 5, 9, 13];

export class ResidualSums {
  private readonly sums = new Float64Array(SUMS);
  private count = 0;
  /** Sums are about the first particles' means, in a unit of time that keeps the powers in range. */
  private origin: { t: number; p: number; gamma: number } | undefined;

  add({ coordinates: { [T]: t, [P]: p }, weight }: Particles, from: number, to: number): void {
    if (from === to) return;
    const origin = (this.origin ??= {
      t: meanOf(t, from, to),
      p: meanOf(p, from, to),
      gamma: Math.hypot(1, meanOf(p, from, to)),
    });
    let s0 = 0,
      s1 = 0,
      s2 = 0,
      s3 = 0,
      s4 = 0,
      p0 = 0,
      p1 = 0,
      p2 = 0,
      pp = 0,
      g0 = 0,
      g1 = 0,
      g2 = 0,
      gg = 0;
    for (let row = from; row < to; row++) {
      const w = weight ? weight[row] : 1;
      const u = (t[row] - origin.t) * 1e12;
      const v = p[row] - origin.p;
      const g = Math.sqrt(1 + p[row] * p[row]) - origin.gamma;
      const wu = w * u;
      const wuu = wu * u;
      s0 += w;
      s1 += wu;
      s2 += wuu;
      s3 += wuu * u;
      s4 += wuu * u * u;
      p0 += w * v;
      p1 += wu * v;
      p2 += wuu * v;
      pp += w * v * v;
      g0 += w * g;
      g1 += wu * g;
      g2 += wuu * g;
      gg += w * g * g;
    }
    [s0, s1, s2, s3, s4, p0, p1, p2, pp, g0, g1, g2, gg].forEach((sum, i) => (this.sums[i] += sum));
    this.count += to - from;
  }

  /** The rms of p and of γ. They are NaN below four particles. */
  get spreads(): number[] {
    const { sums } = this;
    const root = cholesky([0, 1, 2].map((i) => [0, 1, 2].map((j) => sums[POWERS + i + j])));
    return [FOR_P, FOR_GAMMA].map((at) => {
      const explained = whiten(root, sums.slice(at, at + 3)).reduce(
        (sum, part) => sum + part * part,
        0,
      );
      return this.count < 4 ? NaN : Math.sqrt(Math.max(sums[at + 3] - explained, 0) / sums[POWERS]);
    });
  }
}
