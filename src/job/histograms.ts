import { type HistogramOptions, histogramsOf } from '../analysis/table-histograms.js';
import { tableFromBeam } from '../beam/to-table.js';
import type { Dataset } from '../sdds/model.js';
import { select } from '../sdds/select.js';
import { type InputOptions, withAnyInput } from './open-beam.js';

/** Gives `use` the histograms of any SDDS table, or of a beam in another format. */
export function withHistograms<T>(
  path: string,
  options: HistogramOptions & InputOptions,
  use: (histograms: Dataset) => Promise<T>,
): Promise<T> {
  return withAnyInput(path, options, async (input) => {
    if (input.table) {
      return use(histogramsOf(select(input.table, { pages: options.pages }), options));
    }
    const beam = input.beam();
    let isWeighted = false;
    for await (const page of beam.pages()) {
      isWeighted ||= page.isWeighted && options.weight === undefined;
    }
    if (isWeighted) options.notify?.(`${path}: particles are weighted by their charge`);
    return use(
      histogramsOf(tableFromBeam(beam, true), isWeighted ? { ...options, weight: 'q' } : options),
    );
  });
}
