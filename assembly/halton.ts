// Halton points: a counter whose digits are read mirrored behind the point.

const DIGITS = memory.data(64 * 8, 8);
const PLACES = memory.data(64 * 8, 8);

/**
 * The points of the `count` counter values after `last`. Each digit d counts as d·`factor` mod `base`.
 * A point is a whole number, plus `remainder`, over `denominator`, so no rounding builds up.
 */
export function fillHalton(
  to: usize,
  count: i32,
  last: f64,
  base: i32,
  factor: i32,
  denominator: f64,
  remainder: f64,
): void {
  let numerator: i64 = 0;
  let end: usize = 0;
  for (
    let place = i64(denominator) / base, rest = i64(last);
    place > 0;
    place /= base, rest /= base, end += 8
  ) {
    const digit = i32(rest % base);
    const scrambled = (digit * factor) % base;
    store<i32>(DIGITS + end, digit);
    store<i32>(DIGITS + end, scrambled, 4);
    store<i64>(PLACES + end, place);
    numerator += i64(scrambled) * place;
  }
  for (let row = 0; row < count; row++) {
    for (let at: usize = 0; at < end; at += 8) {
      const digit = load<i32>(DIGITS + at) + 1;
      const old = load<i32>(DIGITS + at, 4);
      const scrambled = old + factor < base ? old + factor : old + factor - base;
      store<i32>(DIGITS + at, digit < base ? digit : 0);
      store<i32>(DIGITS + at, scrambled, 4);
      numerator += i64(scrambled - old) * load<i64>(PLACES + at);
      if (digit < base) break;
    }
    store<f64>(to + (usize(row) << 3), (f64(numerator) + remainder) / denominator);
  }
}
