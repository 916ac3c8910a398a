// Writes any table as SDDS, CSV, JSON or readable text.
import { hasCoordinates } from '../../beam/beam.js';
import { unitFactor } from '../../beam/units.js';
import { dataError, listed, type Notify } from '../../errors.js';
import { extensionOf } from '../../io/compression-kind.js';
import { fileOf, type FileRef } from '../../io/file-names.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { requireFittingName } from '../../io/output-name.js';
import { type Output, withOutputs, writeLines } from '../../io/output.js';
import type { OptionsOf, OptionTable } from '../../options/table.js';
import { encodeDataset } from '../../sdds/encode/encode.js';
import { SddsEncoder } from '../../sdds/encode/writer.js';
import { type Dataset, definitionNamed, type Layout, type PageStream } from '../../sdds/model.js';
import type { Scalar } from '../../sdds/values.js';
import { wholePage } from '../../sdds/whole.js';
import { csvPageColumns, CsvWriter, type PageColumn } from '../csv/write.js';
import { TextWriter } from '../text/writer.js';

const FILE_FORMATS = ['sdds', 'csv', 'json'] as const;

export const TABLE_OPTIONS = {
  output: {
    type: 'output',
    alias: 'o',
    help: 'SDDS, or .csv or .json; without it, the result is printed or returned',
  },
  format: {
    type: 'choice',
    choices: ['table', ...FILE_FORMATS],
    help: 'The kind of output, whatever it is named; a table is for people',
  },
  bareNames: { type: 'flag', help: 'Leave the units out of the header of a CSV table, for pandas' },
} as const satisfies OptionTable;

export type TableOptions = OptionsOf<typeof TABLE_OPTIONS>;

/** Where a table goes, and how. */
export interface TableOutput {
  path: FileRef;
  format: NonNullable<TableOptions['format']>;
  bareNames?: boolean | undefined;
}

/** One page of a table, in memory. */
export interface TablePage {
  parameters: Record<string, Scalar>;
  columns: Record<string, Float64Array>;
}

export interface TableWriter {
  write(page: PageStream): Promise<void>;
  finish(): Promise<void>;
}

/** Without a format, the extension decides, and one that we do not know means SDDS. */
export function tableOutputOf({
  output,
  format,
  bareNames,
}: TableOptions): TableOutput | undefined {
  if (output === undefined) return undefined;
  const path = fileOf(output);
  requireFittingName(path, FILE_FORMATS, 'a table as SDDS, CSV or JSON');
  return {
    path,
    format: format ?? FILE_FORMATS.find((name) => name === extensionOf(path)) ?? 'sdds',
    bareNames,
  };
}

/** Writes a table and returns no pages or, without an output, returns them all. */
export async function deliverTable(
  table: Dataset,
  output: TableOutput | undefined,
  notify: Notify,
  readable: (table: Dataset) => AsyncIterable<string[]>,
): Promise<TablePage[]> {
  if (!output) return pagesInMemory(table);
  await (output.format === 'table'
    ? writeLines(output.path, readable(table), notify)
    : writeTable(table, output, notify));
  return [];
}

export async function pagesInMemory(table: Dataset): Promise<TablePage[]> {
  const pages = [];
  for await (const page of table.pages()) {
    const { parameters, columns } = await wholePage(table, page);
    pages.push({ parameters, columns: columns as TablePage['columns'] });
  }
  return pages;
}

export function writeTable(
  table: Dataset,
  { path, format, bareNames }: TableOutput,
  notify: Notify,
): Promise<void> {
  const write = (output: Output): Promise<void> => {
    if (format === 'sdds') return encodeDataset(output, table);
    return format === 'csv'
      ? writeTableAsCsv(table, output, notify, bareNames)
      : writeJson(table, output);
  };
  return withOutputs([path], write, notify);
}

/** For pages that come one by one: SDDS, or CSV by the output's name. */
export function tableWriter(output: Output, layout: Partial<Layout>): TableWriter {
  if (extensionOf(output.name) === 'csv') {
    return new CsvWriter(output, layout.columns ?? [], csvPageColumns(false, Infinity));
  }
  const encoder = new SddsEncoder(new OutputBuffer(output), layout).writeHeader();
  return {
    async write(page) {
      await encoder.startPage(page);
      for await (const { columns } of page.batches()) await encoder.writeRows(columns);
    },
    finish: () => encoder.finish(),
  };
}

/** A list of pages, each with its parameters and its columns. NaN becomes null. */
async function writeJson(table: Dataset, output: Output): Promise<void> {
  const out = new TextWriter(output);
  const plain = (_: string, value: unknown): unknown =>
    typeof value === 'bigint'
      ? Number(value)
      : ArrayBuffer.isView(value)
        ? [...(value as Float64Array)]
        : value;
  let lead = '[';
  for await (const page of table.pages()) {
    const { parameters, columns } = await wholePage(table, page);
    await out.line(`${lead}${JSON.stringify({ parameters, columns }, plain)}`);
    lead = ',';
  }
  out.lines(lead === '[' ? '[]' : ']');
  await out.finish();
}

/** Every column. A beam's charge goes along as the column `q`. Parameters alone give a row for each page. */
async function writeTableAsCsv(
  table: Dataset,
  output: Output,
  notify: Notify,
  bareNames = false,
): Promise<void> {
  const { parameters, arrays, columns } = table.layout;
  if (columns.length + parameters.length === 0) {
    throw dataError(table.name, 'it has neither columns nor parameters to write as CSV');
  }
  const stated = hasCoordinates(table) ? definitionNamed(parameters, 'Charge') : undefined;
  const chargeOn = (page: PageStream): number =>
    (stated && Math.abs(Number(page.parameters[stated.name]))) || 0;
  let [pageCount, hasCharge] = [0, false];
  for await (const page of table.pages()) {
    pageCount++;
    hasCharge ||= chargeOn(page) > 0;
  }
  const charge: PageColumn = {
    name: 'q',
    units: 'C',
    valueOn: async (page) =>
      (unitFactor('charge', stated?.units, NaN, `${table.name}: Charge`, notify) * chargeOn(page)) /
      (await page.countRows()),
  };
  const pageColumns =
    columns.length === 0
      ? parameters.map(({ name, units }): PageColumn => ({
          name,
          units,
          valueOn: (page) => page.parameters[name],
        }))
      : [
          ...(hasCharge ? [charge] : []),
          ...csvPageColumns(
            parameters.some(({ name }) => name === 'Species'),
            pageCount,
          ),
        ];
  const writer = new CsvWriter(output, columns, pageColumns, bareNames);
  for await (const page of table.pages()) await writer.write(page);
  await writer.finish();
  const carried = [...pageColumns.map(({ name }) => name), hasCharge && stated?.name];
  const lost = [...parameters, ...arrays]
    .map(({ name }) => name)
    .filter((name) => !carried.includes(name));
  if (lost.length > 0) {
    notify(`${output.name}: CSV cannot hold the parameters or arrays ${listed(lost, 8)}`);
  }
}
