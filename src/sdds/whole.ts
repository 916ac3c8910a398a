// Whole pages in memory, and computed pages as a dataset.
import { Collector } from './collector.js';
import {
  byName,
  layoutOf,
  type ColumnDefinition,
  type Dataset,
  type Layout,
  type PageStream,
  type SddsArray,
} from './model.js';
import { partOf, type Scalar, type Values } from './values.js';

/** A page in memory. */
export interface Page {
  parameters: Record<string, Scalar>;
  arrays: Record<string, SddsArray>;
  columns: Record<string, Values>;
}

export async function wholePage(
  dataset: Dataset,
  page: PageStream,
  columns: readonly ColumnDefinition[] = dataset.layout.columns,
): Promise<Page> {
  const place = `${dataset.name}, page ${page.number}`;
  const collectors = columns.map(({ type }) => new Collector(type, place, page.rowCount));
  for await (const batch of page.batches({ columns: columns.map(({ name }) => name) })) {
    columns.forEach(({ name }, i) => collectors[i].add(batch.columns[name]));
  }
  const { parameters, arrays } = page;
  return { parameters, arrays, columns: byName(columns, (_, i) => collectors[i].values) };
}

/** Computed pages as a dataset, so that they can go wherever a file's pages can. */
export function datasetOf(
  name: string,
  layout: Partial<Layout>,
  pages: () => AsyncIterable<Partial<Page>> | Iterable<Partial<Page>>,
): Dataset {
  return {
    name,
    layout: layoutOf(layout),
    async *pages() {
      let number = 0;
      for await (const page of pages()) yield pageInMemory(++number, page);
    },
  };
}

export function pageInMemory(
  number: number,
  { parameters = {}, arrays = {}, columns = {} }: Partial<Page>,
): PageStream {
  const rowCount = Object.values(columns)[0]?.length ?? 0;
  return {
    number,
    parameters,
    arrays,
    rowCount,
    countRows: () => Promise.resolve(rowCount),
    async *batches({ skip = 0 } = {}) {
      if (skip >= rowCount) return;
      const rest = Object.entries(columns).map(([key, all]) => [key, partOf(all, skip, rowCount)]);
      yield { rows: rowCount - skip, columns: Object.fromEntries(rest) as Page['columns'] };
    },
  };
}
