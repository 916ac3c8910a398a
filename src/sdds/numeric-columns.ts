// The numeric columns of a table, by name and in memory.
import { dataError } from '../errors.js';
import type { FileRef } from '../io/file-names.js';
import { withSdds } from './files.js';
import { type ColumnDefinition, type Dataset, matchName, type PageStream } from './model.js';
import { matchColumns } from './select.js';
import { asDoubles, isText } from './values.js';
import { wholePage } from './whole.js';

/** One numeric column of a file, page by page. */
export function readColumn(path: FileRef, name: string): Promise<Float64Array[]> {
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

/** A wildcard passes over columns of text. */
export function numericColumns(table: Dataset, pattern: string): ColumnDefinition[] {
  const names = table.layout.columns.map(({ name }) => name);
  const columns = matchColumns(table, [matchName(names, pattern) ?? pattern]).filter(
    ({ type }) => !isText(type),
  );
  if (columns.length === 0) {
    throw dataError(table.name, `the column ${pattern} holds text, not numbers`);
  }
  return columns;
}
