import type { ByteSink } from '../../io/bytes.js';
import type { ColumnDefinition, Dataset, PageStream } from '../../sdds/model.js';
import type { TextColumn } from '../../text/write-rows.js';
import { TextWriter } from './text-out.js';

/** A column that has one value on each page. */
export interface PageColumn extends Pick<ColumnDefinition, 'name' | 'units'> {
  valueOn(page: PageStream): string | number | Promise<string | number>;
}

/** Any table. A page column whose name is taken is left out. */
export async function writeCsv(
  sink: ByteSink,
  table: Dataset,
  pageColumns: PageColumn[] = [],
): Promise<void> {
  const { columns } = table.layout;
  const extras = pageColumns.filter(
    (extra) => !columns.some(({ name }) => name.toLowerCase() === extra.name.toLowerCase()),
  );
  const out = new TextWriter(sink, ',');
  out.lines(
    [...columns, ...extras]
      .map(({ name, units }) => csvText(units ? `${name} [${units}]` : name))
      .join(','),
  );
  for await (const page of table.pages()) {
    const constants: TextColumn[] = [];
    for (const extra of extras) {
      const value = await extra.valueOn(page);
      const text = typeof value === 'string' ? csvText(value) : String(value);
      constants.push(() => text);
    }
    for await (const batch of page.batches()) {
      const cells = columns.map(({ name }): TextColumn => {
        const values = batch.columns[name];
        return Array.isArray(values) ? (row) => csvText(values[row]) : values;
      });
      await out.rows([...cells, ...constants], batch.rows);
    }
  }
  await out.finish();
}

/** An apostrophe keeps a spreadsheet from running the text as a formula. */
function csvText(text: string): string {
  const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^[ #!]| $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
