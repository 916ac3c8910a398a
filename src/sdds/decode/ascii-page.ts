// Reads the parameters and arrays of an ASCII page.
import { dataError, quoted } from '../../errors.js';
import { LF, type LineCursor } from '../../text/line-cursor.js';
import { storedParameters, type Definition, type Encoding, type Layout } from '../model.js';
import type { Scalar } from '../values.js';
import { Cell } from './ascii-cell.js';
import { endsLine, takeStringLine } from './ascii-fields.js';
import { AsciiRows } from './ascii-rows.js';
import { readArray, readValues, type PageDecoder, type PageHead } from './page-decoder.js';
import { EndOfData, type TableReader } from './rows.js';

export class AsciiPages implements PageDecoder {
  readonly leastRowBytes: number;
  private readonly stored: Definition[];
  /** Passed on the way to the next data. Each may yet be an empty string parameter. */
  private blankLines = 0;

  constructor(
    private readonly cursor: LineCursor,
    private readonly layout: Layout,
    private readonly encoding: Encoding,
  ) {
    this.stored = storedParameters(layout);
    this.leastRowBytes = Math.min(layout.columns.length, 1);
  }

  async readHead(place: string): Promise<PageHead | undefined> {
    const { cursor, layout, stored } = this;
    if (stored.length + layout.arrays.length + layout.columns.length === 0) {
      return this.readBarePage(place);
    }
    this.blankLines = 0;
    if (!(await this.reachData())) return undefined;
    const parameters = [];
    for (const parameter of stored) {
      parameters.push(await this.readParameter(parameter, `${place}, parameter ${parameter.name}`));
    }
    const arrays = [];
    for (const array of layout.arrays) {
      const sizes = new AsciiRows(cursor, [{ type: 'long' }], { linesPerRow: 0 });
      const elements = new AsciiRows(cursor, [array], { linesPerRow: 0 });
      arrays.push(await readArray(array, sizes, elements, place));
    }
    return { parameters, arrays, rowCount: await this.readRowCount(place) };
  }

  openTable(rowCount: number | undefined): TableReader {
    const { linesPerRow, noRowCounts: closedByBlankLine } = this.encoding;
    const style = { linesPerRow, closedByBlankLine, rowCount };
    return new AsciiRows(this.cursor, this.layout.columns, style);
  }

  /** Where pages store nothing, only the comments that announce them are left to count. */
  private async readBarePage(place: string): Promise<PageHead | undefined> {
    for (let line; (line = await this.cursor.readLine()) !== undefined;) {
      if (line.startsWith('! page number')) return { parameters: [], arrays: [], rowCount: 0 };
      if (/^\s*[^\s!]/.test(line)) {
        throw dataError(place, `the header defines no data, but ${quoted(line)} follows it`);
      }
    }
    return undefined;
  }

  private async readParameter({ type }: Definition, place: string): Promise<Scalar> {
    if (type !== 'string') {
      this.blankLines = 0;
      return (await readValues(this.oneValue(type), type, 1, place))[0];
    }
    const hasData = await this.reachData();
    if (this.blankLines > 0) {
      this.blankLines--;
      return '';
    }
    if (!hasData) throw new EndOfData();
    const cell = new Cell(type, ['']);
    cell.store(takeStringLine(this.cursor), 0);
    return cell.values[0];
  }

  private async readRowCount(page: string): Promise<number | undefined> {
    if (this.layout.columns.length === 0) return 0;
    if (this.encoding.noRowCounts) return undefined;
    const place = `${page}, row count`;
    const count = Number((await readValues(this.oneValue('ulong64'), 'ulong64', 1, place))[0]);
    if (count >= 2 ** 48) throw dataError(place, `${count} is too large`);
    return count;
  }

  private oneValue(type: Definition['type']): AsciiRows {
    return new AsciiRows(this.cursor, [{ type }], { linesPerRow: 1 });
  }

  private async reachData(): Promise<boolean> {
    const { cursor } = this;
    while (cursor.hasLine || (await cursor.more())) {
      const start = cursor.at;
      const byte = cursor.skipBlanks();
      if (!endsLine(byte)) {
        cursor.at = start;
        return true;
      }
      if (byte === LF) this.blankLines++;
      cursor.skipLine();
    }
    return false;
  }
}
