// The parents of one stretch of a bunch, in runs of neighbours in t, as children are drawn from them.
import { cholesky, whiten } from '../../analysis/cholesky.js';
import { TimeGrid } from '../../analysis/current-profile.js';
import { CosineSeries, denoised } from '../../analysis/denoise.js';
import { countBelow } from '../../analysis/quantiles.js';
import { momentsOf } from '../../beam/moments.js';
import { COORDINATES } from '../../beam/particles.js';

/** Particles in the order of their times, about the beam's means. None has the weight 0. */
export interface Parents {
  t: Float64Array;
  p: Float64Array;
  /** x, x', y and y'. */
  across: Float64Array[];
  weights: Float64Array;
}

/** Neighbours in t, any of which may be the parent of a child in their span. */
export interface ParentRun {
  first: number;
  end: number;
  /** The time at which the next run takes over. */
  until: number;
  /** For each transverse coordinate, its slopes against t and p, and a row of the root of its new part. */
  local: Float64Array;
}

const RUN_PARENTS = 32;
/** A run with fewer parents cannot tell a branch from a spread, so its energies stay as they are. */
const LEAST_FOR_SPREAD = 8;
/** The transverse moments are taken over at least this many parents. */
const BLOCK_PARENTS = 250;
/** A run's span in kernel widths, which is about a twentieth of the rms length. */
const LONGEST_RUN = 0.6;
/** The part of a child's transverse residual that is new. The rest is its parent's. */
const FRESH = 0.2;

export class ParentModel {
  readonly runs: ParentRun[] = [];
  /** The share of its run's children that go to each parent and to those before it. */
  readonly shares: Float64Array;
  /** The rms step in p from a parent to its children. */
  readonly jitter: Float64Array;
  /** The coefficients of the cubic that p follows along t. */
  readonly chirp: Float64Array;

  /** This takes the trends out of the parents' columns, which then hold what children inherit. */
  constructor(
    readonly parents: Parents,
    grid: TimeGrid | undefined,
    leastMomentum: number,
  ) {
    const { t, p } = parents;
    this.findRuns(grid ? LONGEST_RUN * grid.scales.width * grid.step : Infinity);
    for (let first = 0, last = 0; first < this.runs.length; first = ++last) {
      while (
        last + 1 < this.runs.length &&
        (this.runs[last].end - this.runs[first].first < BLOCK_PARENTS ||
          t.length - this.runs[last].end < BLOCK_PARENTS / 2)
      ) {
        last++;
      }
      const local = detrendAcross(parents, this.runs[first].first, this.runs[last].end);
      for (let k = first; k <= last; k++) this.runs[k].local = local;
    }

    this.jitter = p.map((value) => (value - leastMomentum) / 4);
    this.chirp = fitCubic(parents);
    for (let row = 0; row < t.length; row++) p[row] -= cubicAt(this.chirp, t[row]);
    const trueMean = grid && trueMeanOf(parents, grid);
    this.shares = parents.weights.slice();
    for (const run of this.runs) {
      this.limitJitter(run);
      if (trueMean) this.tilt(run, trueMean);
    }
    this.restoreSpectrum();
    for (const { first, end } of this.runs) {
      for (let row = first + 1; row < end; row++) this.shares[row] += this.shares[row - 1];
      for (let row = first; row < end; row++) this.shares[row] /= this.shares[end - 1];
    }
  }

  private findRuns(longest: number): void {
    const { t } = this.parents;
    for (let first = 0, end = 1; first < t.length; first = end++) {
      // Equal times stay together, since a run without a span would get no children.
      while (
        end < t.length &&
        (t[end] === t[end - 1] || (end - first < RUN_PARENTS && t[end] - t[first] < longest))
      ) {
        end++;
      }
      this.runs.push({
        first,
        end,
        until: end < t.length ? (t[end - 1] + t[end]) / 2 : Infinity,
        local: new Float64Array(0),
      });
    }
    // The last run gets all the children beyond it, so it must not be a remainder of a few parents.
    const [before, last] = [this.runs.at(-2), this.runs[this.runs.length - 1]];
    if (
      before &&
      last.end - last.first < RUN_PARENTS / 2 &&
      t[last.end - 1] - t[before.first] < 2 * longest
    ) {
      this.runs.splice(-2, 2, { ...last, first: before.first });
    }
  }

  /** A child strays as far as its parent's nearest neighbour in energy, so it stays on its branch. */
  private limitJitter({ first, end }: ParentRun): void {
    const { p } = this.parents;
    if (end - first < LEAST_FOR_SPREAD) return void this.jitter.fill(0, first, end);
    const sorted = p.slice(first, end).sort();
    const gaps = sorted.map((value, i) =>
      Math.min(value - (sorted[i - 1] ?? -Infinity), (sorted[i + 1] ?? Infinity) - value),
    );
    const most = 2 * gaps.toSorted()[gaps.length >> 1];
    for (let row = first; row < end; row++) {
      this.jitter[row] = Math.min(this.jitter[row], gaps[countBelow(sorted, p[row])], most);
    }
  }

