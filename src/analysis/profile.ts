// A density along t that is linear between its points: from a table, or smoothed from particles.
import { largestSize } from '../text/display-units.js';
import { countBelow, type SortedValues } from './quantiles.js';

export class Profile {
  /** The area before each point. */
  private readonly areas: Float64Array;

  /** The times do not fall. Two that are equal make a step. */
  constructor(
    readonly times: ArrayLike<number>,
    readonly densities: ArrayLike<number>,
  ) {
    const areas = (this.areas = new Float64Array(times.length));
    for (let i = 1; i < times.length; i++) {
      areas[i] = areas[i - 1] + ((densities[i - 1] + densities[i]) / 2) * (times[i] - times[i - 1]);
    }
  }

  get area(): number {
    return this.areas[this.areas.length - 1];
  }

  /** The greatest density, for an area of 1. */
  get peak(): number {
    return largestSize(Array.from(this.densities)) / this.area;
  }

  /** Between the outermost crossings of half the peak. */
  get fullWidth(): number {
    const [times, densities, half] = [
      this.times,
      Array.from(this.densities),
      (this.peak * this.area) / 2,
    ];
    const crossing = (inside: number, outside: number): number =>
      outside in densities
        ? times[inside] +
          ((times[outside] - times[inside]) * (densities[inside] - half)) /
            (densities[inside] - densities[outside])
        : times[inside];
    const [first, last] = [
      densities.findIndex((value) => value >= half),
      densities.findLastIndex((value) => value >= half),
    ];
    return crossing(last, last + 1) - crossing(first, first - 1);
  }

  quantile(share: number): number {
    const { times, densities, areas } = this;
    const i = Math.min(Math.max(countBelow(areas, share * this.area), 1), times.length - 1) - 1;
    const rest = share * this.area - areas[i];
    const slope = (densities[i + 1] - densities[i]) / (times[i + 1] - times[i]);
    // The root of a quadratic, in the form that keeps its digits where the slope is small.
    return (
      times[i] +
      ((2 * rest) / (densities[i] + Math.sqrt(Math.max(densities[i] ** 2 + 2 * slope * rest, 0))) ||
        0)
    );
  }
}

/** Ranks from `first` up to `end` with no wide gap among them, and the rms width of their kernel. */
export interface Cluster {
  first: number;
  end: number;
  width: number;
}

/** In kernel widths: how far the kernel reaches, and the step of the grid. */
const [REACH, STEP] = [6, 1 / 8];
/** With fewer particles, a cluster keeps the kernel of the whole. */
const LEAST_FOR_OWN_KERNEL = 50;
/** An end with this many particles within one kernel width is an edge, and is not blurred. */
const LEAST_AT_EDGE = 20;

/**
 * Splits the values where no kernel would bridge a gap, so that a stray or a second bunch neither
 * widens the kernel nor fills the grid. `relativeWidth` is in rms sizes, for a count.
 */
export function clustersOf(
  sorted: SortedValues,
  relativeWidth: (count: number) => number,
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
  const width = isOwn ? Math.min(size * relativeWidth(end - first), widest) : widest;
  const starts = [first];
  for (let rank = first + 1; rank < end; rank++) {
    if (values[rank] - values[rank - 1] > 2 * REACH * width) starts.push(rank);
  }
  if (starts.length === 1) return [{ first, end, width }];
  return starts.flatMap((start, i) =>
    clustersOf(sorted, relativeWidth, start, starts[i + 1] ?? end, width),
  );
}

/** A Gaussian kernel estimate, whose area is the cluster's weight. At an edge the kernel is reflected. */
export function smoothedProfile(sorted: SortedValues, { first, end, width }: Cluster): Profile {
  const { values } = sorted;
  const hasEdge = (inner: number, outer: number): boolean =>
    end - first > 2 * LEAST_AT_EDGE &&
    Math.abs(values[inner] - values[outer]) < width &&
    values[end - 1] - values[first] > width;
  const lower = values[first] - (hasEdge(first + LEAST_AT_EDGE, first) ? 0 : REACH * width);
  const upper = values[end - 1] + (hasEdge(end - 1 - LEAST_AT_EDGE, end - 1) ? 0 : REACH * width);
  const cells = Math.ceil((upper - lower) / (STEP * width));
  const step = (upper - lower) / cells;
  const masses = new Float64Array(cells + 1);
  for (let rank = first; rank < end; rank++) {
    const place = (values[rank] - lower) / step;
    const cell = Math.min(Math.floor(place), cells - 1);
    const weight = sorted.weightBefore(rank + 1) - sorted.weightBefore(rank);
    masses[cell] += weight * (cell + 1 - place);
    masses[cell + 1] += weight * (place - cell);
  }
  const reach = Math.ceil((REACH * width) / step);
  const kernel = Float64Array.from(
    { length: reach + 1 },
    (_, i) => Math.exp(-0.5 * ((i * step) / width) ** 2) / (Math.sqrt(2 * Math.PI) * width),
  );
  const densities = new Float64Array(cells + 1);
  masses.forEach((mass, cell) => {
    for (let offset = -reach; mass > 0 && offset <= reach; offset++) {
      const folded = Math.abs(cell + offset) % (2 * cells);
      densities[Math.min(folded, 2 * cells - folded)] += mass * kernel[Math.abs(offset)];
    }
  });
  // The two ends are their own mirror images.
  densities[0] *= 2;
  densities[cells] *= 2;
  return new Profile(
    densities.map((_, i) => lower + i * step),
    densities,
  );
}

/** The profile of all the values, with Silverman's kernel. Undefined if they have no spread. */
export function currentProfile(sorted: SortedValues): Profile | undefined {
  if (!(sorted.values[0] < sorted.values[sorted.values.length - 1])) return undefined;
  const parts = clustersOf(sorted, (count) => 0.9 * count ** -0.2).map((cluster) =>
    smoothedProfile(sorted, cluster),
  );
  return new Profile(
    parts.flatMap(({ times }) => [times[0], ...Array.from(times), times[times.length - 1]]),
    parts.flatMap(({ densities }) => [0, ...Array.from(densities), 0]),
  );
}
