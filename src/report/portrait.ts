import { analyse } from '../analysis/analyse.js';
import { Bins } from '../analysis/bins.js';
import { Histogram } from '../analysis/histogram.js';
import { cellsNamed } from '../analysis/stats-table.js';
import type { Beam, BeamPage } from '../beam/beam.js';
import { COORDINATES, P, T, X, XP, Y, YP } from '../beam/particles.js';
import { type Survey, survey } from '../beam/survey.js';
import { ALWAYS_MICROMETRES } from '../text/display-units.js';
import { curvesSvg } from './curves.js';
import { type Density, densityBins, densitySvg } from './density.js';

const VIEWS = [
  { title: 'Horizontal phase space', pair: [X, XP] },
  { title: 'Vertical phase space', pair: [Y, YP] },
  { title: 'Transverse profile', pair: [X, Y] },
  { title: 'Longitudinal phase space', pair: [T, P] },
];
/** A slice with fewer particles has no emittance worth showing. */
const LEAST_IN_SLICE = 10;

/** Of pairs of coordinates, in one pass after the survey. */
export async function densitiesOf(
  page: BeamPage,
  { shape, ranges }: Survey,
  pairs: number[][],
  bins = densityBins(shape.count),
): Promise<Density[]> {
  const histograms = pairs.map((pair) => new Histogram(pair.map((i) => new Bins(bins, ranges[i]))));
  for await (const { coordinates, count, weight } of page.batches(false)) {
    histograms.forEach((histogram, k) =>
      histogram.add(
        pairs[k].map((i) => coordinates[i]),
        count,
        weight,
      ),
    );
  }
  return histograms.map((histogram, k) => ({
    histogram,
    axes: pairs[k].map((i) => COORDINATES[i]),
    mass: page.species.mass,
    meanTime: shape.mean[T],
  }));
}

/** The pictures of one page, as SVG. An empty page has none. */
export async function portraitOf(
  beam: Beam,
  page: BeamPage,
): Promise<{ densities: string[]; slices: string[] }> {
  const surveyed = await survey(page.batches(false), true);
  if (surveyed.shape.count === 0) return { densities: [], slices: [] };
  const densities = await densitiesOf(
    page,
    surveyed,
    VIEWS.map(({ pair }) => pair),
  );
  return {
    densities: await Promise.all(
      densities.map((density, i) => densitySvg(density, VIEWS[i].title)),
    ),
    slices: await sliceCharts(beam, page, surveyed),
  };
}

async function sliceCharts(beam: Beam, page: BeamPage, { shape }: Survey): Promise<string[]> {
  const slices = shape.count < 5000 ? 20 : 50;
  const alone = {
    ...beam,
    async *pages() {
      yield page;
    },
  };
  const table = await analyse(alone, beam.name, { slices }, () => {});
  const column = (name: string): number[] => cellsNamed(table, name) as number[];
  const counts = column('Particles');
  const trusted = (name: string): number[] =>
    column(name).map((value, i) => (counts[i] < LEAST_IN_SLICE ? NaN : value));
  const x = { label: 't − ⟨t⟩', values: column('tSlice'), origin: shape.mean[T] };
  const profile = column('Current').some(Number.isFinite)
    ? {
        title: 'Current',
        y: { label: 'I', units: 'A', fromZero: true },
        series: { I: column('Current') },
      }
    : {
        title: 'Profile (the current is unknown)',
        y: { label: 'particles per slice', fromZero: true },
        series: { I: counts },
      };
  return Promise.all([
    curvesSvg({ ...profile, x, isFilled: true }),
    curvesSvg({
      title: 'Slice emittance',
      x,
      y: { label: 'normalized ε', units: ALWAYS_MICROMETRES, fromZero: true },
      series: { x: trusted('enx'), y: trusted('eny') },
    }),
    curvesSvg({
      title: 'Slice energy spread',
      x,
      y: { label: 'rms E', units: 'MeV', fromZero: true },
      series: { E: trusted('SE') },
    }),
  ]);
}
