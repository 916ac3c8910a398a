// Between 32-bit floats and decimal text, rounded only once.
import { decodeText } from './utf8.js';

/** True if a double lies exactly halfway between two floats. */
function isFloatTie(value: number): boolean {
  const rounded = Math.fround(value);
  const other = 2 * value - rounded;
  return rounded !== value && Number.isFinite(other) && Math.fround(other) === other;
}

/**
 * The float nearest to the decimal in `bytes[start..end)`, given the nearest double. Rounding
 * twice goes wrong only when that double is a tie, and then the text itself decides.
 */
export function nearestFloat(value: number, bytes: Uint8Array, start: number, end: number): number {
  const rounded = Math.fround(value);
  if (!isFloatTie(value)) return rounded;
  const [, whole, decimals, exponent] =
    /(\d*)\.?(\d*)(?:[ed]([+-]?\d+))?$/i.exec(decodeText(bytes, start, end)) ?? [];
  const power = Number(exponent ?? 0) - decimals.length;
  // Every tie is a multiple of 2^-150, so both sides become integers.
  const text = (BigInt(whole + decimals) << 150n) * 10n ** BigInt(Math.max(power, 0));
  const tie = BigInt(Math.abs(value) * 2 ** 150) * 10n ** BigInt(Math.max(-power, 0));
  const roundedUp = Math.abs(rounded) > Math.abs(value);
  return text === tie || text > tie === roundedUp ? rounded : 2 * value - rounded;
}

const EXACT_POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The double with the fewest digits, from six to nine, that reads back as this float. */
export function shortFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const exponent = Math.floor(Math.log10(Math.abs(value)));
  for (let digits = 6; digits <= 9; digits++) {
    const scale = EXACT_POWERS[digits - 1 - exponent];
    const short = scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
    if (Math.fround(short) === value && !isFloatTie(short)) return short;
  }
  return value;
}
