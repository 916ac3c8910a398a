// Writes any table as CSV.
import type { Output } from '../../io/output.js';
import type { ColumnDefinition, PageStream } from '../../sdds/model.js';
import type { Scalar } from '../../sdds/values.js';
import { printable } from '../../text/utf8.js';
import type { TextColumn } from '../../text/write-rows.js';
import { numberText } from '../../wasm/callbacks.js';
import { TextWriter } from '../text/writer.js';

/** A column that has one value on each page. */
export interface PageColumn extends Pick<ColumnDefinition, 'name' | 'units'> {
  valueOn(page: PageStream): Scalar | Promise<Scalar>;
}

/** What a table's rows must carry along, since CSV has no parameters. */
export function csvPageColumns(namesSpecies: boolean, pageCount: number): PageColumn[] {
  const species: PageColumn = {
    name: 'Species',
    valueOn: (page) => String(page.parameters.Species),
  };
  let last = 0;
  // The pages of a scan or of several inputs may repeat their numbers.
  const number: PageColumn = {
    name: 'Page',
    valueOn: (page) => (last = Math.max(last + 1, page.number)),
  };
  return [...(namesSpecies ? [species] : []), ...(pageCount > 1 ? [number] : [])];
}

export class CsvWriter {
  private readonly out: TextWriter;
  private readonly pageColumns: PageColumn[];
  private readonly isForTerminal: boolean;

  /** A page column whose name is taken is left out. With no other columns, a page is one row. */
  constructor(
    output: Output,
    private readonly columns: readonly ColumnDefinition[],
    pageColumns: PageColumn[],
    bareNames = false,
  ) {
    this.pageColumns = pageColumns.filter(
      (extra) => !columns.some(({ name }) => name.toLowerCase() === extra.name.toLowerCase()),
    );
    this.isForTerminal = output.isTerminal ?? false;
    this.out = new TextWriter(output, ',');
    this.out.lines(
      [...columns, ...this.pageColumns]
        .map(({ name, units }) =>
          this.cell(
            (units && !bareNames ? `${name} [${units}]` : name).replace(
              /[\p{Cc}\u2028\u2029]/gu,
              ' ',
            ),
          ),
        )
        .join(','),
    );
  }

  async write(page: PageStream): Promise<void> {
    const constants: TextColumn[] = [];
    for (const column of this.pageColumns) {
      const value = await column.valueOn(page);
      const text =
        typeof value === 'string'
          ? this.cell(value)
          : typeof value === 'number'
            ? numberText(value)
            : String(value);
      constants.push(() => text);
    }
    if (this.columns.length === 0) return this.out.rows(constants, 1);
    for await (const batch of page.batches()) {
      const cells = this.columns.map(({ name }): TextColumn => {
        const values = batch.columns[name];
        return Array.isArray(values) ? (row) => this.cell(values[row]) : values;
      });
      await this.out.rows([...cells, ...constants], batch.rows);
    }
  }

  finish(): Promise<void> {
    return this.out.finish();
  }

  /** An apostrophe keeps a spreadsheet from running the text as a formula. */
  private cell(given: string): string {
    const text = this.isForTerminal ? printable(given) : given;
    const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(text) ? `'${text}` : text;
    return /[",;\t\r\n]|^[ #!]| $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  }
}
