// The rows of numbers that every text format has.
import { counted, dataError, quoted } from '../../errors.js';
import { wordsOf } from '../../io/bytes.js';
import { parseDouble } from '../../wasm/decimal.js';
import { Lease } from '../../wasm/memory.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { LF, type LineCursor, type Mark } from '../../text/line-cursor.js';
import { numberFrom, storeInteger64, whyNotANumber } from '../../text/parse-number.js';
import { PlainRows } from '../../text/plain-rows.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import { RawBatch } from '../raw/batch.js';
import { isCommentLine } from './cells.js';

export interface TextField {
  name: string;
  /** Absent for a column that is passed over. */
  into?: Float64Array | BigUint64Array | undefined;
  /** A word or an empty cell gives NaN. */
  isLenient?: boolean;
  /** Makes a number of a column of words. */
  fromWord?: ((word: string) => number) | undefined;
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

/** The rows of a text format, from a mark on. They can be read again; `#`, `!` and `%` start comments. */
export class NumberRows {
  /** Set by a whole pass: where the rows ended, and how many there were. */
  end: Mark;
  total = 0;
  private readonly start: Mark;
  private readonly delimiter: number;
  private readonly decimalMark: number;
  private readonly plain: PlainRows;
  private hasEnded = false;
  private key: number | bigint | undefined;

  constructor(
    private readonly cursor: LineCursor,
    private readonly syntax: RowSyntax = {},
  ) {
    this.start = this.end = cursor.mark();
    this.delimiter = syntax.delimiter?.charCodeAt(0) ?? -1;
    this.decimalMark = (syntax.decimalMark ?? '.').charCodeAt(0);
    this.plain = new PlainRows({ delimiter: this.delimiter, decimalMark: this.decimalMark });
  }

  async *fill(batch: RawBatch, fields: readonly TextField[]): AsyncGenerator<void> {
    const { cursor } = this;
    let [mark, total] = [this.start, 0];
    for (let hasEnded = false; !hasEnded;) {
      cursor.restore(mark);
      this.hasEnded = false;

      let count = this.scan(fields, 0);
      while (count < BATCH_ROWS && !this.hasEnded) {
        if (await cursor.more()) count = this.scan(fields, count);
        else this.hasEnded = true;
      }
      [mark, hasEnded] = [cursor.mark(), this.hasEnded];
      batch.reset(
        count,
        fields.map(({ into }) => into),
      );
      total += count;
      if (count > 0) yield;
    }
    [this.end, this.total] = [mark, total];
  }

  /** Looks ahead at the rows, batch by batch, for as long as `visit` returns true. */
  async preview(
    fieldsOf: (batch: RawBatch) => readonly TextField[],
    visit: (batch: RawBatch, isFirst: boolean) => boolean,
  ): Promise<void> {
    const lease = new Lease();
    try {
      const batch = new RawBatch(lease, 0);
      let batches = 0;
      for await (const _ of this.fill(batch, fieldsOf(batch))) {
        if (!visit(batch, batches++ === 0)) break;
      }
    } finally {
      lease.release();
    }
  }

  private scan(fields: readonly TextField[], first: number): number {
    const { cursor } = this;
    const keys = fields.find((field) => field.isPageKey)?.into;
    const columns = fields.some(({ fromWord }) => fromWord)
      ? undefined
      : fields.map(({ into }) => into);
    let [row, nextPlain] = [first, first];
    while (row < BATCH_ROWS && cursor.hasLine && !this.hasEnded) {
      const { at, line } = cursor;
      if (columns && row >= nextPlain) {
        // A page may end anywhere, so runs start short, and one that passes its end is read again by rows.
        const end = keys ? Math.min(2 * row + 16, BATCH_ROWS) : BATCH_ROWS;
        const last = row + this.plain.read(cursor, cursor.limit, columns, row, end);
        let same = keys ? row : last;
        while (keys && same < last && keys[same] === (this.key ??= keys[same])) same++;
        if (same < last) [cursor.at, cursor.line, nextPlain] = [at, line, last];
        else if (last > row) {
          row = last;
          continue;
        }
      }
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
    if (!this.hasEnded && (isCommentLine(text) || /^(""|[\s,;\cZ])*$/.test(text))) return true;
    [cursor.at, cursor.line] = [start, line];
    return this.hasEnded;
  }

  private scanRow(fields: readonly TextField[], row: number): void {
    const { cursor, delimiter, decimalMark } = this;
    const { bytes } = cursor;
    for (let column = 0; column < fields.length; column++) {
      const field = fields[column];
      if (column > 0 && this.skipBlanks() === delimiter) cursor.at++;
      if (
        this.skipBlanks() === LF &&
        (delimiter < 0 || (field.into && !field.isLenient && bytes[cursor.at - 1] !== delimiter))
      ) {
        throw dataError(
          cursor.place,
          `the row ends after ${counted(column, 'value')} of ${fields.length}`,
        );
      }
      if (field.into instanceof Float64Array && !field.fromWord) {
        const { at } = cursor;
        const end = parseDouble(bytes, at, field.into, row, decimalMark);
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
  private scanField({ name, into, fromWord, isLenient }: TextField, row: number): void {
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
    // Fortran drops the E of an exponent of three digits.
    const usual = plain.replace(/\u2212/g, '-').replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, '$1e$2');
    const value = fromWord ? fromWord(text) : (numberFrom(usual) ?? (isLenient ? NaN : undefined));
    if (value === undefined) {
      const cause = text === '' ? 'the value is missing' : `${quoted(text)} ${whyNotANumber(text)}`;
      throw dataError(`${cursor.place}, column ${name}`, cause);
    }
    if (into instanceof Float64Array) into[row] = value;
    else if (
      !storeInteger64(value, encodeText(usual), 0, usual.length, wordsOf(into), row, false)
    ) {
      throw dataError(
        `${cursor.place}, column ${name}`,
        `the particle ID ${quoted(text)} is not an exact whole number from 0`,
      );
    }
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
    .map((word) => numberFrom(word.replace(/(\.\d+)([+-]\d{3})$/, '$1e$2')));
  return numbers.every((value) => value !== undefined) ? numbers : [];
}

export function dataLines(lines: readonly string[]): string[] {
  return lines.filter((line) => line !== '' && !isCommentLine(line));
}

/** The next line that is neither empty nor a comment. With `stay`, the cursor stops before it. */
export async function nextDataLine(cursor: LineCursor, stay = false): Promise<string | undefined> {
  while (cursor.hasLine || (await cursor.more())) {
    const mark = cursor.mark();
    const line = cursor.takeLine().trim();
    if (line === '' || isCommentLine(line)) continue;
    if (stay) cursor.restore(mark);
    return line;
  }
  return undefined;
}

/** The count on a line of its own before the rows, if there is one. */
export async function readCountLine(cursor: LineCursor): Promise<number | undefined> {
  const numbers = numbersOf(await nextDataLine(cursor, true));
  if (numbers.length !== 1) return undefined;
  await nextDataLine(cursor);
  return numbers[0];
}

export function fieldsOf(columns: Record<string, TextField['into']>): TextField[] {
  return Object.entries(columns).map(([name, into]) => ({ name, into }));
}

export function requireCount(name: string, stated: number | undefined, found: number): void {
  if (stated === undefined || stated === found) return;
  throw dataError(name, `it announces ${counted(stated, 'particle')}, but holds ${found}`);
}
