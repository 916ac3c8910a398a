// Histograms of a beam's columns, and of expressions in them.
import { mapPages, type Pages, speciesOfBeam } from '../beam/beam.js';
import { columnDefinitionsOf, tableOfBeam, withWeightColumn } from '../beam/to-table.js';
import type { Notify } from '../errors.js';
import { withAssigned } from '../expression/assign.js';
import { type Expression, parseExpression } from '../expression/parse.js';
import { type ColumnDefinition, type Dataset, definitionNamed } from '../sdds/model.js';
import { wildcard } from '../text/wildcard.js';
import { type HistogramOptions, histogramsOf } from './histograms.js';

/** Whether a name or a wildcard finds one of the columns. */
export function isAmong(columns: readonly ColumnDefinition[], pattern: string): boolean {
  return (
    definitionNamed(columns, pattern) !== undefined ||
    columns.some(({ name }) => wildcard(pattern)(name))
  );
}

export async function beamHistograms(
  pages: Pages,
  options: HistogramOptions,
  notify: Notify,
): Promise<Dataset> {
  let [isWeighted, hasCharge] = [false, true];
  let columns: ColumnDefinition[] = [];
  for await (const page of pages) {
    if (columns.length === 0) columns = columnDefinitionsOf(page);
    isWeighted ||= page.isWeighted && options.weight === undefined;
    hasCharge &&= page.charge > 0 || !page.isWeighted;
  }
  if (isWeighted) {
    notify(`${pages.name}: particles are weighted by their ${hasCharge ? 'charge' : 'weight'}`);
  }
  const weightName = hasCharge ? 'q' : 'weight';
  const expressions = new Map<string, Expression>();
  // A column cannot be named by just any text, so an expression gives a number to its own.
  const named = (text: string): string => {
    if (isAmong(columns, text) || text === weightName) return text;
    const name = /^\w+$/.test(text) ? text : `Expression${expressions.size + 1}`;
    expressions.set(name, parseExpression(text));
    return name;
  };
  const own = {
    ...options,
    columns: options.columns?.map(named),
    pair: options.pair?.map(named),
    weight: isWeighted ? weightName : options.weight && named(options.weight),
  };
  const keepsOwn = !isWeighted && isAmong(columns, weightName);
  const table = await tableOfBeam(
    mapPages(pages, async (page) =>
      withAssigned(keepsOwn ? page : await withWeightColumn(page, hasCharge), expressions),
    ),
    notify,
  );
  return histogramsOf(table, own, (await speciesOfBeam(pages)).mass);
}
