import { counted, dataError, quoted } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { LF, type LineCursor, type Mark } from '../../text/line-cursor.js';
import { numberFrom, parseDouble, whyNotANumber } from '../../text/parse-number.js';
import { decodeText } from '../../text/utf8.js';
import type { RawBatch } from './raw.js';

export interface TextField {
  name: string;
  /** Absent for a column that is passed over. */
  into?: Float64Array;
  /** Makes a number of a column of words. */
  fromWord?: (word: string) => number;
  /** The rows end where this column's value changes. */
  isPageKey?: boolean;
}

export interface RowSyntax {
  /** Blanks, if absent. */
  delimiter?: string;
  decimalMark?: string;
  /** The rows end before a line that matches. */
  end?: RegExp;
}

const [QUOTE, HASH, BANG] = [34, 35, 33];

/** The rows of a text format, from a mark on. They can be read again; `#` and `!` start comments. */
export class NumberRows {
  /** Set by a whole pass: where the rows ended, and how many there were. */
  end: Mark;
  total = 0;
  private readonly start: Mark;
  private readonly delimiter: number;
  private readonly decimalMark: number;
  private hasEnded = false;
  private key: number | undefined;

  constructor(
    private readonly cursor: LineCursor,
    private readonly syntax: RowSyntax = {},
  ) {
    this.start = this.end = cursor.mark();
    this.delimiter = syntax.delimiter?.charCodeAt(0) ?? -1;
    this.decimalMark = (syntax.decimalMark ?? '.').charCodeAt(0);
  }

  async *fill(batch: RawBatch, fields: readonly TextField[]): AsyncGenerator<void> {
    const { cursor } = this;
    let [mark, total] = [this.start, 0];
    for (let hasEnded = false; !hasEnded;) {
      cursor.restore(mark);
      this.hasEnded = false;
      batch.clear();
      let count = this.scan(fields, 0);
      while (count < BATCH_ROWS && !this.hasEnded) {
        if (await cursor.more()) count = this.scan(fields, count);
        else this.hasEnded = true;
      }
      [mark, hasEnded] = [cursor.mark(), this.hasEnded];
      total += batch.count = count;
      if (count > 0) yield;
    }
    [this.end, this.total] = [mark, total];
  }

  private scan(fields: readonly TextField[], first: number): number {
    const { cursor } = this;
    const keys = fields.find((field) => field.isPageKey)?.into;
    let row = first;
    while (row < BATCH_ROWS && cursor.hasLine && !this.hasEnded) {
      const { at, line } = cursor;
      const byte = this.skipBlanks();
      if ((byte < 45 || byte > 57) && this.skipOtherLine(at)) continue;
      this.scanRow(fields, row);
      if (keys && keys[row] !== (this.key ??= keys[row])) {
        [cursor.at, cursor.line, this.hasEnded] = [at, line, true];
      } else {
        row++;
      }
    }
    return row;
  }

  /** True if the line is no row: it is empty, a comment, or the end of the rows. */
  private skipOtherLine(start: number): boolean {
    const { cursor, syntax } = this;
    const { line } = cursor;
    const text = cursor.takeLine().trim();
    this.hasEnded = syntax.end?.test(text) ?? false;
    if (!this.hasEnded && (/^[#!]/.test(text) || /^(""|[\s,;\cZ])*$/.test(text))) return true;
    [cursor.at, cursor.line] = [start, line];
    return this.hasEnded;
  }

  private scanRow(fields: readonly TextField[], row: number): void {
    const { cursor, delimiter, decimalMark } = this;
    const { bytes, view } = cursor;
    for (let column = 0; column < fields.length; column++) {
      const field = fields[column];
      if (column > 0 && this.skipBlanks() === delimiter) cursor.at++;
      if (this.skipBlanks() === LF && (field.into || delimiter < 0)) {
        throw dataError(
          cursor.place,
          `the row ends after ${counted(column, 'value')} of ${fields.length}`,
        );
      }
      if (field.into && !field.fromWord) {
        const { at } = cursor;
        const end = parseDouble(view, at, field.into, row, decimalMark);
        cursor.at = Math.max(end, at);
        const next = delimiter < 0 ? bytes[cursor.at] : this.skipBlanks();
        if (
          end > 0 &&
          (delimiter < 0 ? next <= 32 && next > 0 : next === delimiter || next === LF)
        ) {
          continue;
        }
        cursor.at = at;
      }
      this.scanField(field, row);
    }
    while (this.skipBlanks() === delimiter) cursor.at++;
    const next = bytes[cursor.at];
    if (next !== LF && next !== HASH && next !== BANG) {
      throw dataError(
        cursor.place,
        `${quoted(cursor.word())} follows the last of ${fields.length} values`,
      );
    }
    cursor.skipLine();
  }

  /** Words, quoted values and faults. */
  private scanField({ name, into, fromWord }: TextField, row: number): void {
    const { cursor, delimiter } = this;
    const { bytes, at: start } = cursor;
    for (let inQuotes = false; bytes[cursor.at] !== LF; cursor.at++) {
      const byte = bytes[cursor.at];
      if (byte === QUOTE && bytes[start] === QUOTE) inQuotes = !inQuotes;
      else if (!inQuotes && (delimiter < 0 ? byte <= 32 && byte > 0 : byte === delimiter)) break;
    }
    if (!into) return;
    const text = decodeText(bytes, start, cursor.at)
      .trim()
      .replace(/^"(.*)"$/s, '$1')
      .trim();
    const plain =
      this.syntax.decimalMark === ','
        ? text.replace(/[.,]/g, (mark) => (mark === ',' ? '.' : ','))
        : text;
    const value = fromWord ? fromWord(text) : numberFrom(plain.replace(/\u2212/g, '-'));
    if (value === undefined) {
      const cause = text === '' ? 'the value is missing' : `${quoted(text)} ${whyNotANumber(text)}`;
      throw dataError(`${cursor.place}, column ${name}`, cause);
    }
    into[row] = value;
  }

  private skipBlanks(): number {
    const { cursor, delimiter } = this;
    const { bytes } = cursor;
    let { at } = cursor;
    while (bytes[at] <= 32 && bytes[at] !== LF && bytes[at] !== delimiter && bytes[at] !== 0) at++;
    cursor.at = at;
    return bytes[at];
  }
}

/** The numbers of a line, or none if it holds anything else. */
export function numbersOf(line: string | undefined): number[] {
  const numbers = (line ?? '')
    .replace(/[#!].*/, '')
    .trim()
    .split(/\s+/)
    .map(numberFrom);
  return numbers.every((value) => value !== undefined) ? numbers : [];
}

export function dataLines(lines: readonly string[]): string[] {
  return lines.filter((line) => /^[^#!]/.test(line));
}

/** The next line that is neither empty nor a comment. With `stay`, the cursor stops before it. */
export async function nextDataLine(cursor: LineCursor, stay = false): Promise<string | undefined> {
  while (cursor.hasLine || (await cursor.more())) {
    const mark = cursor.mark();
    const line = cursor.takeLine().trim();
    if (!/^[^#!]/.test(line)) continue;
    if (stay) cursor.restore(mark);
    return line;
  }
  return undefined;
}

export function requireCount(name: string, stated: number | undefined, found: number): void {
  if (stated === undefined || stated === found) return;
  throw dataError(name, `it announces ${counted(stated, 'particle')}, but holds ${found}`);
}
