// Reads binary values row by row.
import { dataError } from '../../errors.js';
import { bytesOf } from '../../io/bytes.js';
import type { Cursor } from '../../io/cursor.js';
import type { Numbers } from '../../wasm/memory.js';
import { BLOCK_BYTES, unpackRows, type PlacedColumn } from '../../wasm/rows.js';
import { LIMITS } from '../../limits.js';
import { decodeText } from '../../text/utf8.js';
import { BATCH_ROWS } from '../model.js';
import { rowBytesOf, TYPES, type SddsType } from '../values.js';
import { GETTERS, isPlain } from './binary-values.js';
import type { Locate, TableReader, Targets } from './rows.js';

/** Binary values, row after row, from wherever the cursor stands. */
export class BinaryRows implements TableReader {
  readonly cutOff = true;
  /** With every string empty. */
  readonly leastRowBytes: number;
  private readonly hasStrings: boolean;

  constructor(
    private readonly cursor: Cursor,
    private readonly types: readonly SddsType[],
    private readonly little: boolean,
  ) {
    this.leastRowBytes = rowBytesOf(types);
    this.hasStrings = types.includes('string');
  }

  async read(targets: Targets, count: number, locate: Locate): Promise<number> {
    const { cursor, leastRowBytes } = this;
    if (leastRowBytes === 0) return count;
    let row = this.isOneRun(targets, count) ? await this.readRun(targets[0] as Numbers, count) : 0;
    const most = Math.max(Math.floor(BLOCK_BYTES / leastRowBytes), 1);
    while (row < count) {
      const needed = this.hasStrings ? this.measureRow(row, locate) : leastRowBytes;
      if (needed > cursor.available) {
        if (await cursor.fill(needed, Math.min(count - row, BATCH_ROWS, most) * leastRowBytes)) {
          continue;
        }
        break;
      }
      const whole = this.hasStrings ? 1 : Math.floor(cursor.available / leastRowBytes);
      const rows = Math.min(whole, count - row, most);
      this.decode(targets, row, rows);
      row += rows;
    }
    return row;
  }

  async skip(count: number, locate: Locate): Promise<number> {
    const { cursor, leastRowBytes } = this;
    if (this.hasStrings || count * leastRowBytes === 0) return this.read([], count, locate);
    const start = cursor.position;
    if (cursor.remaining === Infinity) {
      // Touching the last byte either proves that it is there or makes the size known.
      cursor.seek(start + count * leastRowBytes - 1);
      await cursor.fill(1);
    }
    const present = Math.floor(((cursor.source.size ?? Infinity) - start) / leastRowBytes);
    const rows = Math.max(Math.min(count, present), 0);
    cursor.seek(start + rows * leastRowBytes);
    return rows;
  }

  /** A long column of a column-major table lies in the file just as it does in its array. */
  private isOneRun(targets: Targets, count: number): boolean {
    const { types, little } = this;
    return count >= BATCH_ROWS && little && types.length === 1 && isPlain(types[0]) && !!targets[0];
  }

  private async readRun(target: Numbers, count: number): Promise<number> {
    const { cursor, leastRowBytes } = this;
    const read = await cursor.source.read(
      bytesOf(target).subarray(0, count * leastRowBytes),
      cursor.position,
    );
    const rows = Math.floor(read / leastRowBytes);
    cursor.seek(cursor.position + rows * leastRowBytes);
    return rows;
  }

  /** The bytes of the next row, or as many as are needed to learn more about it. */
  private measureRow(row: number, locate: Locate): number {
    const { cursor, types } = this;
    let size = 0;
    for (let column = 0; column < types.length; column++) {
      size += TYPES[types[column]].bytes;
      if (types[column] !== 'string') continue;
      if (size > cursor.available) return size;
      const length = cursor.view.getInt32(cursor.at + size - 4, this.little);
      if (length < 0 || length > LIMITS.stringBytes) {
        const cause = `a string's length is ${length}, not 0 to ${LIMITS.stringBytes}`;
        throw dataError(
          locate(row, column),
          `${cause}; the file is damaged or its byte order wrong`,
        );
      }
      size += length;
    }
    return size;
  }

  private decode(targets: Targets, first: number, count: number): void {
    const { cursor, types, little, leastRowBytes: stride } = this;
    const { bytes, view, at: start } = cursor;
    const placed: PlacedColumn[] = [];
    let at = start;
    for (let column = 0; column < types.length; column++) {
      const type = types[column];
      const target = targets[column];
      if (type === 'string') {
        const length = view.getInt32(at, little);
        if (target) target[first] = decodeText(bytes, at + 4, at + 4 + length);
        at += length;
      } else if (target && count > 1 && isPlain(type)) {
        placed.push([at - start, target as Numbers]);
      } else if (target) {
        for (let i = 0; i < count; i++) {
          target[first + i] = GETTERS[type](view, at + i * stride, little);
        }
      }
      at += TYPES[type].bytes;
    }
    if (placed.length > 0) unpackRows({ bytes, at: start, stride, count, little }, placed, first);
    cursor.at = at + (count - 1) * stride;
  }
}
