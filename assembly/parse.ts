// Decimal text to correctly rounded doubles. Sixteen bytes must be readable past each number.
import { parseRare } from './callbacks';
import { wordAt } from './pairs';
import { MAX_POWER, powerOfTen, productError } from './powers-of-ten';

const LF = 10,
  SPACE = 32,
  PLUS = 43,
  MINUS = 45,
  ZERO = 48;
const NOT_A_NUMBER = -1;
/** As many as 64 bits hold. */
const MOST_DIGITS = 19;
// prettier-ignore
const TENS = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
  100000000000, 1000000000000, 10000000000000, 100000000000000, 1000000000000000, 10000000000000000,
]);
/** From byte n on, the order that moves n digits to the right end. */
// prettier-ignore
const PLACES = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
]);
/** V8 builds a vector constant in three instructions each time, and loads one in one. */
const VECTORS = memory.data<u32>(
  [
    0x30303030, 0x30303030, 0x30303030, 0x30303030, 0x09090909, 0x09090909, 0x09090909, 0x09090909,
    0x0a010a01, 0x0a010a01, 0x0a010a01, 0x0a010a01, 0x00010064, 0x00010064, 0x00010064, 0x00010064,
    0x00012710, 0x00012710, 0x00012710, 0x00012710,
  ],
  16,
);
const UNWANTED = memory.data(8, 8);

/** In the order of CELL_KINDS in src/wasm/decimal.ts. */
enum Cell {
  Unwanted,
  Double,
  Integer64,
  Integer32,
}

/**
 * Reads up to `most` lines that hold nothing but one plain number per column, and stops before any
 * other line. `table` has two words per column: its kind and its array. `delimiter` is −1 for blanks.
 * Returns the number of rows, and stores the bytes that they took at `used`.
 */
export function parseRows(
  text: usize,
  length: usize,
  table: usize,
  columns: i32,
  most: i32,
  delimiter: i32,
  decimalMark: i32,
  used: usize,
): i32 {
  let at = text;
  let row = 0;
  for (; row < most && at < text + length; row++) {
    const end = inline.always(parseRow(at, table, columns, usize(row), delimiter, decimalMark));
    if (end == 0) break;
    at = end;
  }
  store<usize>(used, at - text);
  return row;
}

/** The address of the next line, or 0. */
function parseRow(
  start: usize,
  table: usize,
  columns: i32,
  row: usize,
  delimiter: i32,
  decimalMark: i32,
): usize {
  const separator = delimiter < 0 ? SPACE : delimiter;
  let at = afterBlanks(start, delimiter);
  for (let column = 0; column < columns; column++) {
    const kind = i32(wordAt(table, 2 * column));
    const values = wordAt(table, 2 * column + 1);
    let end =
      kind == Cell.Double ? inline.always(parseUsual(at, decimalMark, values + (row << 3))) : 0;
    if (byteAt(end) == separator) {
      // Nested, since the compiler would evaluate all of a condition with && before it branches.
      if (byteAt(end + 1) > SPACE) {
        at = end + 1;
        if (column + 1 < columns) continue;
      }
    } else if (byteAt(end) != LF) {
      const length =
        kind <= Cell.Double
          ? parseNumber(at, decimalMark, kind == Cell.Double ? values + (row << 3) : UNWANTED)
          : parseInteger(at, kind, values, row);
      if (length <= 0) return 0;
      end = at + usize(length);
    }
    at = inline.always(afterBlanks(end, delimiter));
    if (column + 1 == columns) break;
    if (delimiter < 0 ? at == end : byteAt(at) != delimiter) return 0;
    if (delimiter >= 0) at = inline.always(afterBlanks(at + 1, delimiter));
    if (byteAt(at) == LF) return 0;
  }
  return byteAt(at) == LF ? at + 1 : 0;
}

function byteAt(at: usize): i32 {
  return i32(load<u8>(at));
}

function afterBlanks(start: usize, delimiter: i32): usize {
  let at = start;
  for (let byte = byteAt(at); byte <= SPACE && byte != LF && byte != 0 && byte != delimiter;) {
    byte = byteAt(++at);
  }
  return at;
}

/** Only bare digits whose value fits the type, signed or not. */
function parseInteger(start: usize, kind: Cell, values: usize, row: usize): i32 {
  const digits = digitsAt(start);
  const length = inline.always(runLength(digits));
  if (length > (kind == Cell.Integer64 ? 15 : 9)) return NOT_A_NUMBER;
  const value = inline.always(valueOfRun(digits, length));
  if (kind == Cell.Integer64) store<u64>(values + (row << 3), value);
  else store<u32>(values + (row << 2), u32(value));
  return length;
}

/**
 * The head of a number such as -123.4567890123456789e-05, in half the instructions that any number
 * takes. Returns where it stopped, or the address 0, whose byte is 0. It holds only if a separator
 * or a line end stands there.
 */
