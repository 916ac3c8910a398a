// Some quantities of each particle, and their ranges without the outliers.
import { HeldColumns } from '../analysis/held-columns.js';
import { countBelow, SortedValues } from '../analysis/quantiles.js';
import { type BeamPage, placeOfPage, PLAIN_LAYOUT } from '../beam/beam.js';
import type { Limits } from '../beam/bins.js';
import type { Measured, MeasureRequest } from '../beam/measurement.js';
import type { Moments } from '../beam/moments.js';
import type { Operation } from '../beam/operation.js';
import {
  COORDINATE_NAMES,
  COORDINATES,
  EXTRAS,
  LIGHT_SPEED,
  P,
  Particles,
} from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { ParticleStream } from '../beam/stream.js';
import { inUnitsOf } from '../beam/units.js';
import { requireFinite, rowPlace } from '../beam/validate.js';
import { quoted, usageError } from '../errors.js';
import { withAssigned } from '../expression/assign.js';
import { parseExpression } from '../expression/parse.js';
import { BATCH_ROWS, definitionNamed } from '../sdds/model.js';
import { numericColumns } from '../sdds/numeric-columns.js';
import { asDoubles } from '../sdds/values.js';
import type { Subject } from './options.js';

export interface PlotAxis {
  /** The expression for its values. */
  formula: string;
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
  /** For each axis, some of its values with its two extremes among them, if they are known without a pass. */
  sample?: Float64Array[] | undefined;
  batches: () => AsyncIterable<{
    columns: Float64Array[];
    weight: Float64Array | undefined;
    count: number;
  }>;
}

export interface Survey {
  range: Range;
  sample: SortedValues;
}

/** The most values that the percentiles of a range are taken from, and the least that tell an outlier. */
const [MOST_SAMPLED, LEAST_SAMPLED] = [1 << 15, 20];
/** An outlier is further than this many times the central 90% from that part. For a Gaussian, 8σ. */
const FENCE = 2;

/** The axes that rise with one coordinate, so that its extremes give theirs. */
const MONOTONIC = [...COORDINATE_NAMES, 'energy', 'ekin', 'gamma', 'delta'];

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
      axes: columns.map(({ name, units }) => ({ formula: name, label: name, units })),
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

/** All that pictures of a large page need to know beforehand. Threads can take it in one pass. */
export async function surveyOf({
  particles,
}: BeamPage): Promise<MeasureRequest & { moments: 'full' }> {
  return {
    moments: 'full',
    ranges: true,
    sample: Math.max((await particles.count()) / MOST_SAMPLED, 1),
  };
}

/** The sampled particles, and two that have the extremes, with the moments of them all. */
function samplePageOf(
  page: BeamPage,
  { moments, ranges = [], sample = new Float64Array(0) }: Measured & { moments: Moments },
): BeamPage {
  const rows = new Float64Array(sample.length + 12);
  rows.set(sample);
  rows.set([...ranges.map(({ min }) => min), ...ranges.map(({ max }) => max)], sample.length);
  const particles = new ParticleStream({
    count: () => rows.length / 6,
    *batches() {
      for (let start = 0; start < rows.length; start += 6 * BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, (rows.length - start) / 6);
        yield new Particles(
          length,
          COORDINATES.map((_, i) =>
            new Float64Array(length).map((_, row) => rows[start + 6 * row + i]),
          ),
        );
      }
    },
  });
  return {
    ...page,
    layout: PLAIN_LAYOUT,
    isWeighted: false,
    particles: particles.knowing({ moments }),
  };
}

