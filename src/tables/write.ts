// Writes any table as SDDS, CSV or JSON.
import { definitionNamed } from '../beam/beam.js';
import { COORDINATE_NAMES } from '../beam/particles.js';
import { unitFactor } from '../beam/units.js';
import { dataError, listed, type Notify } from '../errors.js';
import { requireFittingName } from '../files/output-name.js';
import { withOutputs, type Output } from '../files/output.js';
import { csvPageColumns, CsvWriter, type PageColumn } from '../formats/csv/write.js';
import { TextWriter } from '../formats/text/writer.js';
import { extensionOf } from '../io/compression-kind.js';
import { OutputBuffer } from '../io/output-buffer.js';
import { encodeDataset } from '../sdds/encode/encode.js';
import { SddsEncoder } from '../sdds/encode/writer.js';
import type { Dataset, Layout, PageStream } from '../sdds/model.js';
import { wholePage } from '../sdds/whole.js';

const TABLE_FORMATS = ['sdds', 'csv', 'json'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export interface TableWriter {
  write(page: PageStream): Promise<void>;
  finish(): Promise<void>;
}

/** By the extension, and SDDS for one that we do not know. */
export function tableFormatOf(path: string): TableFormat {
  requireFittingName(path, TABLE_FORMATS, 'a table as SDDS, CSV or JSON');
  return TABLE_FORMATS.find((format) => format === extensionOf(path)) ?? 'sdds';
}

export function writeTable(
  path: string,
  table: Dataset,
  format = tableFormatOf(path),
  notify: Notify = () => {},
): Promise<void> {
  return withOutputs(
    [path],
    (output) => {
      if (format === 'sdds') return encodeDataset(output, table);
      return format === 'csv' ? writeTableAsCsv(table, output, notify) : writeJson(table, output);
    },
    notify,
  );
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
async function writeTableAsCsv(table: Dataset, output: Output, notify: Notify): Promise<void> {
  const { parameters, arrays, columns } = table.layout;
  if (columns.length + parameters.length === 0) {
    throw dataError(table.name, 'it has neither columns nor parameters to write as CSV');
  }
  const stated = COORDINATE_NAMES.every((name) => columns.some((column) => column.name === name))
    ? definitionNamed(parameters, 'Charge')
    : undefined;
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
  const writer = new CsvWriter(output, columns, pageColumns);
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
