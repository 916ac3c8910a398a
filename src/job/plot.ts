import { basename } from 'node:path';
import { requireBinCount } from '../analysis/bins.js';
import { TableCounter } from '../analysis/table-histograms.js';
import { COORDINATES } from '../beam/particles.js';
import { survey } from '../beam/survey.js';
import { tableFromBeam } from '../beam/to-table.js';
import { counted, dataError, hasCode, usageError } from '../errors.js';
import { writeWhole } from '../files/output.js';
import { type Density, densityBins, densitySvg } from '../report/density.js';
import { densitiesOf } from '../report/portrait.js';
import { select } from '../sdds/select.js';
import { type Input, type InputOptions, particlesOnly, withAnyInput } from './open-beam.js';
import { requireApart } from './outputs.js';

export interface PlotOptions extends Omit<InputOptions, 'pages'> {
  /** Any two numeric columns. By default x and xp. */
  x?: string;
  y?: string;
  /** From 1. */
  page?: number;
  /** Along each axis. */
  bins?: number;
  title?: string;
}

const PARTNERS = new Map(Object.entries({ x: 'xp', y: 'yp', t: 'p' }));
const MOST_PLOT_BINS = 1000;

/** Writes a density with its projections, as SVG or PNG by the output's extension. */
export async function writePlot(
  input: string,
  output: string,
  options: PlotOptions,
): Promise<void> {
  const isPng = /\.png$/i.test(output);
  if (!isPng && !/^-$|\.svg$/i.test(output)) {
    throw usageError(`${output}: a plot's name must end in .svg or .png`);
  }
  requireApart(output, [input]);
  const { x = 'x', y = PARTNERS.get(x), page = 1, bins, title = basename(input) } = options;
  if (y === undefined) throw usageError(`give a column to plot against ${x}`);
  if (bins !== undefined) requireBinCount(bins, MOST_PLOT_BINS);
  const { density, count } = await withAnyInput(input, { ...options, pages: [page] }, (opened) =>
    densityOf(opened, [x, y], page, bins),
  );
  if (count === 0) throw dataError(`${input}, page ${page}`, 'there are no particles to plot');
  const svg = await densitySvg(density, title, `page ${page}, ${counted(count, 'particle')}`);
  await writeWhole(output, isPng ? await (await import('../report/png.js')).pngOf(svg) : svg);
}

/** A beam's coordinates are shown in converted units. Other columns are shown as they are. */
async function densityOf(
  input: Input,
  pair: string[],
  number: number,
  bins: number | undefined,
): Promise<{ density: Density; count: number }> {
  const indices = pair.map((wanted) => COORDINATES.findIndex(({ name }) => name === wanted));
  try {
    for await (const page of indices.includes(-1) ? [] : particlesOnly(input.beam()).pages()) {
      const surveyed = await survey(page.batches(false), true);
      return {
        density: (await densitiesOf(page, surveyed, [indices], bins))[0],
        count: surveyed.shape.count,
      };
    }
  } catch (error) {
    const hasPair = pair.every((wanted) =>
      input.table?.layout.columns.some(({ name }) => name === wanted),
    );
    if (!hasCode(error, 'not-a-beam') || !hasPair) throw error;
  }
  const table = input.table
    ? select(input.table, { pages: [number] })
    : tableFromBeam(input.beam(), true);
  for await (const page of table.pages()) {
    const count = await page.countRows();
    const counter = new TableCounter(table, { pair, bins: bins ?? densityBins(count) });
    return {
      density: { histogram: (await counter.count(page))[0], axes: counter.groups[0] },
      count,
    };
  }
  throw dataError(table.name, `there is no page ${number}`);
}
