// Two quantities of each particle, and their density in ranges that outliers do not spoil.
import { CurrentProfile } from '../analysis/current-profile.js';
import { Profile } from '../analysis/profile.js';
import { SortedValues } from '../analysis/quantiles.js';
import { type BeamPage, placeOfPage } from '../beam/beam.js';
import { binsOver, type Limits } from '../beam/bins.js';
import { Histogram } from '../beam/histogram.js';
import { EXTRAS, LIGHT_SPEED, P } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { inUnitsOf } from '../beam/units.js';
import { requireFinite, rowPlace } from '../beam/validate.js';
import { dataError, quoted, usageError } from '../errors.js';
import { withAssigned } from '../expression/assign.js';
import { parseExpression } from '../expression/parse.js';
import { BATCH_ROWS, definitionNamed } from '../sdds/model.js';
import { numericColumns } from '../sdds/numeric-columns.js';
import { asDoubles } from '../sdds/values.js';
import type { Subject } from './options.js';

export interface PlotAxis {
  label: string;
  units: string | undefined;
  /** The head is at the low end of a time, and at the high end of z. */
  head?: 'low' | 'high';
  /** The unit of a projection, and the factor to that from C per unit of the axis. */
  projection?: { units: string; factor: number };
}

export interface PlotPoints {
  place: string;
  page: number;
  count: number;
  charge: number;
  axes: PlotAxis[];
  batches: () => AsyncIterable<{
    columns: Float64Array[];
    weight: Float64Array | undefined;
    count: number;
  }>;
}

