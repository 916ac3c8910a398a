// Numbers in text that is not a run of plain rows: single words, and 64-bit integers.
import { parseDouble } from '../wasm/decimal.js';
import { DECIMAL } from '../wasm/callbacks.js';
import { decodeText, encodeText } from './utf8.js';

const scratch = new Float64Array(1);

/** The number that the whole text spells, in the same notation as in data files. */
export function numberFrom(text: string): number | undefined {
  const bytes = encodeText(text.trim());
  return parseDouble(bytes, 0, scratch, 0) === bytes.length ? scratch[0] : undefined;
}

/** Why a token was not taken as a number, to follow the token in a message. */
export function whyNotANumber(token: string): string {
  if (DECIMAL.exec(token)?.[0] === token) return 'is too large for a double';
  return /^[+-]?\d+,\d+/.test(token)
    ? 'is not a number; write a point for the comma'
    : 'is not a number';
}

/**
 * Stores a 64-bit integer that was read as `value` from `bytes[start..end)`, taking the text again
 * where a double has lost digits. False if it is no such integer.
 */
export function storeInteger64(
  value: number,
  bytes: Uint8Array,
  start: number,
  end: number,
  words: Uint32Array,
  index: number,
  signed: boolean,
): boolean {
  if (Number.isSafeInteger(value)) {
    words[2 * index] = value >>> 0;
    words[2 * index + 1] = Math.floor(value / 2 ** 32);
    return signed || value >= 0;
  }
  const text = decodeText(bytes, start, end);
  if (!/^[+-]?\d+$/.test(text)) return false;
  const exact = BigInt(text);
  words[2 * index] = Number(BigInt.asUintN(32, exact));
  words[2 * index + 1] = Number(BigInt.asUintN(32, exact >> 32n));
  return exact === (signed ? BigInt.asIntN(64, exact) : BigInt.asUintN(64, exact));
}