/** With a `filter`, the batches hold only its particles, while all else is still of the whole page. */
export async function pointsOfPage(
  page: BeamPage,
  names: readonly string[],
  filter?: Operation,
): Promise<PlotPoints & { particles: ParticleStream }> {
  const count = await page.particles.count();
  const isSampled =
    !filter &&
    count > MOST_SAMPLED &&
    names.every((name) => MONOTONIC.includes(name) && !definitionNamed(page.layout.extras, name));
  const known = await page.particles.measure(
    isSampled ? await surveyOf(page) : { moments: 'planes' },
  );
  const axes = names.map((name) => axisNamed(name, page, known.moments.mean[P]));
  const formulas = new Map(
    axes.map(({ formula }, i) => [`axis ${i + 1}`, parseExpression(formula)]),
  );
  const { particles } = await withAssigned(
    page,
    formulas,
    filter && page.particles.through(filter),
  );
  const sampled = isSampled && (await withAssigned(samplePageOf(page, known), formulas));
  const sample =
    sampled &&
    (await HeldColumns.of(
      sampled,
      names.map((_, i) => 6 + i),
    ));
  return {
    sample: sample ? names.map((_, i) => sample.column(6 + i)) : undefined,
    place: placeOfPage(page),
    page: page.number,
    count,
    charge: page.charge,
    axes,
    particles,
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

function axisNamed(name: string, { species: { mass }, layout }: BeamPage, p: number): PlotAxis {
  const beta = p / Math.hypot(1, p);
  const perMeV = (mevPerUnit: number): PlotAxis['projection'] => ({
    units: 'pC/MeV',
    factor: 1e12 / mevPerUnit,
  });
  const own = definitionNamed(layout.extras, name);
  if (own?.name === name) return { formula: name, label: name, units: own.units };
  const known = new Map<string, Partial<PlotAxis>>(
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

/** A sample of each axis, and its extremes without outliers unless it `isFull`. */
export async function surveyAxes(points: PlotPoints, isFull: boolean[] = []): Promise<Survey[]> {
  const stride = Math.ceil(points.count / MOST_SAMPLED);
  const samples = points.sample ?? (await sampleOf(points, stride));
  return samples.map((values, i) => {
    const sorted = new SortedValues(values);
    const range = new Range(values[0], values[values.length - 1]);
    const reach = FENCE * sorted.width(0.9);
    if (isFull[i] || points.count < LEAST_SAMPLED || reach === 0) return { range, sample: sorted };
    const [lower, upper] = [sorted.quantile(0.05) - reach, sorted.quantile(0.95) + reach];
    const [first, end] = [
      countBelow(values, lower),
      values.findLastIndex((value) => value <= upper),
    ];
    // Between the values of a sample there are others, which a little room takes in.
    const room = stride > 1 ? reach / 8 : 0;
    return {
      range: new Range(
        range.min >= lower ? range.min : values[first] - room,
        range.max <= upper ? range.max : values[end] + room,
      ),
      sample: sorted,
    };
  });
}

/** Every `stride`-th value, and the extremes. */
async function sampleOf({ axes, batches }: PlotPoints, stride: number): Promise<Float64Array[]> {
  const [ranges, samples] = [axes.map(() => new Range()), axes.map((): number[] => [])];
  let before = 0;
  for await (const { columns, count } of batches()) {
    columns.forEach((values, i) => {
      ranges[i].add(values, count);
      for (let row = (stride - (before % stride)) % stride; row < count; row += stride) {
        samples[i].push(values[row]);
      }
    });
    before += count;
  }
  return samples.map((values, i) =>
    Float64Array.from(stride > 1 ? [...values, ranges[i].min, ranges[i].max] : values),
  );
}

export function askedLimits(
  text: string | undefined,
  { label, units }: Pick<PlotAxis, 'label' | 'units'>,
): Limits {
  if (text === undefined || text === 'full') return {};
  const [lower, upper, ...rest] = String(text)
    .split(':')
    .map((part) => (part ? inUnitsOf(`the range of ${label}`, part, units) : NaN));
  if (rest.length === 0 && lower < upper && Number.isFinite(upper - lower)) return { lower, upper };
  throw usageError(
    `the range of ${label} is LO:HI with LO below HI, or full, not ${quoted(String(text))}`,
  );
}
