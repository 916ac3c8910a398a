// Chooses the picture that the options ask for: a density, slices or a spectrum.
import { spectrumOf } from '../analysis/spectrum.js';
import type { Pages } from '../beam/beam.js';
import { counted, type Notify, option, SddsBeamError, usageError } from '../errors.js';
import { basename } from '../io/file-names.js';
import { wholePage } from '../sdds/whole.js';
import { densityOf } from './binning.js';
import { inRow, SERIES_COLOURS } from './chart.js';
import { curvesSvg, type Series } from './curves.js';
import { densitySvg } from './density.js';
import type { PictureOptions, Subject } from './options.js';
import { pointsIn } from './points.js';
import { sliceCharts, slicesToDraw } from './slice-charts.js';
import { tableCurves } from './table-curves.js';

const PARTNERS = new Map(Object.entries({ x: 'xp', y: 'yp', t: 'p', z: 'delta', px: 'py' }));

/** As SVG. */
export async function pictureOf(
  subjects: readonly Subject[],
  options: PictureOptions,
  notify: Notify,
): Promise<string> {
  const { slices, omega, wavelength } = options;
  const tables = subjects.filter((subject) => 'layout' in subject);
  if (subjects.length > SERIES_COLOURS.length && tables.length < subjects.length) {
    throw usageError(
      `at most ${SERIES_COLOURS.length} beams can be told apart in one picture, not ${subjects.length}`,
    );
  }
  if (options.labels && options.labels.length !== subjects.length) {
    throw usageError(
      `there are ${counted(options.labels.length, 'label')} for ${counted(subjects.length, 'beam')}`,
    );
  }
  const labels = options.labels ?? labelsOf(subjects.map(({ name }) => name));
  const title = options.title ?? (subjects.length > 1 ? undefined : labels[0]);
  const isSpectrum = options.spectrum || omega !== undefined || wavelength !== undefined;
  if (isSpectrum && slices !== undefined) {
    throw usageError('a picture shows slices or a spectrum, not both');
  }
  if (!isSpectrum && slices === undefined) {
    const curves =
      tables.length === subjects.length && (await tableCurves(tables, labels, title, options));
    return curves || densityPicture(subjects, labels, title, options, notify);
  }
  const beams = subjects.map((subject) => {
    if ('layout' in subject) {
      throw new SddsBeamError(
        'not-a-beam',
        `${subject.name}: not a beam, so it has neither slices nor a spectrum`,
      );
    }
    return subject;
  });
  if (slices === undefined) return spectrumChart(beams, labels, title, options);
  const blocks = [];
  for (const beam of beams) {
    for await (const page of beam) {
      blocks.push(await slicesToDraw(page, slices, options.xRange, notify));
    }
  }
  return inRow(await sliceCharts(blocks, labels, options.y?.split(',')), title);
}

/** The three phase spaces of several beams, over each other. */
export async function overlaysOf(beams: readonly Pages[], notify: Notify): Promise<string> {
  const [labels, charts] = [labelsOf(beams.map(({ name }) => name)), [] as string[]];
  for (const x of ['x', 'y', 't']) {
    charts.push(await densityPicture(beams, labels, undefined, { x }, notify));
  }
  return inRow(charts, undefined);
}

async function densityPicture(
  subjects: readonly Subject[],
  labels: readonly string[],
  title: string | undefined,
  options: PictureOptions,
  notify: Notify,
): Promise<string> {
  const { x = 'x', y = PARTNERS.get(x), bins } = options;
  if (y === undefined) throw usageError(`give a column to plot against ${x}`);

  const density = await densityOf(
    subjects.map((subject) => () => pointsIn(subject, [x, y])),
    [options.xRange, options.yRange],
    bins,
  );
  for (const { place, outside, count } of density.layers) {
    if (outside > 0) {
      notify(
        `${place}: ${outside} of ${counted(count, 'particle')} lie outside the picture; ${option('xRange')} and ${option('yRange')} set its limits, and take "full"`,
      );
    }
  }
  const [{ page, count }] = density.layers;
  return densitySvg(density, {
    title,
    subtitle: subjects.length > 1 ? undefined : `page ${page}, ${counted(count, 'particle')}`,
    labels,
    isLog: options.log,
  });
}

async function spectrumChart(
  beams: readonly Pages[],
  labels: readonly string[],
  title: string | undefined,
  options: PictureOptions,
): Promise<string> {
  const series: Series[] = [];
  const across = options.omega === undefined ? 'wavelength' : 'omega';
  for (const [colour, beam] of beams.entries()) {
    const table = await spectrumOf(beam, options);
    for await (const page of table.pages()) {
      const { parameters, columns } = await wholePage(table, page);
      const [x, y] = [across, 'BunchingFactor'].map((name) => [...(columns[name] as Float64Array)]);
      const name = beams.length > 1 ? labels[colour] : 'beam';
      series.push(
        { name, colour, x, y },
        {
          name: `shot noise of ${parameters.Particles} particles`,
          colour,
          isDashed: true,
          x,
          y: x.map(() => Number(parameters.NoiseFloor)),
        },
      );
    }
  }
  const isLog = options.log || (options.omega ?? options.wavelength) === undefined;
  const x =
    across === 'omega'
      ? { label: 'ω', units: 'rad/s', isLog }
      : { label: 'wavelength', units: 'm', isLog };
  return curvesSvg({
    title,
    x,
    y: { label: 'bunching factor', isLog: true },
    series,
    isWide: true,
  });
}

/** The names without their folders, as far as that still tells them apart. */
function labelsOf(names: readonly string[]): string[] {
  const isDistinct = (labels: readonly string[]): boolean => new Set(labels).size === labels.length;
  return (
    [names.map((name) => basename(name)), [...names]].find(isDistinct) ??
    names.map((name, i) => `${i + 1}: ${basename(name)}`)
  );
}
