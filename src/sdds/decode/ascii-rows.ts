// Reads the rows of an ASCII table.
import { counted, dataError, quoted } from '../../errors.js';
import { parseDouble, type ParsedColumn } from '../../wasm/decimal.js';
import { LF, type LineCursor } from '../../text/line-cursor.js';
import { PlainRows } from '../../text/plain-rows.js';
import type { ColumnDefinition } from '../model.js';
import { isText } from '../values.js';
import { BANG, Cell, trimmed } from './ascii-cell.js';
import { endsLine, takeToken, takeWidth } from './ascii-fields.js';
import type { Locate, TableReader, Targets } from './rows.js';

export interface RowStyle {
  /** 0: values flow freely. */
  linesPerRow: number;
  closedByBlankLine?: boolean;
  /** The rows that are due. Only the last may stand on a line without an end, which may be cut. */
  rowCount?: number;
}

const PLAIN_TYPES = /^(double|u?long(64)?)$/;
const scratch = new Float64Array(1);

/** ASCII values, row after row, from wherever the cursor stands. */
export class AsciiRows implements TableReader {
  cutOff = false;
  private closed = false;
  private rowsDue: number;
  private readonly plainRows = new PlainRows({ delimiter: -1, decimalMark: 46 });
  /** Set if the kernel can read rows of these types. */
  private plainTargets: ParsedColumn[] | undefined;
  private readonly widths: number[];

  constructor(
    private readonly cursor: LineCursor,
    private readonly columns: readonly Pick<ColumnDefinition, 'type' | 'fieldLength'>[],
    private readonly style: RowStyle,
  ) {
    this.widths = columns.map(({ fieldLength }) => fieldLength ?? 0);
    this.rowsDue = style.linesPerRow > 0 ? (style.rowCount ?? 0) : 0;
  }

  async read(targets: Targets, count: number, locate: Locate): Promise<number> {
    const cells = this.columns.map(({ type }, i) => targets[i] && new Cell(type, targets[i]));
    const isPlainColumn = (cell: Cell | undefined, i: number): boolean =>
      this.widths[i] === 0 && (!cell || PLAIN_TYPES.test(cell.type));
    const isWorthwhile = count > 1 && this.style.linesPerRow === 1 && cells.every(isPlainColumn);
    this.plainTargets = isWorthwhile
      ? cells.map((cell) => cell?.values as ParsedColumn)
      : undefined;
    let rows = this.scan(cells, 0, count, locate);
    while (rows < count && !this.closed) {
      if (!(await this.cursor.more())) {
        this.cutOff = !this.style.closedByBlankLine || this.cursor.hasLine;
        break;
      }
      rows = this.scan(cells, rows, count, locate);
    }
    return rows;
  }

  skip(count: number, locate: Locate): Promise<number> {
    return this.read([], count, locate);
  }

  /** Reads the rows that lie whole in the window, and returns the number of the next. */
  private scan(cells: (Cell | undefined)[], first: number, count: number, locate: Locate): number {
    const { cursor } = this;
    const hasOpenLine = cursor.limit > cursor.end;
    const endedLines = hasOpenLine
      ? cursor.bytes.lastIndexOf(LF, cursor.end - 1) + 1
      : cursor.limit;
    for (let row = first; row < count; row++) {
      const plain =
        this.plainTargets && !this.closed
          ? this.plainRows.read(cursor, endedLines, this.plainTargets, row, count)
          : 0;
      if (plain > 0) {
        this.rowsDue -= plain;
        row += plain - 1;
        continue;
      }
      const limit = this.rowsDue > 1 ? endedLines : cursor.limit;
      if (this.closed || !this.reachData(limit, this.style.closedByBlankLine === true)) return row;
      const { at, line } = cursor;
      if (!this.scanRow(cells, row, limit, locate)) {
        cursor.at = at;
        cursor.line = line;
        return row;
      }
      this.rowsDue--;
    }
    return count;
  }

  /** False if the row goes on past `limit`. */
  private scanRow(
    cells: (Cell | undefined)[],
    row: number,
    limit: number,
    locate: Locate,
  ): boolean {
    const { cursor, widths } = this;
    const { bytes } = cursor;
    const { linesPerRow } = this.style;
    let lines = 1;
    for (let column = 0; column < widths.length; column++) {
      const start = cursor.at;
      if (endsLine(cursor.skipBlanks()) && !this.isBlankField(column, lines)) {
        if (cursor.at >= cursor.end) return false;
        if (lines++ === linesPerRow) {
          const cause = `the row ends after ${counted(column, 'value')} of ${widths.length}`;
          throw this.fault(locate(row, column), cause);
        }
        cursor.skipLine();
        if (!this.reachData(limit, false)) return false;
        if (widths[column] === 0) cursor.skipBlanks();
      } else if (widths[column] !== 0) {
        cursor.at = start;
      }
      const cell = cells[column];
      if (cell && widths[column] === 0 && !isText(cell.type)) {
        const { at } = cursor;
        const isDouble = cell.type === 'double';
        const into = isDouble ? (cell.values as Float64Array) : scratch;
        const end = parseDouble(bytes, at, into, isDouble ? row : 0);
        const isWhole = end > 0 && bytes[end] <= BANG && bytes[end] !== 0;
        if (isWhole && (isDouble || cell.storeNumber(scratch[0], row, bytes, at, end))) {
          cursor.at = end;
          continue;
        }
      }
      const cause = this.scanField(cell, widths[column], row);
      if (cause) throw this.fault(locate(row, column), cause);
    }
    if (endsLine(cursor.skipBlanks())) cursor.skipLine();
    else if (linesPerRow > 0) {
      const cause = `${quoted(cursor.word())} follows the last value`;
      throw this.fault(locate(row, widths.length - 1), cause);
    }
    return true;
  }

  /** An editor may have taken the blanks of a last, empty string of fixed width. */
  private isBlankField(column: number, lines: number): boolean {
    const isLastLine = lines === this.style.linesPerRow;
    return isLastLine && this.widths[column] !== 0 && this.columns[column].type === 'string';
  }

  private scanField(cell: Cell | undefined, width: number, row: number): string | undefined {
    const field = width === 0 ? takeToken(this.cursor) : takeWidth(this.cursor, Math.abs(width));
    if (!field) return 'a quotation mark is never closed';
    return cell?.store(
      width < 0 || (width > 0 && cell.type !== 'string') ? trimmed(field) : field,
      row,
    );
  }

  /** Moves past comments and blank lines, to the start of data. */
  private reachData(limit: number, blankCloses: boolean): boolean {
    const { cursor } = this;
    while (cursor.at < limit) {
      const start = cursor.at;
      const byte = cursor.skipBlanks();
      if (!endsLine(byte)) {
        cursor.at = start;
        return true;
      }
      cursor.skipLine();
      this.closed = blankCloses && byte === LF;
      if (this.closed) break;
    }
    return false;
  }

  private fault(place: string, cause: string): Error {
    return dataError(`${place} (line ${this.cursor.line})`, cause);
  }
}
