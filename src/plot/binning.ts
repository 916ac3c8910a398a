// The density of points in two quantities.
import { CurrentProfile } from '../analysis/current-profile.js';
import { Profile } from '../analysis/profile.js';
import { binsOver, type Limits } from '../beam/bins.js';
import { Histogram } from '../beam/histogram.js';
import { Range } from '../beam/range.js';
import { dataError } from '../errors.js';
import { Lease } from '../wasm/memory.js';
import type { BinGrid } from '../wasm/statistics.js';
import { askedLimits, type PlotAxis, type PlotPoints, type Survey, surveyAxes } from './points.js';

export interface Layer extends Omit<PlotPoints, 'batches' | 'sample'> {
  histogram: Histogram;
  /** The smoothed current, for an axis along the bunch. */
  profiles: (Profile | undefined)[];
  /** The number of particles that are in no bin. */
  outside: number;
}

export interface Density {
  layers: Layer[];
  /** The bins are so fine that each filled one is drawn as a point. */
  isSparse: boolean;
}

/** With fewer particles than this, a beam is drawn as points on so many bins. */
const [LEAST_FOR_BINS, POINT_BINS] = [30_000, 480];
const MARGIN = 0.04;

/** Bins one or more sets of points on one grid. Each is opened twice. */
export async function densityOf(
  sets: (() => AsyncIterable<PlotPoints> | Iterable<PlotPoints>)[],
  asked: (string | undefined)[] = [],
  bins?: number,
): Promise<Density> {
  const [ranges, surveys] = [[new Range(), new Range()], [] as Survey[][]];
  let [most, axes] = [0, [] as PlotAxis[]];
  for (const open of sets) {
    for await (const points of open()) {
      if (points.count === 0) throw dataError(points.place, 'there are no particles to plot');
      surveys.push(
        await surveyAxes(
          points,
          asked.map((text) => text === 'full'),
        ),
      );
      surveys.at(-1)?.forEach(({ range }, i) => ranges[i].merge(range));
      [most, axes] = [Math.max(most, points.count), points.axes];
    }
  }
  const grids = ranges.map((range, i) =>
    gridOver(range, bins ?? binsFor(most), askedLimits(asked[i], axes[i])),
  );
  const layers: Layer[] = [];
  for (const open of sets) {
    for await (const points of open()) {
      layers.push(...(await layersOf(points, surveys[layers.length], grids, [[0, 1]])));
    }
  }
  return { layers, isSparse: bins === undefined && most < LEAST_FOR_BINS };
}

/** Several pairs of axes of one set of points, in one pass. */
export async function densitiesOf(
  points: PlotPoints,
  surveys: Survey[],
  pairs: number[][],
): Promise<Density[]> {
  const grids = surveys.map(({ range }) => gridOver(range, binsFor(points.count), {}));
  return (await layersOf(points, surveys, grids, pairs)).map((layer) => ({
    layers: [layer],
    isSparse: points.count < LEAST_FOR_BINS,
  }));
}

function binsFor(count: number): number {
  return count < LEAST_FOR_BINS ? POINT_BINS : count < 3e5 ? 100 : 160;
}

export function gridOver({ min, max }: Range, count: number, limits: Limits): BinGrid {
  return {
    ...binsOver(count, new Range(min - MARGIN * (max - min), max + MARGIN * (max - min)), limits),
    overflow: count,
  };
}

export async function layersOf(
  { batches, sample: _, ...points }: PlotPoints,
  surveys: Survey[],
  grids: BinGrid[],
  pairs: number[][],
): Promise<Layer[]> {
  const currents = points.axes.map(
    ({ head }, i) => head && surveys[i] && new CurrentProfile(surveys[i].sample, points.count),
  );
  const lease = new Lease();
  try {
    const histograms = pairs.map(
      (pair) =>
        new Histogram(
          pair.map((i) => grids[i]),
          lease,
        ),
    );
    let unweighted: Histogram[] | undefined;
    for await (const { columns, count, weight } of batches()) {
      if (weight) {
        unweighted ??= pairs.map(
          (pair) =>
            new Histogram(
              pair.map((i) => ({
                ...grids[i],
                count: 1,
                width: grids[i].count * grids[i].width,
                overflow: 1,
              })),
            ),
        );
      }
      currents.forEach((current, i) => current?.add(columns[i], count, weight));
      pairs.forEach(([across, up], k) => {
        histograms[k].add([columns[across], columns[up]], count, weight);
        unweighted?.[k].add([columns[across], columns[up]], count);
      });
    }
    return pairs.map((pair, k) => ({
      ...points,
      axes: pair.map((i) => points.axes[i]),
      histogram: histograms[k].detached(),
      profiles: pair.map((i) => currents[i]?.profile),
      outside: (unweighted ?? histograms)[k].outside,
    }));
  } finally {
    lease.release();
  }
}
