// The current along a bunch, smoothed as far as its particles allow. Statistics, pictures and upsampling share it.
import { denoised, type Scales } from './denoise.js';
import { Profile } from './profile.js';
import { countBelow, SortedValues } from './quantiles.js';

/** The rms width of the kernel, in rms lengths. It damps the noise at a fifth of that length 35 times. */
const KERNEL_WIDTH = 0.085;
/** In kernel widths, how far the kernel reaches. */
const REACH = 6;
/** With fewer particles, a cluster keeps the kernel of the whole. */
const LEAST_FOR_OWN_KERNEL = 50;
/** An end with this many particles within one kernel width is an edge, and is not blurred. */
const LEAST_AT_EDGE = 20;
const [MOST_LEVELS, MOST_CELLS] = [7, 1 << 15];

/** The ranks from `first` up to `end` have no wide gap among them. `width` is that of their kernel. */
export interface Cluster {
  first: number;
  end: number;
  width: number;
}

/** Sums over the particles of one cluster, at even nodes along t. */
export class TimeGrid {
  readonly lower: number;
  readonly step: number;
  readonly scales: Scales;
  private readonly cells: number;

  /** `count` is the number of particles that the cluster stands for. */
  constructor({ values }: SortedValues, { first, end, width }: Cluster, count = end - first) {
    const hasEdge = (inner: number, outer: number): boolean =>
      end - first > 2 * LEAST_AT_EDGE &&
      Math.abs(values[inner] - values[outer]) < width &&
      values[end - 1] - values[first] > width;
    this.lower = values[first] - (hasEdge(first + LEAST_AT_EDGE, first) ? 0 : REACH * width);
    const upper = values[end - 1] + (hasEdge(end - 1 - LEAST_AT_EDGE, end - 1) ? 0 : REACH * width);
    const widths = (upper - this.lower) / width;
    const levels = Math.max(
      Math.floor(
        Math.min(Math.log2(count / 30), MOST_LEVELS, Math.log2(MOST_CELLS / widths / 1.5)),
      ),
      0,
    );
    this.cells = 2 ** Math.ceil(Math.log2(widths * Math.max(1.5 * 2 ** levels, 8)));
    this.step = (upper - this.lower) / this.cells;
    const length = values[end - 1] - values[first];
    this.scales = {
      width: width / this.step,
      levels,
      shortestWave: Math.max((40 * length) / count / this.step, 4),
    };
  }

  newSums(): Float64Array {
    return new Float64Array(this.cells + 1);
  }

  /** Shares a value between the two nodes around a time. The two ends are their own mirror images. */
  deposit(sums: Float64Array, t: number, value: number): void {
    const place = (t - this.lower) / this.step;
    if (!(place >= 0 && place <= this.cells * (1 + 1e-12))) return;
    const cell = Math.min(Math.floor(place), this.cells - 1);
    sums[cell] += value * (cell + 1 - place) * (cell === 0 ? 2 : 1);
    sums[cell + 1] += value * (place - cell) * (cell + 1 === this.cells ? 2 : 1);
  }

  /** The same for many times that weigh 1. */
  depositAll(sums: Float64Array, times: Float64Array, count: number): void {
    const { lower, cells } = this;
    const perStep = 1 / this.step;
    for (let row = 0; row < count; row++) {
      const place = (times[row] - lower) * perStep;
      if (place >= 1 && place < cells - 1) {
        const cell = place | 0;
        sums[cell] += cell + 1 - place;
        sums[cell + 1] += place - cell;
      } else this.deposit(sums, times[row], 1);
    }
  }

  valueAt(curve: Float64Array, t: number): number {
    const place = Math.min(Math.max((t - this.lower) / this.step, 0), this.cells);
    const cell = Math.min(Math.floor(place), this.cells - 1);
    return curve[cell] + (place - cell) * (curve[cell + 1] - curve[cell]);
  }

