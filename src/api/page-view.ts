// One page in memory, binned and measured again and again for the viewer. All that it gives is plain data.
import { CurrentProfile } from '../analysis/current-profile.js';
import { Profile } from '../analysis/profile.js';
import { SortedValues } from '../analysis/quantiles.js';
import { withoutNoise } from '../analysis/statistics/noise.js';
import { analysePage } from '../analysis/statistics/rows.js';
import { numbersNamed, type StatsBlock } from '../analysis/statistics/table.js';
import { filtered } from '../beam/basic-operations.js';
import { type BeamPage, noPagesError } from '../beam/beam.js';
import { upperEdge } from '../beam/bins.js';
import { isTrain, keepBunch, momentsByBunch } from '../beam/bunches.js';
import { heldPage } from '../beam/held-page.js';
import { COORDINATE_NAMES } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { displayUnitsOf } from '../beam/statistics.js';
import { withAssigned } from '../expression/assign.js';
import { DERIVED } from '../expression/bind.js';
import { filterOf } from '../expression/cut.js';
import { parseExpression } from '../expression/parse.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import { fileOf, type Input } from '../io/file-names.js';
import { checkOptions } from '../options/table.js';
import { gridOver, layersOf } from '../plot/binning.js';
import {
  type PlotAxis,
  type PlotPoints,
  pointsOfPage,
  type Survey,
  surveyAxes,
} from '../plot/points.js';
import { particlesOf, withRun } from './execution.js';

export const VIEW_BINS = 480;
const CURRENT_POINTS = 360;

export interface PageFacts {
  pageCount: number;
  /** The numbers of a train's bunches, or none. */
  bunches: number[];
  species: string;
  /** Its columns, and the derived names. */
  names: string[];
}

export type Interval = [lower: number, upper: number];

/** A quantity, and the interval that holds all but its far outliers. */
export interface ViewAxis extends Pick<PlotAxis, 'formula' | 'label' | 'units' | 'head'> {
  interval: Interval;
}

export interface ViewRequest {
  /** The axes of each density, across and then upwards. */
  names: string[];
  intervals: Interval[];
  /** About the page's mean t. */
  times: Interval;
  slices: number | undefined;
  where: string | undefined;
}

export interface Figure {
  name: string;
  description: string;
  units: string | undefined;
  values: number[];
}

export interface ViewResult {
  /** `VIEW_BINS` squared, column by column from the bottom. */
  densities: { weights: Float64Array; outside: number }[];
  /** At even points of the times, in A or, if the charge is unknown, in particles per second. */
  current: number[];
  statistics: Figure[];
  slices: Figure[];
}

export class PageView {
  private page: BeamPage;
  private readonly surveys = new Map<string, Survey & { axis: PlotAxis }>();

  /** Those of the whole and of the latest selection, since smoothing is slow and no zoom changes them. */
  private readonly profiles = new Map<string | undefined, Profile | undefined>();

  private constructor(
    private readonly whole: BeamPage,
    readonly facts: PageFacts,
  ) {
    this.page = whole;
  }

  /** Unless the number of pages is given, the file is read to its end, so that a fault anywhere in it shows. */
  static open(
    input: Input,
    options: InputOptions,
    number: number,
    knownCount?: number,
  ): Promise<PageView> {
    checkOptions(options, INPUT_OPTIONS);
    return withRun(options, {}, async (run) => {
      const pages = await particlesOf(fileSource(fileOf(input), options), run);
      let [held, count]: [BeamPage | undefined, number] = [undefined, 0];
      for await (const page of pages) {
        if (++count === number) held = await heldPage(page);
        if (held && knownCount) break;
      }
      if (!held) throw noPagesError(pages.name);
      const bunches = (await isTrain(held))
        ? [...(await momentsByBunch(held.particles, held.idSlots)).keys()]
        : [];
      const names = [
        ...COORDINATE_NAMES,
        ...DERIVED.keys(),
        ...held.layout.extras.map(({ name }) => name),
        'particleID',
      ];
      return new PageView(held, {
        pageCount: knownCount ?? count,
        bunches,
        species: held.species.name,
        names: [...new Set(names)],
      });
    });
  }

