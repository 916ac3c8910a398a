// Powers of ten as sums of two doubles, good to 106 bits. With them, decimal conversion needs only
// double arithmetic, and knows when its result is too close to a rounding boundary to trust.
import { tabulatePower } from './callbacks';

/** Beyond this, the low halves and the products would leave the normal range. */
export const MAX_POWER = 280;
const POWERS = memory.data((2 * MAX_POWER + 1) * 16, 16);
const SPLITTER: f64 = 134217729;

/** The address of the double nearest to 10^power. Its error follows it. */
export function powerOfTen(power: i32): usize {
  const at = POWERS + (usize(power + MAX_POWER) << 4);
  if (load<u64>(at) == 0) tabulatePower(power, at);
  return at;
}

/** The exact a·b minus its rounded `product` (Dekker 1971). */
export function productError(a: f64, b: f64, product: f64): f64 {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
