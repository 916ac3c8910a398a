// Histograms of a file: of any SDDS table as it is, or of a beam.
import { definitionNamed } from '../beam/beam.js';
import { COORDINATE_NAMES } from '../beam/particles.js';
import type { Run } from '../beam/run.js';
import { requireKnownOptions } from '../errors.js';
import { pathOf } from '../files/paths.js';
import type { Dataset } from '../sdds/model.js';
import { select } from '../sdds/select.js';
import type { Scalar } from '../sdds/values.js';
import { wholePage } from '../sdds/whole.js';
import { beamHistograms, HISTOGRAM_OPTION_NAMES, isAmong } from '../sinks/histograms.js';
import {
  beamOfFile,
  checkInputOptions,
  choosesParticles,
  INPUT_OPTION_NAMES,
  openFile,
  type InputOptions,
} from '../sources/file.js';
import { histogramsOf, type HistogramOptions } from '../tables/histograms.js';
import { withRun, type FileName } from './execution.js';

export interface HistogramPage {
  parameters: Record<string, Scalar>;
  columns: Record<string, Float64Array>;
}

/** One entry for each page of any SDDS table or beam. */
export async function histograms(
  input: FileName,
  options: HistogramOptions & InputOptions = {},
): Promise<HistogramPage[]> {
  requireKnownOptions(options, [...HISTOGRAM_OPTION_NAMES, ...INPUT_OPTION_NAMES]);
  return withRun(options, {}, async (run) =>
    pagesInMemory(await fileHistograms(pathOf(input), options, run)),
  );
}

export async function fileHistograms(
  path: string,
  options: HistogramOptions & InputOptions,
  run: Run,
): Promise<Dataset> {
  checkInputOptions(options);
  run.willRead(path);
  const file = run.keep(await openFile(path, options, run));
  const { table } = file;
  const wanted = [
    ...(options.columns ?? []),
    ...(options.pair ?? []),
    ...(options.weight === undefined ? [] : [options.weight]),
  ];
  if (table && !choosesParticles(options)) {
    const { columns } = table.layout;
    const isBeam = COORDINATE_NAMES.every((name) => definitionNamed(columns, name));
    if (!isBeam || wanted.every((name) => isAmong(columns, name))) {
      return histogramsOf(select(table, { pages: options.pages }), options);
    }
  }
  return beamHistograms(beamOfFile(file, options, run), options, run.notify);
}

export async function pagesInMemory(table: Dataset): Promise<HistogramPage[]> {
  const pages = [];
  for await (const page of table.pages()) {
    const { parameters, columns } = await wholePage(table, page);
    pages.push({ parameters, columns: columns as HistogramPage['columns'] });
  }
  return pages;
}