  /** `weights` and `squares` are the sums of the particles' weights and of their squares. */
  profileOf(weights: Float64Array, squares = weights): Profile {
    const { curve, lines } = denoised(weights, squares, this.scales);
    const [times, densities] = [new Float64Array(curve.length), new Float64Array(curve.length)];
    for (let i = 0; i < curve.length; i++) {
      const value = curve[i];
      times[i] = this.lower + i * this.step;
      densities[i] =
        Math.max(value + Math.min(Math.max(lines[i], -value / 2), value / 2), 0) / this.step;
    }
    return new Profile(times, densities);
  }
}

/** Splits the values where no kernel would bridge a gap, so that a stray or a second bunch neither widens the kernel nor fills the grid. */
export function clustersOf(
  sorted: SortedValues,
  kernelWidth = KERNEL_WIDTH,
  first = 0,
  end = sorted.values.length,
  widest = Infinity,
): Cluster[] {
  const { values } = sorted;
  const at = (share: number): number =>
    values[
      sorted.rankAt(sorted.weightBefore(first) * (1 - share) + sorted.weightBefore(end) * share)
    ];
  const size = (at(0.8413) - at(0.1587)) / 2 || (values[end - 1] - values[first]) / 4;
  const isOwn = widest === Infinity || (end - first >= LEAST_FOR_OWN_KERNEL && size > 0);
  const width = isOwn
    ? Math.min(size * kernelWidth * Math.max((2e4 / (end - first)) ** 0.2, 1), widest)
    : widest;

  const starts = [first];
  for (let rank = first + 1; rank < end; rank++) {
    if (values[rank] - values[rank - 1] > 2 * REACH * width) starts.push(rank);
  }
  if (starts.length === 1) return [{ first, end, width }];
  return starts.flatMap((start, i) =>
    clustersOf(sorted, kernelWidth, start, starts[i + 1] ?? end, width),
  );
}

/** A sample of the times lays out the grids, and then all of them are added. */
export class CurrentProfile {
  private readonly parts: { grid: TimeGrid; weights: Float64Array; squares: Float64Array }[];
  private readonly starts: number[];

  constructor(sample: SortedValues, count: number) {
    const { values } = sample;
    this.parts = (values[0] < values[values.length - 1] ? clustersOf(sample) : []).map(
      (cluster) => {
        const grid = new TimeGrid(
          sample,
          cluster,
          ((cluster.end - cluster.first) * count) / values.length,
        );
        return { grid, weights: grid.newSums(), squares: grid.newSums() };
      },
    );
    this.starts = [...this.parts.map(({ grid }) => grid.lower), Infinity];
  }

  add(times: Float64Array, count: number, weights?: Float64Array): void {
    const { parts, starts } = this;
    if (parts.length === 1 && !weights) {
      return parts[0].grid.depositAll(parts[0].weights, times, count);
    }
    for (let row = 0, at = 0; row < count && parts.length > 0; row++) {
      const t = times[row];
      if (t < starts[at] || t >= starts[at + 1]) {
        at = Math.max(countBelow(starts, t) - 1, 0) + Number(starts.includes(t) && t > starts[0]);
      }
      const part = parts[at];
      part.grid.deposit(part.weights, t, weights ? weights[row] : 1);
      if (weights) part.grid.deposit(part.squares, t, weights[row] * weights[row]);
    }
  }

  /** The weight per second. Undefined if the times have no spread. */
  get profile(): Profile | undefined {
    const parts = this.parts.map(({ grid, weights, squares }) =>
      grid.profileOf(weights, squares.some(Boolean) ? squares : weights),
    );
    if (parts.length === 0) return undefined;
    // Each part steps up from 0, and down to it.
    const length = parts.reduce((sum, { times }) => sum + times.length + 2, 0);
    const [times, densities] = [new Float64Array(length), new Float64Array(length)];
    let at = 0;
    for (const part of parts) {
      times[at++] = part.times[0];
      times.set(part.times, at);
      densities.set(part.densities, at);
      at += part.times.length;
      times[at] = times[at++ - 1];
    }
    return new Profile(times, densities);
  }
}