export interface Layer extends Omit<PlotPoints, 'batches'> {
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

/** The most values that the percentiles of a range are taken from, and the least that tell an outlier. */
const [MOST_SAMPLED, LEAST_SAMPLED] = [1 << 16, 20];
/** An outlier is further than this many times the central 90% from that part. For a Gaussian, 8σ. */
const FENCE = 2;
const MARGIN = 0.04;

/** The points of the subject's one page. They are good while the loop is under way. */
export async function* pointsIn(
  subject: Subject,
  names: readonly string[],
): AsyncGenerator<PlotPoints> {
  if (!('layout' in subject)) {
    for await (const page of subject) yield await pointsOfPage(page, names);
    return;
  }
  const columns = names.map((name) => numericColumns(subject, name)[0]);
  for await (const page of subject.pages()) {
    const place = `${subject.name}, page ${page.number}`;
    yield {
      place,
      page: page.number,
      count: await page.countRows(),
      charge: 0,
      axes: columns.map(({ name, units }) => ({ label: name, units })),
      async *batches() {
        const spares = columns.map(() => new Float64Array(BATCH_ROWS));
        let before = 0;
        for await (const batch of page.batches({ columns: columns.map(({ name }) => name) })) {
          const doubles = columns.map(({ name }, i) => asDoubles(batch.columns[name], spares[i]));
          doubles.forEach((values, i) =>
            requireFinite(values, batch.rows, columns[i].name, rowPlace(place, before)),
          );
          before += batch.rows;
          yield { columns: doubles, weight: undefined, count: batch.rows };
        }
      },
    };
  }
}

export async function pointsOfPage(page: BeamPage, names: readonly string[]): Promise<PlotPoints> {
  const count = await page.particles.count();
  const p = (await page.particles.measure({ moments: 'planes' })).moments.mean[P];
  const axes = names.map((name) => axisNamed(name, page, p));
  const { particles } = await withAssigned(
    page,
    new Map(axes.map(({ formula }, i) => [`axis ${i + 1}`, parseExpression(formula)])),
  );
  return {
    place: placeOfPage(page),
    page: page.number,
    count,
    charge: page.charge,
    axes,
    async *batches() {
      for await (const batch of particles.batches(EXTRAS)) {
        yield {
          columns: batch.extras.slice(-names.length),
          weight: batch.weight,
          count: batch.count,
        };
      }
    },
  };
}

function axisNamed(
  name: string,
  { species: { mass }, layout }: BeamPage,
  p: number,
): PlotAxis & { formula: string } {
  const beta = p / Math.hypot(1, p);
  const perMeV = (mevPerUnit: number): PlotAxis['projection'] => ({
    units: 'pC/MeV',
    factor: 1e12 / mevPerUnit,
  });
  const own = definitionNamed(layout.extras, name);
  if (own?.name === name) return { formula: name, label: name, units: own.units };
  const known = new Map<string, Partial<PlotAxis> & { formula?: string }>(
    Object.entries({
      x: { units: 'm' },
      y: { units: 'm' },
      xp: { label: 'x′', units: 'rad' },
      yp: { label: 'y′', units: 'rad' },
      t: {
        formula: 't - Ct',
        label: 't − ⟨t⟩',
        units: 's',
        head: 'low',
        projection: { units: 'A', factor: 1 },
      },
      z: { units: 'm', head: 'high', projection: { units: 'A', factor: beta * LIGHT_SPEED } },
      p: { formula: `p * ${mass}`, units: 'MeV/c', projection: perMeV(beta) },
      energy: { label: 'E', units: 'MeV', projection: perMeV(1) },
      ekin: { label: 'kinetic E', units: 'MeV', projection: perMeV(1) },
      px: { units: 'mc' },
      py: { units: 'mc' },
      pz: { units: 'mc' },
      gamma: { label: 'γ', projection: perMeV(mass) },
      delta: { label: 'δ', projection: perMeV(beta * p * mass) },
    } as const),
  );
  return { formula: name, label: name, units: undefined, ...known.get(name) };
}

/** Bins one or more sets of points on one grid. Each is opened twice. */
export async function densityOf(
  sets: (() => AsyncIterable<PlotPoints> | Iterable<PlotPoints>)[],
  asked: (string | undefined)[] = [],
  bins?: number,
): Promise<Density> {
  const ranges = [new Range(), new Range()];
  let [most, axes] = [0, [] as PlotAxis[]];
  const samples: SortedValues[][] = [];
  for (const open of sets) {
    for await (const points of open()) {
      if (points.count === 0) throw dataError(points.place, 'there are no particles to plot');
      const surveys = await surveyAxes(
        points,
        asked.map((text) => text === 'full'),
      );
      surveys.forEach(({ range }, i) => ranges[i].merge(range));
      samples.push(surveys.map(({ sample }) => sample));
      [most, axes] = [Math.max(most, points.count), points.axes];
    }
  }
  const isSparse = bins === undefined && most < LEAST_FOR_BINS;
  const count = bins ?? (isSparse ? POINT_BINS : most < 3e5 ? 100 : 160);
  const grids = ranges.map(({ min, max }, i) => {
    const limits = askedLimits(asked[i], axes[i]);
    return binsOver(
      count,
      new Range(min - MARGIN * (max - min), max + MARGIN * (max - min)),
      limits,
    );
  });
  const layers: Layer[] = [];
  for (const open of sets) {
    for await (const { batches, ...points } of open()) {
      const [histogram, unweighted] = [
        new Histogram(grids.map((grid) => ({ ...grid, overflow: count }))),
        new Histogram(
          grids.map((grid) => ({ ...grid, count: 1, width: count * grid.width, overflow: 1 })),
        ),
      ];
      const currents = points.axes.map(
        ({ head }, i) => head && new CurrentProfile(samples[layers.length][i], points.count),
      );
      for await (const batch of batches()) {
        currents.forEach((current, i) => current?.add(batch.columns[i], batch.count, batch.weight));
        histogram.add(batch.columns, batch.count, batch.weight);
        unweighted.add(batch.columns, batch.count);
      }
      layers.push({
        ...points,
        histogram,
        profiles: currents.map((current) => current?.profile),
        outside: unweighted.outside,
      });
    }
  }
  return { layers, isSparse };
}

/** A sample of each axis, and its extremes without outliers unless it `isFull`. */
export async function surveyAxes(
  points: PlotPoints,
  isFull: boolean[] = [],
): Promise<{ range: Range; sample: SortedValues }[]> {
  const stride = Math.ceil(points.count / MOST_SAMPLED);
  const [ranges, samples] = [
    points.axes.map(() => new Range()),
    points.axes.map((): number[] => []),
  ];
  let before = 0;
  for await (const { columns, count } of points.batches()) {
    columns.forEach((values, i) => {
      ranges[i].add(values, count);
      for (let row = (stride - (before % stride)) % stride; row < count; row += stride) {
        samples[i].push(values[row]);
      }
    });
    before += count;
  }
  return ranges.map((range, i) => {
    const sorted = new SortedValues(Float64Array.from(samples[i]));
    const reach = FENCE * sorted.width(0.9);
    if (isFull[i] || points.count < LEAST_SAMPLED || reach === 0) return { range, sample: sorted };
    const [lower, upper] = [sorted.quantile(0.05) - reach, sorted.quantile(0.95) + reach];
    const inner = sorted.values.filter((value) => value >= lower && value <= upper);
    // Between the values of a sample there are others, which a little room takes in.
    const room = stride > 1 ? reach / 8 : 0;
    return {
      range: new Range(
        range.min >= lower ? range.min : inner[0] - room,
        range.max <= upper ? range.max : inner[inner.length - 1] + room,
      ),
      sample: sorted,
    };
  });
}

export function askedLimits(text: string | undefined, { label, units }: PlotAxis): Limits {
  if (text === undefined || text === 'full') return {};
  const [lower, upper, ...rest] = String(text)
    .split(':')
    .map((part) => (part ? inUnitsOf(`the range of ${label}`, part, units) : NaN));
  if (rest.length === 0 && lower < upper && Number.isFinite(upper - lower)) return { lower, upper };
  throw usageError(
    `the range of ${label} is LO:HI with LO below HI, or full, not ${quoted(String(text))}`,
  );
}
