// Numbers to decimal text that reads back exactly. Each takes at most 32 bytes of room.
import { printRare } from './callbacks';
import { wordAt } from './pairs';
import { powerOfTen, productError } from './powers-of-ten';

const PLUS = 43,
  MINUS = 45,
  POINT = 46,
  ZERO = 48,
  LETTER_E = 101;

/** In the order of PRINTED_KINDS in src/wasm/decimal.ts. A gap is a zero byte, for text to go in. */
enum Printed {
  Gap,
  Double,
  Unsigned64,
  Signed64,
}

/**
 * `table` has three words per column: its kind, its array, and the byte that follows it, or 0.
 * Returns the number of bytes.
 */
export function printRows(table: usize, columns: i32, rows: i32, to: usize): usize {
  let at = to;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const kind = i32(wordAt(table, 3 * column));
      const cell = wordAt(table, 3 * column + 1) + (usize(row) << 3);
      const separator = wordAt(table, 3 * column + 2);
      if (kind == Printed.Double) at = inline.always(printDouble(load<f64>(cell), at));
      else if (kind == Printed.Gap) store<u8>(at++, 0);
      else at = printInteger(load<i64>(cell), kind == Printed.Signed64, at);
      store<u8>(at, separator);
      at += usize(separator != 0);
    }
  }
  return at - to;
}

/** With 15 digits if they suffice, else 16 or 17, and no trailing zeros. */
function printDouble(signed: f64, start: usize): usize {
  const value = abs(signed);
  store<u8>(start, MINUS);
  const at = start + usize(reinterpret<u64>(signed) >> 63);
  if (value == 0) {
    store<u8>(at, ZERO);
    return at + 1;
  }
  if (!(value > 1e-250 && value < 1e250)) return printRare(signed, start);
  const bits = reinterpret<u64>(value);
  const biased = i32(bits >> 52);
  // 78913 / 2^18 is log10(2).
  let exponent = ((biased - 1023) * 78913) >> 18;
  exponent += i32(value >= load<f64>(inline.always(powerOfTen(exponent + 1))));
  // Half the distance to the nearest other double.
  const halfGap = reinterpret<f64>(u64(biased - (bits << 12 == 0 ? 54 : 53)) << 52);
  // value·scale = upper·10^8 + rest has 17 digits before the point.
  const entry = inline.always(powerOfTen(16 - exponent));
  const scale = load<f64>(entry);
  const scaled = value * scale;
  const whole = floor(scaled * 1e-8);
  const rest =
    scaled -
    whole * 1e8 +
    (inline.always(productError(value, scale, scaled)) + value * load<f64>(entry, 8));
  const reach = halfGap * scale * 0.999999;
  let lower = floor(rest * 0.01 + 0.5) * 100;
  if (abs(lower - rest) > reach) lower = floor(rest * 0.1 + 0.5) * 10;
  if (abs(lower - rest) > reach) lower = floor(rest + 0.5);
  const carry = i32(lower >= 1e8) - i32(lower < 0);
  const upper = i32(whole) + carry;
  if (upper < 100000000 || upper >= 1000000000) return printRare(signed, start);
  return inline.always(layOut(at, u32(upper), u32(i32(lower) - carry * 100000000), exponent));
}

/** Writes nine and eight digits as 12.5, 0.00125 or 1.25e-07. */
function layOut(start: usize, upper: u32, lower: u32, exponent: i32): usize {
  const isFraction = exponent < 0 && exponent >= -3;
  const isPlain = exponent >= 0 && exponent < 16;
  store<u32>(start, 0x30302e30);
  const first = start + usize(select<i32>(1 - exponent, 1, isFraction));
  const lead = upper / 100000000;
  const digits = inline.always(sixteenDigits(upper - lead * 100000000, lower));
  store<u8>(first, ZERO + lead);
  v128.store(first + 1, i8x16.add(digits, i8x16.splat(i8(ZERO))));
  let end = first + usize(33 - clz(i8x16.bitmask(i8x16.ne(digits, i8x16.splat(0)))));
  if (isFraction) return end;
  const point = first + usize(select<i32>(exponent, 0, isPlain));
  for (let at = start; at < point; at++) store<u8>(at, load<u8>(at, 1));
  store<u8>(point, POINT);
  if (end <= point + 1) end = point;
  if (isPlain) return end;
  const size = u32(abs(exponent));
  store<u8>(end++, LETTER_E);
  store<u8>(end++, exponent < 0 ? MINUS : PLUS);
  if (size >= 100) store<u8>(end++, ZERO + size / 100);
  store<u8>(end++, ZERO + ((size / 10) % 10));
  store<u8>(end++, ZERO + (size % 10));
  return end;
}

/** One digit to a byte, of two values below 10^8. 5243 / 2^19 is 1/100, and 103 / 2^10 is 1/10. */
function sixteenDigits(high: u32, low: u32): v128 {
  const fours = i32x4(high / 10000, high % 10000, low / 10000, low % 10000);
  const hundreds = i32x4.shr_u(i32x4.mul(fours, i32x4.splat(5243)), 19);
  const twos = v128.or(
    hundreds,
    i32x4.shl(i32x4.sub(fours, i32x4.mul(hundreds, i32x4.splat(100))), 16),
  );
  const tens = i16x8.shr_u(i16x8.mul(twos, i16x8.splat(103)), 10);
  return v128.or(tens, i16x8.shl(i16x8.sub(twos, i16x8.mul(tens, i16x8.splat(10))), 8));
}

function printInteger(value: i64, isSigned: bool, start: usize): usize {
  const isNegative = isSigned && value < 0;
  let rest = u64(isNegative ? -value : value);
  store<u8>(start, MINUS);
  let end = start + usize(isNegative) + 1;
  for (let left = rest; left >= 10; left /= 10) end++;
  let at = end;
  do store<u8>(--at, ZERO + u32(rest % 10));
  while ((rest /= 10) > 0);
  return end;
}
