// The pictures and figures of one page, for the report.
import { withoutNoise } from '../analysis/statistics/noise.js';
import { analysePage } from '../analysis/statistics/rows.js';
import { numbersNamed, type StatsBlock } from '../analysis/statistics/table.js';
import { filtered } from '../beam/basic-operations.js';
import type { BeamPage } from '../beam/beam.js';
import { isTrain, keepBunch } from '../beam/bunches.js';
import { COORDINATE_NAMES, T } from '../beam/particles.js';
import { densitiesOf } from './binning.js';
import { curvesSvg, type Series } from './curves.js';
import { densitySvg } from './density.js';
import { pointsOfPage, surveyAxes, surveyOf } from './points.js';
import { sliceCharts, slicesWithin } from './slice-charts.js';

const VIEWS = [
  { title: 'Horizontal phase space', names: ['x', 'xp'] },
  { title: 'Vertical phase space', names: ['y', 'yp'] },
  { title: 'Transverse profile', names: ['x', 'y'] },
  { title: 'Longitudinal phase space', names: ['t', 'p'] },
];

/** Pictures are SVG. Of a train, all but `train` are of its first bunch. */
export interface PageOverview {
  /** One row. */
  figures: StatsBlock;
  densities: string[];
  slices: string[];
  train?: { bunches: StatsBlock; charts: string[] };
}

export async function pageOverview(page: BeamPage): Promise<PageOverview> {
  if (!(await isTrain(page))) return bunchOverview(page);
  const bunches = withoutNoise(await analysePage(page, { per: 'bunch' }));
  const first = await filtered(
    page,
    keepBunch({ wanted: numbersNamed(bunches, 'Bunch')[0], slots: page.idSlots }),
  );
  const overview = await bunchOverview(first);
  return {
    ...overview,
    figures: withoutNoise(await analysePage(first, { per: 'bunch' })),
    train: { bunches, charts: await trainCharts(bunches, page.charge > 0) },
  };
}

/** An empty page has no pictures. */
async function bunchOverview(page: BeamPage): Promise<PageOverview> {
  page.particles.measureInPassing(await surveyOf(page));
  const [figures, count] = [
    withoutNoise(await analysePage(page, {})),
    await page.particles.count(),
  ];
  if (count === 0) return { figures, densities: [], slices: [] };
  const points = await pointsOfPage(page, COORDINATE_NAMES);
  const surveys = await surveyAxes(points);
  const views = await densitiesOf(
    points,
    surveys,
    VIEWS.map(({ names }) => names.map((name) => COORDINATE_NAMES.indexOf(name))),
  );
  const { min: lower, max: upper } = surveys[T].range;
  const sliced = await slicesWithin(
    page,
    count < 5000 ? 20 : 50,
    { lower, upper },
    views[3].layers[0].profiles[0],
  );
  const densities = [];
  for (const [i, { title }] of VIEWS.entries()) {
    densities.push(await densitySvg(views[i], { title }));
  }
  return {
    figures,
    densities,
    slices: await sliceCharts([sliced], []),
  };
}

function trainCharts(bunches: StatsBlock, hasCharge: boolean): Promise<string[]> {
  const times = numbersNamed(bunches, 'Ct');
  const x = times.map((time) => time - times[0]);
  const series = (...names: string[]): Series[] =>
    names.map((name, colour) => ({
      name: name.slice(-1),
      colour,
      x,
      y: numbersNamed(bunches, name),
    }));
  const across = { label: 't after the first bunch', units: 's' };
  return Promise.all([
    curvesSvg({
      title: 'Fill pattern',
      x: across,
      y: { label: hasCharge ? 'charge' : 'particles', units: hasCharge ? 'C' : '', fromZero: true },
      series: series(hasCharge ? 'Q' : 'Particles'),
      style: 'stems',
    }),
    curvesSvg({
      title: 'Centroid of each bunch',
      x: across,
      y: { label: 'mean', units: 'm' },
      series: series('Cx', 'Cy'),
    }),
    curvesSvg({
      title: 'Energy of each bunch',
      x: across,
      y: { label: 'mean E', units: 'MeV' },
      series: series('Eaverage'),
    }),
  ]);
}
