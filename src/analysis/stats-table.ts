import { byName, type ColumnDefinition, type Dataset } from '../sdds/model.js';
import { toValues } from '../sdds/values.js';
import { datasetOf } from '../sdds/whole.js';
import { IDENTITY_COLUMNS, SLICE_COLUMNS, STATISTICS, WIDTHS } from './statistics.js';

export type Cell = number | string;

/** Plain data, so that it can pass between threads. It is held by column, which is compact. */
export interface StatsTable {
  columns: ColumnDefinition[];
  cells: Cell[][];
}

const OUR_ORDER = [...IDENTITY_COLUMNS, ...SLICE_COLUMNS, ...STATISTICS, ...WIDTHS].map(
  ({ name }) => name,
);

/** False for a column that was an input's parameter. */
export function isOurColumn(name: string): boolean {
  return OUR_ORDER.includes(name);
}

export function rowCountOf({ cells }: StatsTable): number {
  return cells[0]?.length ?? 0;
}

export function cellsNamed({ columns, cells }: StatsTable, wanted: string): Cell[] | undefined {
  return cells[columns.findIndex(({ name }) => name === wanted)];
}

export function rowsOf(table: StatsTable): Record<string, Cell>[] {
  return Array.from({ length: rowCountOf(table) }, (_, row) =>
    byName(table.columns, (_, i) => table.cells[i][row]),
  );
}

export function missingCell({ type }: ColumnDefinition): Cell {
  return type === 'string' ? '' : NaN;
}

/** One table below another. The result does not depend on how the tables were grouped before. */
export function joinTables(tables: readonly StatsTable[]): StatsTable {
  const union = new Map<string, ColumnDefinition>();
  for (const column of tables.flatMap(({ columns }) => columns)) {
    const other = union.get(column.name) ?? column;
    const common = (key: 'units' | 'description'): string | undefined =>
      other[key] === column[key] ? column[key] : undefined;
    const type = other.type === column.type ? column.type : 'string';
    union.set(column.name, {
      name: column.name,
      type,
      units: common('units'),
      description: common('description'),
    });
  }
  const rank = ({ name }: ColumnDefinition): number =>
    isOurColumn(name) ? OUR_ORDER.indexOf(name) : OUR_ORDER.length;
  const columns = [...union.values()].sort(
    (a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1),
  );
  const asText = (cell: Cell): string => (Number.isNaN(cell) ? '' : String(cell));
  const cells = columns.map((column) => {
    const parts = tables.map(
      (table) =>
        cellsNamed(table, column.name) ?? Array<Cell>(rowCountOf(table)).fill(missingCell(column)),
    );
    const all = parts.length === 1 ? parts[0] : parts.flat();
    return column.type === 'string' ? all.map(asText) : all;
  });
  return { columns, cells };
}

/** Over the rows on which a statistic is defined. */
export async function summaryOf(table: StatsTable): Promise<StatsTable> {
  const { mean, standardDeviation, min, median, max } = await import('simple-statistics');
  const measures = Object.entries({ mean, sd: standardDeviation, min, median, max });
  const columns = table.columns.filter(
    ({ name, type }) => type !== 'string' && !['Page', 'Bunch', 'Slice'].includes(name),
  );
  const cells = columns.map(({ name }) => {
    const values = (cellsNamed(table, name) as number[]).filter(Number.isFinite);
    return measures.map(([, measure]) => (values.length > 0 ? measure(values) : NaN));
  });
  return {
    columns: [
      {
        name: 'Summary',
        type: 'string',
        description: 'mean, sd (divided by N), min, median or max over all rows',
      },
      ...columns.map((column) => ({ ...column, type: 'double' as const })),
    ],
    cells: [measures.map(([name]) => name), ...cells],
  };
}

export function datasetOfTable(
  name: string,
  { columns, cells }: StatsTable,
  parameters: Record<string, string> = {},
): Dataset {
  const layout = {
    columns,
    parameters: Object.keys(parameters).map((key) => ({ name: key, type: 'string' as const })),
  };
  return datasetOf(name, layout, () => [
    {
      parameters,
      columns: byName(columns, (column, i) => toValues(column.type, cells[i], column.name)),
    },
  ]);
}
