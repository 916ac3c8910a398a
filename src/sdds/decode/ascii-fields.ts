// Finds where an ASCII value starts and ends.
import { LF, type LineCursor } from '../../text/line-cursor.js';
import { BACKSLASH, BANG, QUOTE } from './ascii-cell.js';

// Each function takes one field from the cursor's line and moves past it. Escapes stay in it.

const CR = 13;

export function endsLine(byte: number): boolean {
  return byte === LF || byte === BANG;
}

/** A word, or text in quotation marks. Undefined if the closing mark is missing. */
export function takeToken(cursor: LineCursor): Uint8Array | undefined {
  const { bytes } = cursor;
  const isQuoted = bytes[cursor.at] === QUOTE;
  const start = isQuoted ? cursor.at + 1 : cursor.at;
  let at = start;
  for (; bytes[at] !== LF; at++) {
    const byte = bytes[at];
    if (isQuoted ? byte === QUOTE : byte === BANG || (byte <= 32 && byte !== 0)) break;
    if (byte === BACKSLASH && bytes[at + 1] > 32) at++;
  }
  if (isQuoted && bytes[at] === LF) return undefined;
  cursor.at = isQuoted ? at + 1 : at;
  return bytes.subarray(start, at);
}

/** Up to `width` bytes, short of a comment or the line's end. */
export function takeWidth(cursor: LineCursor, width: number): Uint8Array {
  const { bytes, at: start } = cursor;
  let inQuotes = false;
  let at = start;
  for (; at - start < width; at++) {
    const byte = bytes[at];
    if (byte === LF || (byte === CR && bytes[at + 1] === LF) || (byte === BANG && !inQuotes)) break;
    if (byte === QUOTE) inQuotes = !inQuotes;
    if (byte === BACKSLASH && bytes[at + 1] > 32 && at + 1 - start < width) at++;
  }
  cursor.at = at;
  return bytes.subarray(start, at);
}

/** A string parameter: the text in quotation marks if that is all, else the whole line. */
export function takeStringLine(cursor: LineCursor): Uint8Array {
  const start = cursor.at;
  let field = cursor.skipBlanks() === QUOTE ? takeToken(cursor) : undefined;
  if (!field || !endsLine(cursor.skipBlanks())) {
    cursor.at = start;
    field = takeWidth(cursor, Infinity);
  }
  cursor.skipLine();
  return field;
}
