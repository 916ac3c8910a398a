// Powers of ten as sums of two doubles, good to 106 bits. With them, decimal conversion needs only
// double arithmetic, and knows when its result is too close to a rounding boundary to trust.

/** Beyond this, the low halves and the products would leave the normal range. */
export const MAX_POWER = 280;

const HIGH = new Float64Array(2 * MAX_POWER + 1);
const LOW = new Float64Array(2 * MAX_POWER + 1);
const SPLITTER = 2 ** 27 + 1;

/** The double nearest to 10^power. */
export function powerOfTen(power: number): number {
  if (HIGH[power + MAX_POWER] === 0) tabulate(power);
  return HIGH[power + MAX_POWER];
}

/** 10^power minus `powerOfTen(power)`, which must have been called. */
export function powerOfTenError(power: number): number {
  return LOW[power + MAX_POWER];
}

/** The exact a·b minus its rounded `product` (Dekker 1971). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function tabulate(power: number): void {
  const high = Number(`1e${power}`);
  const exact = 10n ** BigInt(Math.abs(power));
  HIGH[power + MAX_POWER] = high;
  if (power >= 0) {
    LOW[power + MAX_POWER] = Number(exact - BigInt(high));
    return;
  }
  // Scaled to an integer in two steps, since the whole factor may exceed the range of doubles.
  const halfBits = Math.ceil(-power * 1.67) + 65;
  const factor = Number(1n << BigInt(halfBits));
  const scaled = (1n << BigInt(2 * halfBits)) / exact;
  LOW[power + MAX_POWER] = Number(scaled - BigInt(high * factor * factor)) / factor / factor;
}