  /** Tilts the parents' shares in energy, until the run's mean has lost its noise. */
  private tilt({ first, end }: ParentRun, trueMean: (t: number) => number): void {
    const {
      shares,
      parents: { t, p },
    } = this;
    const meanOf = (valueOf: (row: number) => number): number => {
      let [sum, total] = [0, 0];
      for (let row = first; row < end; row++) {
        sum += shares[row] * valueOf(row);
        total += shares[row];
      }
      return sum / total;
    };
    if (end - first >= LEAST_FOR_SPREAD) {
      const mean = meanOf((row) => p[row]);
      const [variance, miss] = [
        meanOf((row) => (p[row] - mean) ** 2),
        meanOf((row) => trueMean(t[row])) - mean,
      ];
      // A miss far beyond the run's own noise is the beam's structure.
      const slope = miss * miss * (end - first) < 16 * variance ? miss / variance : 0;
      for (let row = first; row < end; row++) {
        shares[row] *= 1 + Math.min(Math.max(slope * (p[row] - mean), -0.5), 0.5);
      }
    }
  }

  /** Tilting thins the long tail of a lopsided spectrum, so each half sigma gets its weight back. */
  private restoreSpectrum(): void {
    const {
      shares,
      parents: { p, weights },
    } = this;
    const { mean, covariance } = momentsOf(
      COORDINATES.map(() => p),
      weights,
    );
    const perBin = 2 / Math.sqrt(covariance[0][0]);
    const binOf = (row: number): number =>
      Math.min(Math.max(Math.floor((p[row] - mean[0]) * perBin) || 0, -16), 15) + 16;
    const [before, after] = [new Float64Array(32), new Float64Array(32)];
    for (let row = 0; row < p.length; row++) {
      before[binOf(row)] += weights[row];
      after[binOf(row)] += shares[row];
    }
    for (let row = 0; row < p.length; row++) shares[row] *= before[binOf(row)] / after[binOf(row)];
  }
}

export function cubicAt(c: Float64Array, t: number): number {
  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

/** Weighted least squares. A term is added for each ten parents, or the fit would take up their spread. */
function fitCubic({ t, p, weights }: Parents): Float64Array {
  const terms = Math.min(1 + Math.floor(t.length / 10), 4);
  const [powers, sums] = [new Float64Array(7), new Float64Array(4)];
  for (let row = 0; row < t.length; row++) {
    for (let n = 0, term = weights[row]; n < 7; n++, term *= t[row]) {
      powers[n] += term;
      if (n < terms) sums[n] += term * p[row];
    }
  }
  const root = cholesky(
    Array.from(sums, (_, i) =>
      Array.from(sums, (_, j) => (i < terms && j < terms ? powers[i + j] : 0)),
    ),
  );
  const c = whiten(root, sums);
  for (let n = 3; n >= 0; n--) {
    for (let m = n + 1; m < 4; m++) c[n] -= root[4 * m + n] * c[m];
    c[n] = root[5 * n] > 0 ? c[n] / root[5 * n] : 0;
  }
  return c;
}

/** The mean of p along t, with what stands above the parents' noise. */
function trueMeanOf({ t, p, weights }: Parents, grid: TimeGrid): (t: number) => number {
  const sumsOf = (valueOf: (row: number) => number): Float64Array => {
    const sums = grid.newSums();
    for (let row = 0; row < t.length; row++) grid.deposit(sums, t[row], valueOf(row));
    return sums;
  };
  const smoothed = (valueOf: (row: number) => number): Float64Array =>
    new CosineSeries(sumsOf(valueOf)).smoothed(grid.scales.width);
  const density = smoothed((row) => weights[row]);
  const coarse = smoothed((row) => weights[row] * p[row]).map((sum, i) => sum / density[i] || 0);
  const rest = (row: number): number => weights[row] * (p[row] - grid.valueAt(coarse, t[row]));
  const { curve, lines } = denoised(
    sumsOf(rest),
    sumsOf((row) => rest(row) ** 2),
    grid.scales,
  );
  const mean = coarse.map((value, i) => value + ((curve[i] + lines[i]) / density[i] || 0));
  return (time) => grid.valueAt(mean, time);
}

/** Leaves in each transverse column what its children inherit, and returns the block's `local`. */
function detrendAcross(
  { t, p, across, weights }: Parents,
  first: number,
  end: number,
): Float64Array {
  const columns = [t, p, ...across].map((values) => values.subarray(first, end));
  const { mean, covariance } = momentsOf(columns, weights.subarray(first, end));
  const root = cholesky(covariance);
  const [local, shrink] = [new Float64Array(24), Math.sqrt(1 - FRESH * FRESH) - 1];
  for (let i = 0; i < 4 && end - first >= LEAST_FOR_SPREAD; i++) {
    const row = root.subarray(6 * (i + 2), 6 * (i + 3));
    const byP = root[7] > 0 ? row[1] / root[7] : 0;
    const byT = root[0] > 0 ? (row[0] - byP * root[6]) / root[0] : 0;
    local.set([byT, byP, ...row.subarray(2).map((entry) => FRESH * entry)], 6 * i);
    const values = columns[i + 2];
    for (let k = 0; k < values.length; k++) {
      const residual =
        values[k] - mean[i + 2] - byT * (columns[0][k] - mean[0]) - byP * (columns[1][k] - mean[1]);
      values[k] += shrink * residual - byT * columns[0][k] - byP * columns[1][k];
    }
  }
  return local;
}
