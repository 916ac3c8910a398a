// Chooses pages, columns and rows of a dataset.
import {
  counted,
  dataError,
  listed,
  quoted,
  suggestion,
  requireWhole,
  usageError,
} from '../errors.js';
import { wildcard } from '../text/wildcard.js';
import type { ColumnDefinition, Dataset, PageStream } from './model.js';
import { SPARSE_STATISTICS, thinned, type SparseStatistic } from './thin.js';

export interface Selection {
  /** Numbers from 1, as a list or as text such as `1,4-6,9-`. They come in the file's order. */
  pages?: string | readonly number[];
  /** Names or wildcards. Columns keep the file's order. */
  columns?: readonly string[];
  /** Every `interval`-th row from `offset` (from 0), or a statistic of each `interval` rows. */
  sparse?: { interval: number; offset?: number; statistic?: SparseStatistic };
  /** Applied before `sparse`. */
  lastRows?: number;
}

/** A part of a dataset. What is left out is passed by seeking where the encoding allows. */
export function select(dataset: Dataset, selection: Selection): Dataset {
  checkRowSelection(selection);
  const columns = selection.columns
    ? matchColumns(dataset, selection.columns)
    : dataset.layout.columns;
  return {
    name: dataset.name,
    layout: { ...dataset.layout, columns },
    async *pages() {
      for await (const page of choosePages(dataset.name, dataset.pages(), selection.pages)) {
        yield await selectRows(page, columns, selection);
      }
    },
  };
}

/** Every pattern must match some column. */
export function matchColumns(dataset: Dataset, patterns: readonly string[]): ColumnDefinition[] {
  const names = dataset.layout.columns.map(({ name }) => name);
  const tests = patterns.map(wildcard);
  const vain = patterns.find((_, i) => !names.some(tests[i]));
  if (vain !== undefined) {
    const hint = suggestion(vain, names) || `; its columns are ${listed(names)}`;
    throw dataError(dataset.name, `no column matches ${vain}${hint}`);
  }
  return dataset.layout.columns.filter(({ name }) => tests.some((test) => test(name)));
}

/** Reads no further than the last page that is wanted. */
export async function* choosePages<P extends { number: number }>(
  name: string,
  pages: AsyncIterable<P>,
  wanted: Selection['pages'],
): AsyncGenerator<P> {
  if (wanted === undefined) {
    yield* pages;
    return;
  }
  const ranges = pageRanges(wanted);
  const last = ranges.reduce((most, [, to]) => Math.max(most, to), 0);
  let count = 0;
  for await (const page of pages) {
    count = page.number;
    if (ranges.some(([from, to]) => count >= from && count <= to)) yield page;
    if (count >= last) return;
  }
  const absent = ranges.flat().find((number) => number > count && number < Infinity);
  if (absent) throw dataError(name, `there is no page ${absent}; it has ${counted(count, 'page')}`);
}

export function pageRanges(pages: string | readonly number[]): [number, number][] {
  const text = typeof pages === 'string' ? pages : pages.join(',');
  return text.split(',').map((part) => {
    const [, from, dash, to] = /^\s*(\d+)\s*(-)?\s*(\d+)?\s*$/.exec(part) ?? [];
    const range: [number, number] = [
      Number(from),
      Number(dash ? (to ?? Infinity) : to ? NaN : from),
    ];
    if (range[0] >= 1 && range[1] >= range[0]) return range;
    throw usageError(
      `pages are counted from 1 and given as 2, 2-5, 2- or 1,3, not as ${quoted(text)}`,
    );
  });
}

function checkRowSelection({ sparse, lastRows }: Selection): void {
  if (sparse?.interval !== undefined) requireWhole('the sparse interval', sparse.interval, 1);
  if (sparse?.offset !== undefined) requireWhole('the sparse offset', sparse.offset, 0);
  if (lastRows !== undefined) requireWhole('the number of last rows', lastRows, 0);
  if (sparse?.statistic && !SPARSE_STATISTICS.includes(sparse.statistic)) {
    throw usageError(`the sparse statistic must be one of ${listed(SPARSE_STATISTICS)}`);
  }
}

async function selectRows(
  page: PageStream,
  columns: ColumnDefinition[],
  { sparse, lastRows }: Selection,
): Promise<PageStream> {
  const { interval = 1, offset = 0, statistic } = sparse ?? {};
  const total = lastRows === undefined ? page.rowCount : await page.countRows();
  const first = Math.max((total ?? 0) - (lastRows ?? Infinity), 0) + offset;
  const kept = (rows: number): number =>
    Math[statistic ? 'floor' : 'ceil'](Math.max(rows - first, 0) / interval);
  return {
    number: page.number,
    parameters: page.parameters,
    arrays: page.arrays,
    rowCount: total === undefined ? undefined : kept(total),
    countRows: async () => kept(await page.countRows()),
    batches({ columns: names = columns.map(({ name }) => name), skip = 0 } = {}) {
      const batches = page.batches({ columns: names, skip: first + skip * interval });
      if (interval === 1) return batches;
      return thinned(
        batches,
        columns.filter(({ name }) => names.includes(name)),
        interval,
        statistic,
      );
    },
  };
}
