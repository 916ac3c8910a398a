// The table of statistics, whose rows come in blocks, so that very many need little memory.
import { IDENTITY_COLUMNS, SLICE_COLUMNS, STATISTICS } from '../../beam/statistics.js';
import { suggestion, usageError } from '../../errors.js';
import {
  byName,
  type ColumnDefinition,
  type Dataset,
  layoutOf,
  type PageStream,
} from '../../sdds/model.js';
import { copyInto, newValues, toValues } from '../../sdds/values.js';
import { pageInMemory } from '../../sdds/whole.js';
import { wildcard } from '../../text/wildcard.js';
import { OPTIONAL_COLUMNS } from '../measures.js';

export type StatsCell = number | string;
export type Cells = Float64Array | string[];

/** Some rows, by column. Plain data, so that it can pass between threads. */
export interface StatsBlock {
  columns: ColumnDefinition[];
  cells: Cells[];
}

export interface StatsTable {
  columns: ColumnDefinition[];
  rowCount: number;
  /** Each has the table's columns. */
  blocks(): AsyncIterable<StatsBlock> | Iterable<StatsBlock>;
}

const OUR_ORDER = [
  ...IDENTITY_COLUMNS,
  ...SLICE_COLUMNS,
  ...STATISTICS,
  ...Object.values(OPTIONAL_COLUMNS).flat(),
].map(({ name }) => name);

/** False for a column that was an input's parameter. */
export function isOurColumn(name: string): boolean {
  return OUR_ORDER.includes(name);
}

export function rowCountOf({ cells }: StatsBlock): number {
  return cells[0]?.length ?? 0;
}

export function cellsNamed({ columns, cells }: StatsBlock, wanted: string): Cells | undefined {
  return cells[columns.findIndex(({ name }) => name === wanted)];
}

export function numbersNamed(block: StatsBlock, wanted: string): number[] {
  return Array.from<StatsCell, number>(cellsNamed(block, wanted) ?? [], Number);
}

export function rowsOf(block: StatsBlock): Record<string, StatsCell>[] {
  return Array.from({ length: rowCountOf(block) }, (_, row) =>
    byName(block.columns, (_, i) => block.cells[i][row]),
  );
}

export function missingCell({ type }: ColumnDefinition): StatsCell {
  return type === 'string' ? '' : NaN;
}

export function tableOfBlock(block: StatsBlock): StatsTable {
  return { columns: block.columns, rowCount: rowCountOf(block), blocks: () => [block] };
}

export function mapBlocks(
  table: StatsTable,
  change: (block: StatsBlock) => StatsBlock,
  columns = table.columns,
): StatsTable {
  return {
    columns,
    rowCount: table.rowCount,
    async *blocks() {
      for await (const block of table.blocks()) yield change(block);
    },
  };
}

/** The result does not depend on how the tables were grouped before. */
export function unitedColumns(all: readonly ColumnDefinition[]): ColumnDefinition[] {
  const union = new Map<string, ColumnDefinition>();
  for (const column of all) {
    const other = union.get(column.name) ?? column;
    const common = (key: 'units' | 'description'): string | undefined =>
      other[key] === column[key] ? column[key] : undefined;
    union.set(column.name, {
      name: column.name,
      type: other.type === column.type ? column.type : 'string',
      units: common('units'),
      description: common('description'),
    });
  }
  const rank = ({ name }: ColumnDefinition): number =>
    isOurColumn(name) ? OUR_ORDER.indexOf(name) : OUR_ORDER.length;
  return [...union.values()].sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
}

/** With just these columns. */
export function conformed(block: StatsBlock, columns: ColumnDefinition[]): StatsBlock {
  const cells = columns.map(({ name, type }) => {
    const own = cellsNamed(block, name) ?? new Float64Array(rowCountOf(block)).fill(NaN);
    return type !== 'string' || Array.isArray(own)
      ? own
      : Array.from(own, (cell) => (Number.isNaN(cell) ? '' : String(cell)));
  });
  return { columns, cells };
}

/** All rows in memory. */
export async function wholeBlock(table: StatsTable): Promise<StatsBlock> {
  const { columns, rowCount } = table;
  const cells = columns.map(
    ({ type }) => newValues(type === 'string' ? type : 'double', rowCount) as Cells,
  );
  let at = 0;
  for await (const block of table.blocks()) {
    block.cells.forEach((own, i) => copyInto(cells[i], at, own));
    at += rowCountOf(block);
  }
  return { columns, cells };
}

/** Over the rows on which a statistic is defined. A median needs them all in memory. */
export async function summaryOf(table: StatsTable): Promise<StatsTable> {
  const { mean, standardDeviation, min, median, max } = await import('simple-statistics');
  const measures = Object.entries({ mean, sd: standardDeviation, min, median, max });
  const whole = await wholeBlock(table);
  const columns = table.columns.filter(
    ({ name, type }) => type !== 'string' && !['Page', 'Bunch', 'Slice'].includes(name),
  );
  const cells = columns.map(({ name }) => {
    const values = numbersNamed(whole, name).filter(Number.isFinite);
    return Float64Array.from(measures, ([, measure]) =>
      values.length > 0 ? measure(values) : NaN,
    );
  });
  return tableOfBlock({
    columns: [
      {
        name: 'Summary',
        type: 'string',
        description: 'mean, sd (divided by N), min, median or max over all rows',
      },
      ...columns.map((column) => ({ ...column, type: 'double' as const })),
    ],
    cells: [measures.map(([name]) => name), ...cells],
  });
}

export function datasetOfTable(
  name: string,
  table: StatsTable,
  parameters: Record<string, string> = {},
): Dataset {
  const { columns, rowCount } = table;
  const page: PageStream = {
    ...pageInMemory(1, { parameters }),
    rowCount,
    countRows: () => Promise.resolve(rowCount),
    async *batches() {
      for await (const block of table.blocks()) {
        yield {
          rows: rowCountOf(block),
          columns: byName(columns, (column, i) =>
            toValues(column.type, block.cells[i], column.name),
          ),
        };
      }
    },
  };
  return {
    name,
    layout: layoutOf({
      columns,
      parameters: Object.keys(parameters).map((key) => ({ name: key, type: 'string' })),
    }),
    async *pages() {
      yield page;
    },
  };
}

/** The columns that match the wildcards, in their order. */
export function onlyColumns(table: StatsTable, patterns: readonly string[]): StatsTable {
  const names = table.columns.map(({ name }) => name);
  const indices = patterns.flatMap((pattern) => {
    const matches = names.filter(wildcard(pattern));
    if (matches.length === 0) {
      throw usageError(`no statistic matches ${pattern}${suggestion(pattern, names)}`);
    }
    return matches.map((name) => names.indexOf(name));
  });
  const chosen = [...new Set(indices)].map((i) => table.columns[i]);
  return mapBlocks(table, (block) => conformed(block, chosen), chosen);
}
