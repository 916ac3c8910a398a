// The lists of numbers in one JSON object, each read as a stream of its own.
import { counted, dataError, quoted } from '../../errors.js';
import type { ByteSource } from '../../io/bytes.js';
import { Cursor } from '../../io/cursor.js';
import { LIMITS } from '../../limits.js';
import { numberFrom } from '../../text/parse-number.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import { parseDouble } from '../../wasm/decimal.js';

const [QUOTE, COMMA, COLON, OPEN_LIST, BACKSLASH, CLOSE_LIST, OPEN, CLOSE] = Array.from(
  '",:[\\]{}',
  (mark) => mark.charCodeAt(0),
);
/** No number or key that is read is longer. */
const LONGEST_WORD = 400;

/** The numbers of one key. A single value stands for all rows. */
export class JsonList {
  isSingle = false;
  private hasEnded = false;
  private isFirst = true;
  private single = NaN;
  private readonly cursor: Cursor;

  constructor(
    source: ByteSource,
    private readonly key: string,
    position: number,
  ) {
    this.cursor = new Cursor(source, 1 << 17, null);
    this.cursor.seek(position);
  }

  /** Returns how many it read, which is `most` unless the list ends. */
  async read(into: Float64Array, most: number): Promise<number> {
    const { cursor, isFirst } = this;
    const isBare = isFirst && (await nextByte(cursor)) !== OPEN_LIST;
    if (isFirst && !isBare) cursor.at++;
    if (isFirst && !isBare) this.hasEnded = (await nextByte(cursor)) === CLOSE_LIST;
    this.isFirst = false;
    let count = 0;
    while (count < most && !this.hasEnded) {
      await nextByte(cursor);
      const isLast = !(await cursor.fill(2 * LONGEST_WORD));
      cursor.bytes[cursor.end] = 0;
      count = this.scan(
        into,
        count,
        isBare ? 1 : most,
        isLast ? cursor.end : cursor.end - LONGEST_WORD,
      );
      if (isBare) this.hasEnded = true;
      else if (cursor.bytes[cursor.at - 1] !== COMMA && !this.hasEnded) {
        this.endValue(await nextByte(cursor), count);
      }
    }
    if (isFirst && this.hasEnded && count === 1) [this.isSingle, this.single] = [true, into[0]];
    if (this.isSingle) into.fill(this.single, 0, most);
    return count;
  }

  /** Stops after a comma, or after a value that no comma follows at once. */
  private scan(into: Float64Array, first: number, most: number, limit: number): number {
    const { cursor } = this;
    const { bytes } = cursor;
    let [at, count] = [cursor.at, first];
    do {
      const end = parseDouble(bytes, at, into, count, 46);
      at = end > at && bytes[end] < 65 ? end : this.scanWord(at, into, count);
      count++;
      if (bytes[at] !== COMMA) break;
      cursor.at = ++at;
      while (at < limit && bytes[at] <= 32) at++;
      if (count === most || at >= limit) return count;
    } while (at < limit);
    cursor.at = at;
    return count;
  }

  /** Python writes NaN and Infinity as bare words. */
  private scanWord(at: number, into: Float64Array, row: number): number {
    const { bytes, end } = this.cursor;
    const word =
      /^[^\s,\]}]*/.exec(decodeText(bytes, at, Math.min(at + LONGEST_WORD, end)))?.[0] ?? '';
    const value = numberFrom(word);
    if (value === undefined) {
      throw dataError(
        `${this.cursor.source.name}, key ${this.key}`,
        `${quoted(word)} is not a number`,
      );
    }
    into[row] = value;
    return at + word.length;
  }

  private endValue(byte: number, count: number): void {
    this.hasEnded = byte === CLOSE_LIST;
    if (!this.hasEnded && byte !== COMMA) {
      throw dataError(
        `${this.cursor.source.name}, key ${this.key}`,
        `a comma is missing after ${counted(count, 'value')} of a stretch`,
      );
    }
    this.cursor.at++;
  }
}

/** Where the value of each key of the outer object starts. */
export async function indexKeys(source: ByteSource): Promise<Map<string, number>> {
  const [cursor, places] = [new Cursor(source), new Map<string, number>()];
  await nextByte(cursor);
  for (let byte = OPEN; byte !== CLOSE; byte = await skipValue(cursor)) {
    cursor.at++;
    await nextByte(cursor);
    await cursor.fill(LONGEST_WORD);
    const text = decodeText(
      cursor.bytes,
      cursor.at,
      Math.min(cursor.at + LONGEST_WORD, cursor.end),
    );
    if (text.startsWith('}') && places.size === 0) break;
    const key = /^"([^"]*)"/.exec(text);
    if (key) cursor.at += encodeText(key[0]).length;
    if (!key || (await nextByte(cursor)) !== COLON) {
      throw dataError(`${source.name}, byte ${cursor.position}`, 'a key and a colon are expected');
    }
    cursor.at++;
    if (places.size < LIMITS.headerEntries) places.set(key[1], cursor.position);
  }
  return places;
}

/** Stops at the comma or the brace that follows the value, and returns it. */
async function skipValue(cursor: Cursor): Promise<number> {
  for (let [depth, inText, isEscaped] = [0, false, false]; ;) {
    await nextByte(cursor);
    const { bytes, end } = cursor;
    for (let { at } = cursor; at < end; at++) {
      const byte = bytes[at];
      if (inText) {
        inText = isEscaped || byte !== QUOTE;
        isEscaped = !isEscaped && byte === BACKSLASH;
      } else if (byte > COMMA && byte < OPEN_LIST) continue;
      else if (depth === 0 && (byte === COMMA || byte === CLOSE)) return bytes[(cursor.at = at)];
      else if (byte === QUOTE) inText = true;
      else if (byte === OPEN_LIST || byte === OPEN) depth++;
      else if (byte === CLOSE_LIST || byte === CLOSE) depth--;
    }
    cursor.at = end;
  }
}

/** Moves to the next byte that is no blank. */
async function nextByte(cursor: Cursor): Promise<number> {
  for (; ; cursor.at++) {
    if (cursor.available === 0 && !(await cursor.fill(1))) {
      throw dataError(cursor.source.name, 'the JSON is cut off');
    }
    if (cursor.bytes[cursor.at] > 32) return cursor.bytes[cursor.at];
  }
}