  /** Without a number, all bunches are shown. */
  async showBunch(wanted: number | undefined): Promise<void> {
    const { whole } = this;
    this.page =
      wanted === undefined
        ? whole
        : await filtered(whole, keepBunch({ wanted, slots: whole.idSlots }));
    this.surveys.clear();
    this.profiles.clear();
  }

  async axes(names: readonly string[]): Promise<ViewAxis[]> {
    const fresh = [...new Set(names)].filter((name) => !this.surveys.has(name));
    if (fresh.length > 0) {
      const points = await pointsOfPage(this.page, fresh);
      const none = { range: new Range(0, 0), sample: new SortedValues(new Float64Array(0)) };
      (points.count > 0 ? await surveyAxes(points) : fresh.map(() => none)).forEach((survey, i) =>
        this.surveys.set(fresh[i], { ...survey, axis: points.axes[i] }),
      );
    }
    return names.map((name) => {
      const { axis, range } = this.surveys.get(name)!;
      const grid = gridOver(range, VIEW_BINS, {});
      return { ...axis, interval: [grid.lower, upperEdge(grid)] };
    });
  }

  /** The statistics in `where`, and the means that the axes are about, are those of the whole page. */
  async measure({ names, intervals, times, slices, where }: ViewRequest): Promise<ViewResult> {
    const { page } = this;
    await this.axes(['t']);
    const filter = where === undefined ? undefined : await filterOf(parseExpression(where), page);
    const points = await pointsOfPage(page, [...names, 't'], filter);
    // One pass then serves the bins, the charge and the statistics.
    if (filter) points.particles.measureInPassing({ moments: 'full' });
    const grids = intervals.map(([lower, upper]) =>
      gridOver(new Range(lower, upper), VIEW_BINS, { lower, upper }),
    );
    const pairs = Array.from({ length: names.length / 2 }, (_, i) => [2 * i, 2 * i + 1]);
    const isKnown = this.profiles.has(where);
    const current =
      slices || isKnown
        ? undefined
        : new CurrentProfile(this.surveys.get('t')!.sample, points.count);
    async function* batches(): ReturnType<PlotPoints['batches']> {
      for await (const batch of points.batches()) {
        current?.add(batch.columns[names.length], batch.count, batch.weight);
        yield batch;
      }
    }
    const layers = await layersOf({ ...points, batches }, [], grids, pairs);
    const chosen = filter ? await filtered(page, filter, points.particles) : page;
    const statistics = figuresOf(await analysePage(chosen, {}));
    const total = page.charge > 0 ? chosen.charge : await chosen.particles.count();
    if (current) {
      for (const key of this.profiles.keys()) if (key !== undefined) this.profiles.delete(key);
      this.profiles.set(where, current.profile);
    }
    const outline = this.profiles.get(where)?.outline(...times, CURRENT_POINTS) ?? [];
    return {
      densities: layers.map(({ histogram, outside }) => ({
        weights: histogram.counts,
        outside,
      })),
      current: Array.from(outline, (density) => density * total || 0),
      statistics,
      slices: slices ? await this.slicesOf(chosen, times, slices) : [],
    };
  }

  private async slicesOf(
    chosen: BeamPage,
    [lower, upper]: Interval,
    slices: number,
  ): Promise<Figure[]> {
    const particles = (
      await withAssigned(this.page, new Map([['t', parseExpression('t - Ct')]]), chosen.particles)
    ).particles;
    const centred = { ...chosen, particles };
    const inner = await filtered(
      centred,
      await filterOf(parseExpression(`t >= ${lower} && t <= ${upper}`), centred),
    );
    return figuresOf(await analysePage(inner, { slices }));
  }
}

function figuresOf(given: StatsBlock): Figure[] {
  const block = withoutNoise(given);
  return block.columns
    .filter(({ type }) => type !== 'string')
    .map((column) => ({
      name: column.name,
      description: column.description ?? '',
      units: displayUnitsOf(column),
      values: numbersNamed(block, column.name),
    }));
}
