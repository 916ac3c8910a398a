// Histograms of a file: of any table as it is, or of a beam.
import { beamHistograms, isAmong } from '../analysis/beam-histograms.js';
import { histogramLines } from '../analysis/histogram-text.js';
import { HISTOGRAM_OPTIONS, type HistogramOptions, histogramsOf } from '../analysis/histograms.js';
import { hasCoordinates } from '../beam/beam.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { openTableOrBeam } from '../formats/input.js';
import {
  deliverTable,
  TABLE_OPTIONS,
  type TableOptions,
  tableOutputOf,
  type TablePage,
} from '../formats/tables/write.js';
import { fileOf, type Input } from '../io/file-names.js';
import { checkOptions } from '../options/table.js';
import type { Dataset } from '../sdds/model.js';
import { withRun } from './execution.js';

const TEXT_BINS = 24;

/** Gives histograms of each page of any table or beam, or writes them to `output`. */
export async function histograms(
  input: Input,
  given: HistogramOptions & TableOptions & InputOptions = {},
): Promise<TablePage[]> {
  checkOptions(given, { ...HISTOGRAM_OPTIONS, ...TABLE_OPTIONS, ...INPUT_OPTIONS });
  const [path, output] = [fileOf(input), tableOutputOf(given)];
  const options = {
    ...given,
    bins: given.bins ?? (output?.format === 'table' ? TEXT_BINS : undefined),
  };
  const wanted = [options.columns, options.pair, options.weight].flatMap((names) => names ?? []);
  const hasUnits = [options.lower, options.upper].flat().some((limit) => typeof limit === 'string');
  const isTable = (table: Dataset): boolean =>
    !hasCoordinates(table) ||
    (!hasUnits && wanted.every((name) => isAmong(table.layout.columns, name)));

  return withRun(options, { outputs: output ? [output] : [] }, async (run) => {
    run.willRead(path);
    const subject = await openTableOrBeam(path, options, run, wanted, isTable);
    const table =
      'layout' in subject
        ? histogramsOf(subject, options)
        : await beamHistograms(subject, options, run.notify);
    return deliverTable(table, output, run.notify, (own) => histogramLines(own, options));
  });
}
