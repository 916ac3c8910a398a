// The mean and the covariance of five coordinates as smooth functions of t.
import { cholesky, whiten } from '../../analysis/cholesky.js';
import { countBelow } from '../../analysis/quantiles.js';

/** Particles in the order of their times. */
export interface Parents {
  t: Float64Array;
  others: Float64Array[];
  weights: Float64Array | undefined;
}

interface Knot {
  t: number;
  /** The unit of time in its polynomials. */
  scale: number;
  /** For each coordinate, the coefficients of 1, u and u². */
  polynomials: Float64Array[];
  root: Float64Array;
}

const [MOST_KNOTS, PARENTS_PER_KNOT] = [64, 250];
/** The reach of each fit, in knots to either side. */
const WINDOW = 3;
/** A polynomial gets one more term for each so many parents, or it would take up their spread. */
const PARENTS_PER_TERM = 20;

export class LocalMoments {
  /** Set by `moveTo`. */
  readonly mean = new Float64Array(5);
  /** The Cholesky root of the covariance. */
  readonly root = new Float64Array(25);
  private readonly knots: Knot[];
  private readonly times: number[];

  constructor(private readonly parents: Parents) {
    const count = parents.t.length;
    const gaps = Math.max(Math.min(Math.floor(count / PARENTS_PER_KNOT), MOST_KNOTS), 1);
    const ranks = Array.from({ length: gaps + 1 }, (_, k) => Math.round((k * (count - 1)) / gaps));
    const reach = (WINDOW * count) / gaps;
    this.knots = ranks.map((rank) => this.fitMean(rank, reach));
    this.times = this.knots.map(({ t }) => t);
    const roots = ranks.map((rank) => cholesky(this.covarianceAround(rank, reach)));
    this.knots.forEach((knot, k) => (knot.root = roots[k]));
  }

  /** Blends the two knots around a time. Beyond the ends, the size stays and the mean goes on. */
  moveTo(t: number): void {
    const { knots, mean, root } = this;
    const k = Math.min(Math.max(countBelow(this.times, t), 1), knots.length - 1);
    const left = knots[k - 1];
    const right = knots[k];
    const part = Math.min(Math.max((t - left.t) / (right.t - left.t) || 0, 0), 1);
    const u = (t - left.t) / left.scale;
    const v = (t - right.t) / right.scale;
    for (let i = 0; i < 5; i++) {
      const a = left.polynomials[i];
      const b = right.polynomials[i];
      const first = a[0] + u * (a[1] + u * a[2]);
      mean[i] = first + part * (b[0] + v * (b[1] + v * b[2]) - first);
    }
    for (let i = 0; i < 25; i++) root[i] = left.root[i] + part * (right.root[i] - left.root[i]);
  }

  /** The distance of one parent from the mean at its time, where this then stands. */
  residual(row: number, into: Float64Array): Float64Array {
    this.moveTo(this.parents.t[row]);
    for (let i = 0; i < 5; i++) into[i] = this.parents.others[i][row] - this.mean[i];
    return into;
  }

  /** Visits the parents within `reach` ranks, with weights that fall smoothly to 0. Returns their sum. */
  private around(
    rank: number,
    reach: number,
    visit: (row: number, weight: number) => void,
  ): number {
    const { t, weights } = this.parents;
    let total = 0;
    for (
      let row = Math.max(Math.ceil(rank - reach), 0);
      row < Math.min(rank + reach, t.length);
      row++
    ) {
      const weight = (1 - ((row - rank) / reach) ** 2) ** 2 * (weights ? weights[row] : 1);
      total += weight;
      visit(row, weight);
    }
    return total;
  }

  /** Weighted least squares, by the normal equations. */
  private fitMean(rank: number, reach: number): Knot {
    const { t, others } = this.parents;
    const terms = Math.min(Math.ceil(t.length / PARENTS_PER_TERM), 3);
    const scale =
      t[Math.min(Math.floor(rank + reach), t.length - 1)] -
        t[Math.max(Math.ceil(rank - reach), 0)] || 1;
    const powers = new Float64Array(5);
    const sums = others.map(() => new Float64Array(3));
    this.around(rank, reach, (row, weight) => {
      const u = (t[row] - t[rank]) / scale;
      for (let n = 0, term = weight; n < 2 * terms - 1; n++, term *= u) {
        powers[n] += term;
        for (let i = 0; n < terms && i < 5; i++) {
          sums[i][n] += term * (others[i][row] - others[i][rank]);
        }
      }
    });
    const l = cholesky(
      [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i < terms && j < terms ? powers[i + j] : 0))),
    );
    const polynomials = sums.map((sum, i) => {
      const c = whiten(l, sum);
      for (let n = 2; n >= 0; n--) {
        for (let m = n + 1; m < 3; m++) c[n] -= l[3 * m + n] * c[m];
        c[n] = l[4 * n] > 0 ? c[n] / l[4 * n] : 0;
      }
      c[0] += others[i][rank];
      return c;
    });
    return { t: t[rank], scale, polynomials, root: this.root };
  }

  private covarianceAround(rank: number, reach: number): number[][] {
    const [sums, r] = [new Float64Array(25), new Float64Array(5)];
    const total = this.around(rank, reach, (row, weight) => {
      this.residual(row, r);
      for (let i = 0; i < 5; i++) {
        for (let j = 0; j <= i; j++) sums[5 * i + j] += weight * r[i] * r[j];
      }
    });
    return Array.from(r, (_, i) => Array.from(r, (_, j) => sums[5 * i + j] / total || 0));
  }
}
