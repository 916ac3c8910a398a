import { viewOf } from '../io/bytes.js';
import { MAX_POWER, powerOfTen, powerOfTenError, productError } from './powers-of-ten.js';
import { decodeText, encodeText } from './utf8.js';

export const NOT_A_NUMBER = -1;

const [PLUS, MINUS, POINT, ZERO] = [43, 45, 46, 48];
/** Covers the digits that are dropped (below 1e-23) and the arithmetic (below 1e-30). */
const RELATIVE_DOUBT = 1e-22;

/**
 * Reads one decimal number into `out[index]`, correctly rounded, and returns the position after
 * it. The caller checks what follows. At least four bytes must be readable past the number.
 * A value too large for a double counts as NOT_A_NUMBER.
 */
export function parseDouble(
  view: DataView,
  start: number,
  out: Float64Array,
  index: number,
  decimalMark = POINT,
): number {
  // Signs come at random, so a branch on them would be missed half the time.
  const first = view.getUint8(start);
  const sign = 1 - 2 * +(first === MINUS);
  let at = start + (+(first === MINUS) | +(first === PLUS));
  let byte = view.getUint8(at);
  const firstDigit = at;

  // The value is (head·tailScale + tail)·10^power, with head below 2^53 and so exact.
  let head = 0;
  let tail = 0;
  let tailScale = 1;
  let power = 0;
  for (; (byte - ZERO) >>> 0 < 10; byte = view.getUint8(++at)) {
    if (head >= 9e14) return parseSlowly(view, start, out, index, decimalMark);
    head = head * 10 + (byte - ZERO);
  }
  let digits = at - firstDigit;
  if (byte === decimalMark) {
    const firstDecimal = ++at;
    while (head < 9e11) {
      const word = (view.getInt32(at, true) - 0x30303030) | 0;
      if (((word | (word + 0x76767676)) & 0x80808080) !== 0) break;
      const pairs = (Math.imul(word, 10) + (word >> 8)) & 0x00ff00ff;
      head = head * 1e4 + ((pairs & 0xff) * 100 + (pairs >> 16));
      at += 4;
    }
    for (byte = view.getUint8(at); (byte - ZERO) >>> 0 < 10; byte = view.getUint8(++at)) {
      if (head < 9e14) {
        head = head * 10 + (byte - ZERO);
      } else if (tailScale < 1e9) {
        tail = tail * 10 + (byte - ZERO);
        tailScale *= 10;
      } else {
        power++;
      }
    }
    power -= at - firstDecimal;
    digits += at - firstDecimal;
  }
  if (digits === 0) return parseSlowly(view, start, out, index, decimalMark);

  // e, E, or Fortran's d, D
  if ((byte | 0x21) === 0x65) {
    byte = view.getUint8(++at);
    const exponentSign = byte === MINUS ? -1 : 1;
    if (byte === MINUS || byte === PLUS) byte = view.getUint8(++at);
    if ((byte - ZERO) >>> 0 >= 10) return NOT_A_NUMBER;
    let exponent = 0;
    for (; (byte - ZERO) >>> 0 < 10; byte = view.getUint8(++at)) {
      if (exponent < 1e8) exponent = exponent * 10 + (byte - ZERO);
    }
    power = (power + Math.imul(exponentSign, exponent)) | 0;
  }

  if (tailScale === 1 && power >= -22 && power <= 22) {
    // Both operands are exact, so the one rounding is the right one.
    out[index] = sign * (power < 0 ? head / powerOfTen(-power) : head * powerOfTen(power));
    return at;
  }
  if (power < -MAX_POWER || power > MAX_POWER - 10) {
    return parseSlowly(view, start, out, index, decimalMark);
  }
  const whole = head * tailScale;
  const scale = powerOfTen(power);
  const rest = productError(head, tailScale, whole) + tail;
  const product = whole * scale;
  const correction =
    productError(whole, scale, product) + (whole + rest) * powerOfTenError(power) + rest * scale;
  const doubt = product * RELATIVE_DOUBT;
  const value = product + (correction + doubt);
  if (value !== product + (correction - doubt)) {
    return parseSlowly(view, start, out, index, decimalMark);
  }
  out[index] = sign * value;
  return at;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i;
const SPECIAL = /^([+-]?)(nan(?:\(\w*\))?|inf(?:inity)?)/i;
const LONGEST_NUMBER = 2000;

function parseSlowly(
  view: DataView,
  start: number,
  out: Float64Array,
  index: number,
  decimalMark: number,
): number {
  let text = '';
  for (let at = start; at < view.byteLength && text.length < LONGEST_NUMBER; at++) {
    const byte = view.getUint8(at);
    if (byte <= 32 || (byte === POINT && decimalMark !== POINT)) break;
    text += byte === decimalMark ? '.' : String.fromCharCode(byte);
  }
  const special = SPECIAL.exec(text);
  if (special) {
    out[index] = /^n/i.test(special[2]) ? NaN : Number(`${special[1]}Infinity`);
    return start + special[0].length;
  }
  const decimal = DECIMAL.exec(text.replace(/d/i, 'e'));
  if (!decimal) return NOT_A_NUMBER;
  out[index] = Number(decimal[0]);
  return Number.isFinite(out[index]) ? start + decimal[0].length : NOT_A_NUMBER;
}

const scratch = new Float64Array(1);

/** The number that the whole text spells, in the same notation as in data files. */
export function numberFrom(text: string): number | undefined {
  const bytes = encodeText(`${text.trim()}\n   `);
  return parseDouble(viewOf(bytes), 0, scratch, 0) === bytes.length - 4 ? scratch[0] : undefined;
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
