// Numeric columns of an SDDS file, in memory.
import type { ColumnDefinition, Dataset, PageStream } from '../sdds/model.js';
import { withSdds } from '../sdds/on-disk.js';
import { asDoubles } from '../sdds/values.js';
import { wholePage } from '../sdds/whole.js';
import { numericColumns } from './histograms.js';

/** One numeric column of a file, page by page. */
export function readColumn(path: string, name: string): Promise<Float64Array[]> {
  return withSdds(path, async (file) => {
    const column = numericColumns(file, name).slice(0, 1);
    const pages = [];
    for await (const page of file.pages()) pages.push(...(await doublesOf(file, page, column)));
    return pages;
  });
}

export async function doublesOf(
  file: Dataset,
  page: PageStream,
  definitions: ColumnDefinition[],
): Promise<Float64Array[]> {
  const { columns } = await wholePage(file, page, definitions);
  return definitions.map(({ name }) =>
    asDoubles(columns[name], new Float64Array(columns[name].length)),
  );
}
