import { isFloatTie } from './float-rounding.js';
import { powerOfTen, powerOfTenError, productError } from './powers-of-ten.js';

/** The room that any number needs, with what is written past its end and a separator. */
export const NUMBER_BYTES = 32;

const [PLUS, MINUS, POINT, ZERO, LETTER_E] = [43, 45, 46, 48, 101];
const bits = new DataView(new ArrayBuffer(8));
const scratch = new Float64Array(1);

/**
 * Writes `values[index]` so that it reads back exactly, with 15 digits if they suffice, else 16 or
 * 17, and no trailing zeros. Returns the position after it.
 */
export function formatDouble(
  view: DataView,
  start: number,
  values: Float64Array,
  index: number,
): number {
  const value = Math.abs(values[index]);
  if (!(value > 1e-250 && value < 1e250)) return formatSlowly(view, start, values[index]);
  let at = start;
  view.setUint8(at, MINUS);
  if (values[index] < 0) at++;

  bits.setFloat64(0, value);
  const top = bits.getInt32(0);
  const isPowerOfTwo = (top & 0xfffff) === 0 && bits.getInt32(4) === 0;
  // 78913 / 2^18 is log10(2).
  let exponent = (((top >> 20) - 1023) * 78913) >> 18;
  if (value >= powerOfTen(exponent + 1)) exponent++;
  // Half the distance to the nearest other double.
  bits.setInt32(0, ((top >> 20) - (isPowerOfTwo ? 54 : 53)) << 20);
  bits.setInt32(4, 0);

  // value·scale = upper·10^8 + rest has 17 digits before the point.
  const scale = powerOfTen(16 - exponent);
  const scaled = value * scale;
  let upper = Math.floor(scaled * 1e-8) | 0;
  const rest =
    scaled -
    upper * 1e8 +
    (productError(value, scale, scaled) + value * powerOfTenError(16 - exponent));
  const reach = bits.getFloat64(0) * scale * 0.999999;
  let lower = Math.floor(rest * 0.01 + 0.5) * 100;
  if (Math.abs(lower - rest) > reach) lower = Math.floor(rest * 0.1 + 0.5) * 10;
  if (Math.abs(lower - rest) > reach) lower = Math.floor(rest + 0.5);
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  if (upper < 1e8 || upper >= 1e9) return formatSlowly(view, start, values[index]);
  return layOut(view, at, upper, (lower - carry * 1e8) | 0, exponent);
}

/** Writes nine and eight digits as 12.5, 0.00125 or 1.25e-07. */
function layOut(
  view: DataView,
  start: number,
  upper: number,
  lower: number,
  exponent: number,
): number {
  const isFraction = exponent < 0 && exponent >= -3;
  const isPlain = exponent >= 0 && exponent < 16;
  if (isFraction) view.setInt32(start, 0x30302e30, true);
  const first = isFraction ? start + 1 - exponent : start + 1;
  const lead = (upper / 1e8) | 0;
  view.setUint8(first, ZERO + lead);
  writeEightDigits(view, first + 1, upper - lead * 1e8);
  writeEightDigits(view, first + 9, lower);
  let end = first + 17;
  if (!isFraction) {
    const point = first + (isPlain ? exponent : 0);
    for (let at = start; at < point; at++) view.setUint8(at, view.getUint8(at + 1));
    view.setUint8(point, POINT);
  }
  while (view.getUint8(end - 1) === ZERO) end--;
  if (view.getUint8(end - 1) === POINT) end--;
  if (isFraction || isPlain) return end;

  const size = Math.abs(exponent);
  view.setUint8(end++, LETTER_E);
  view.setUint8(end++, exponent < 0 ? MINUS : PLUS);
  if (size >= 100) view.setUint8(end++, ZERO + ((size / 100) | 0));
  view.setUint8(end++, ZERO + (((size / 10) | 0) % 10));
  view.setUint8(end++, ZERO + (size % 10));
  return end;
}

function writeEightDigits(view: DataView, at: number, value: number): void {
  const high = (value / 10000) | 0;
  view.setInt32(at, fourDigits(high), true);
  view.setInt32(at + 4, fourDigits(value - high * 10000), true);
}

/** The four characters of a value below 10000, first in the low byte. */
function fourDigits(value: number): number {
  const hundreds = Math.imul(value, 5243) >> 19;
  const pairs = hundreds | ((value - hundreds * 100) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return tens | ((pairs - tens * 10) << 8) | 0x30303030;
}

/** Writes a float with the fewest digits, from six to nine, that read back exactly. */
export function formatFloat(
  view: DataView,
  at: number,
  values: Float32Array,
  index: number,
): number {
  const value = values[index];
  scratch[0] = value;
  if (value !== 0 && Number.isFinite(value)) {
    const exponent = Math.floor(Math.log10(Math.abs(value)));
    for (let digits = 6; digits <= 9; digits++) {
      const power = digits - 1 - exponent;
      const short =
        power >= 0 && power <= 22
          ? Math.round(value * powerOfTen(power)) / powerOfTen(power)
          : Number(value.toPrecision(digits));
      if (Math.fround(short) !== value || isFloatTie(short)) continue;
      scratch[0] = short;
      break;
    }
  }
  return formatDouble(view, at, scratch, 0);
}

/** Writes an integer that fits in 32 bits, signed or not. */
export function formatInteger(view: DataView, start: number, value: number): number {
  let end = start + 1;
  view.setUint8(start, MINUS);
  if (value < 0) end++;
  let rest = Math.abs(value) >>> 0;
  for (let bound = 10; bound <= rest; bound *= 10) end++;
  let at = end;
  do {
    const tenth = (rest / 10) >>> 0;
    view.setUint8(--at, ZERO + (rest - tenth * 10));
    rest = tenth;
  } while (rest > 0);
  return end;
}

/** Writes a 64-bit integer that is held as two words. */
export function formatInteger64(
  view: DataView,
  at: number,
  words: Uint32Array,
  index: number,
  signed: boolean,
): number {
  const low = words[2 * index];
  const high = signed ? words[2 * index + 1] | 0 : words[2 * index + 1];
  if (high === 0) return formatInteger(view, at, low);
  return writeAscii(view, at, String((BigInt(high) << 32n) + BigInt(low)));
}

/** A double as text that reads back exactly, the sign of zero included. */
export function numberText(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  return Object.is(value, -0) ? '-0' : String(value);
}

function formatSlowly(view: DataView, at: number, value: number): number {
  return writeAscii(view, at, numberText(value));
}

function writeAscii(view: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}
