// Statistics along the bunch, as curves.
import { CurrentProfile } from '../analysis/current-profile.js';
import { Profile } from '../analysis/profile.js';
import { withoutNoise } from '../analysis/statistics/noise.js';
import { analysePage } from '../analysis/statistics/rows.js';
import { numbersNamed, type StatsBlock } from '../analysis/statistics/table.js';
import { filtered } from '../beam/basic-operations.js';
import type { BeamPage } from '../beam/beam.js';
import { binCentres, type Limits } from '../beam/bins.js';
import { T } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { displayUnitsOf } from '../beam/statistics.js';
import { counted, dataError, type Notify, option, suggestion, usageError } from '../errors.js';
import { withAssigned } from '../expression/assign.js';
import { filterOf } from '../expression/cut.js';
import { parseExpression } from '../expression/parse.js';
import { curvesSvg, type Series } from './curves.js';
import { askedLimits, pointsOfPage, surveyAxes } from './points.js';

/** A slice with fewer particles has no emittance worth showing. */
const LEAST_IN_SLICE = 10;

const USUAL_PANELS = [
  { title: 'Current', label: 'I', names: ['Current'] },
  { title: 'Slice emittance', label: 'normalized ε', names: ['enx', 'eny'] },
  { title: 'Uncorrelated energy spread', label: 'rms E', names: ['SEResidual'] },
];

/** The rows of the slices, and the smoothed current in A. */
type DrawnSlices = StatsBlock & { current?: Pick<Series, 'x' | 'y'> | undefined };

const CURRENT_POINTS = 340;

/** With t about its mean, and without the outliers in t unless a `range` is asked for. */
export async function slicesToDraw(
  page: BeamPage,
  slices: number,
  range: string | undefined,
  notify: Notify,
): Promise<DrawnSlices> {
  const points = await pointsOfPage(page, ['t']);
  if (points.count === 0) throw dataError(points.place, 'there are no particles to plot');
  const [
    {
      range: { min, max },
      sample,
    },
  ] = await surveyAxes(points, [range === 'full']);
  const { lower = min, upper = max } = askedLimits(range, points.axes[0]);
  const current = new CurrentProfile(sample, points.count);
  for await (const { columns, count, weight } of points.batches()) {
    current.add(columns[0], count, weight);
  }
  const drawn = await slicesWithin(page, slices, { lower, upper }, current.profile);
  const outside = numbersNamed(drawn, 'Particles').reduce(
    (left, count) => left - count,
    points.count,
  );
  if (outside > 0) {
    notify(
      `${points.place}: ${outside} of ${counted(points.count, 'particle')} lie outside the slices; ${option('xRange')} sets their limits, and takes "full"`,
    );
  }
  return drawn;
}

/** The limits and the `current` are about the mean t. */
export async function slicesWithin(
  page: BeamPage,
  slices: number,
  { lower, upper }: Required<Limits>,
  current: Profile | undefined,
): Promise<DrawnSlices> {
  const { moments, ranges } = await page.particles.measure({ moments: 'full', ranges: true });
  const times = new Range(ranges[T].min - moments.mean[T], ranges[T].max - moments.mean[T]);
  const centred = await withAssigned(page, new Map([['t', parseExpression('t - Ct')]]));
  const isWhole = times.min >= lower && times.max <= upper;
  const inner = isWhole
    ? centred
    : await filtered(
        centred,
        await filterOf(parseExpression(`t >= ${lower} && t <= ${upper}`), centred),
      );
  if (isWhole) {
    inner.particles.knowing({
      moments: { ...moments, mean: moments.mean.with(T, 0) },
      ranges: ranges.with(T, times),
    });
  }
  const y = current
    ?.outline(lower, upper, CURRENT_POINTS)
    .map((density) => density * (page.charge || NaN));
  const x = binCentres({
    count: CURRENT_POINTS,
    lower,
    width: (upper - lower) / CURRENT_POINTS,
    overflow: 0,
  });
  return {
    ...withoutNoise(await analysePage(inner, { slices })),
    current: y && { x: [...x], y: [...y] },
  };
}

/** One chart for each statistic that is `wanted`, or the usual three. */
export function sliceCharts(
  blocks: readonly DrawnSlices[],
  labels: readonly string[],
  wanted?: readonly string[],
): Promise<string[]> {
  const { columns } = blocks[0];
  const hasCurrent = blocks.every((block) => numbersNamed(block, 'Current').some(Number.isFinite));
  const usual = hasCurrent
    ? USUAL_PANELS
    : USUAL_PANELS.with(0, {
        title: 'Profile (the current is unknown)',
        label: 'particles per slice',
        names: ['Particles'],
      });
  const panels = wanted?.map((name) => ({ title: undefined, label: name, names: [name] })) ?? usual;
  return Promise.all(
    panels.map(({ title, label, names }) => {
      const known = columns.filter(({ type }) => type !== 'string').map(({ name }) => name);
      const column = columns.find(({ name }) => name === names[0] && known.includes(name));
      if (!column) {
        throw usageError(`there is no slice statistic ${names[0]}${suggestion(names[0], known)}`);
      }
      const isProfile = ['Current', 'Particles', 'Q'].includes(column.name);
      const series = blocks.flatMap((block, k) =>
        names.map((name, i): Series => {
          const counts = numbersNamed(block, 'Particles');
          const plane = names.length > 1 ? name.slice(-1) : '';
          return {
            name: blocks.length > 1 ? [labels[k], plane].filter(Boolean).join(', ') : plane,
            colour: blocks.length > 1 ? k : i,
            isDashed: blocks.length > 1 && i > 0,
            x: numbersNamed(block, 'tSlice'),
            y: numbersNamed(block, name).map((value, row) =>
              isProfile || counts[row] >= LEAST_IN_SLICE ? value : NaN,
            ),
            ...(name === 'Current' && block.current),
          };
        }),
      );
      const y = {
        label,
        units: displayUnitsOf(column),
        fromZero: isProfile || /^(e(?!ta)|S|beta)/.test(column.name),
      };
      return curvesSvg({
        title,
        x: { label: 't − ⟨t⟩', units: 's', isTime: true },
        y,
        series,
        ...(isProfile && { style: 'filled' }),
      });
    }),
  );
}