function parseUsual(start: usize, decimalMark: i32, to: usize): usize {
  const sign = usize(byteAt(start) == MINUS);
  let at = start + sign + 1;
  let whole = u32(byteAt(at - 1) - ZERO);
  if (whole > 9) return 0;
  if (byteAt(at) != decimalMark) {
    if (!isDigit(at)) return 0;
    whole = 10 * whole + u32(byteAt(at++) - ZERO);
    if (isDigit(at)) whole = 10 * whole + u32(byteAt(at++) - ZERO);
    if (byteAt(at) != decimalMark) return 0;
  }
  const digits = digitsAt(++at);
  const run = inline.always(runLength(digits));
  let significand =
    u64(whole) * load<u64>(TENS + (usize(run) << 3)) + inline.always(valueOfRun(digits, run));
  let power = -run;
  at += usize(run);
  if (isDigit(at)) {
    // As NumPy writes: up to 18 decimals after one digit, which 64 bits still hold.
    if (whole > 9) return 0;
    for (; power > -18 && isDigit(at); power--) {
      significand = 10 * significand + u64(byteAt(at++) - ZERO);
    }
  }
  if ((byteAt(at) | 0x20) == 0x65) {
    // The comma lies between the plus and the minus.
    const direction = 44 - byteAt(at + 1);
    if ((direction + 1) & ~2) return 0;
    if (!isDigit(at + 2)) return 0;
    if (!isDigit(at + 3)) return 0;
    power += direction * (10 * byteAt(at + 2) + byteAt(at + 3) - 11 * ZERO);
    at += 4;
  }
  const value = inline.always(scaled(significand, power, false));
  if (isNaN(value)) return 0;
  store<u64>(to, reinterpret<u64>(value) | (u64(sign) << 63));
  return at;
}

function isDigit(at: usize): bool {
  return u32(byteAt(at) - ZERO) < 10;
}

/** Stores the number at `to`, and returns the length of its text. The caller checks what follows. */
export function parseNumber(start: usize, decimalMark: i32, to: usize): i32 {
  // Signs come at random, so a branch on them would be missed half the time.
  const isNegative = byteAt(start) == MINUS;
  const first = start + (usize(isNegative) | usize(byteAt(start) == PLUS));
  let at = first;
  let significand: u64 = 0;
  for (let digit = byteAt(at) - ZERO; u32(digit) < 10; digit = byteAt(++at) - ZERO) {
    significand = significand * 10 + u64(digit);
  }
  let length = i32(at - first);
  if (length > MOST_DIGITS) return parseRare(start, decimalMark, to);
  let power = 0;
  let isCut = false;
  if (byteAt(at) == decimalMark) {
    const decimals = ++at;
    let room = MOST_DIGITS - length;
    if (significand == 0) {
      at += usize(ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(ZERO))))));
      room = MOST_DIGITS;
    }
    const digits = digitsAt(at);
    const run = min(inline.always(runLength(digits)), room);
    significand =
      significand * load<u64>(TENS + (usize(run) << 3)) + inline.always(valueOfRun(digits, run));
    at += usize(run);
    room -= run;
    for (let digit = byteAt(at) - ZERO; u32(digit) < 10; digit = byteAt(++at) - ZERO) {
      if (room-- > 0) significand = significand * 10 + u64(digit);
      else {
        power++;
        isCut = true;
      }
    }
    power -= i32(at - decimals);
    length += i32(at - decimals);
  }
  if (length == 0) return parseRare(start, decimalMark, to);
  // e, E, or Fortran's d, D
  if ((byteAt(at) | 0x21) == 0x65) {
    const sign = byteAt(++at);
    at += usize(sign == MINUS) | usize(sign == PLUS);
    if (u32(byteAt(at) - ZERO) >= 10) return NOT_A_NUMBER;
    let exponent = 0;
    for (let digit = byteAt(at) - ZERO; u32(digit) < 10; digit = byteAt(++at) - ZERO) {
      if (exponent < 100000000) exponent = exponent * 10 + digit;
    }
    power += sign == MINUS ? -exponent : exponent;
  }
  if (abs(power) > MAX_POWER - 10 || (isCut && significand < 1000000000000000000)) {
    return parseRare(start, decimalMark, to);
  }
  const value = inline.always(scaled(significand, power, isCut));
  if (isNaN(value)) return parseRare(start, decimalMark, to);
  store<u64>(to, reinterpret<u64>(value) | (u64(isNegative) << 63));
  return i32(at - start);
}

/** `significand`·10^power, or NaN if the rounding is in doubt. */
function scaled(significand: u64, power: i32, isCut: bool): f64 {
  const high = f64(i64(significand >> 32)) * 4294967296;
  const low = f64(i64(significand & 0xffffffff));
  const whole = high + low;
  const rest = high - whole + low;
  const entry = inline.always(powerOfTen(power));
  const scale = load<f64>(entry);
  const product = whole * scale;
  const correction =
    inline.always(productError(whole, scale, product)) + whole * load<f64>(entry, 8) + rest * scale;
  const doubt = product * (isCut ? 1e-18 : 1e-28);
  const value = product + (correction + doubt);
  return value == product + (correction - doubt) ? value : NaN;
}

function digitsAt(at: usize): v128 {
  return i8x16.sub(v128.load(at), v128.load(VECTORS));
}

/** How many of sixteen bytes are digits, from the first on. */
function runLength(digits: v128): i32 {
  return ctz(~i8x16.bitmask(i8x16.le_u(digits, v128.load(VECTORS, 16))));
}

/** Moves the digits to the right end, and joins neighbours into 2, 4 and 8 digits. */
function valueOfRun(digits: v128, length: i32): u64 {
  const aligned = i8x16.swizzle(digits, v128.load(PLACES + usize(length)));
  const twos = i16x8.shr_u(i16x8.mul(aligned, v128.load(VECTORS, 32)), 8);
  const fours = i32x4.dot_i16x8_s(twos, v128.load(VECTORS, 48));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), v128.load(VECTORS, 64));
  return u64(i32x4.extract_lane(eights, 0)) * 100000000 + u64(i32x4.extract_lane(eights, 1));
}
