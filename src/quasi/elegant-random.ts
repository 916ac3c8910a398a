import type { Sequence } from './sequence.js';

export const DEFAULT_SEED = 987654321;

// The multiplier 33952834046453 (Fishman 1990) as two 24-bit halves.
const MULTIPLIER_HIGH = 2023746;
const MULTIPLIER_LOW = 10275317;
const HALF = 2 ** 24;
const MASK = HALF - 1;
const single = new Float64Array(1);

/** The 48-bit multiplicative congruential stream from which elegant draws beams. */
export class ElegantRandom implements Sequence {
  private high = 0;
  private low = 0;

  /** @param runSeed elegant's `random_number_seed` */
  constructor(private readonly runSeed = DEFAULT_SEED) {
    this.reseed(Math.abs(runSeed + 6));
  }

  next(): number {
    this.fill(single, 1);
    return single[0];
  }

  /** The next `count` draws. */
  fill(values: Float64Array, count: number): void {
    let { high, low } = this;
    for (let i = 0; i < count; i++) {
      // Only the low 24 bits of the cross terms count, and imul keeps 32.
      const carry = (low * (MULTIPLIER_LOW / HALF)) | 0;
      high = (Math.imul(high, MULTIPLIER_LOW) + Math.imul(low, MULTIPLIER_HIGH) + carry) & MASK;
      low = Math.imul(low, MULTIPLIER_LOW) & MASK;
      values[i] = (high + low * (1 / HALF)) * (1 / HALF);
    }
    this.high = high;
    this.low = low;
  }

  /** Starts afresh from a key, which elegant scrambles unless the run has the default seed. */
  reseed(key: number): void {
    const state = this.runSeed === DEFAULT_SEED ? key : scrambled(key);
    this.high = Math.floor(state / HALF) % HALF;
    this.low = (state % HALF) | 1;
    this.next();
  }

  clone(): ElegantRandom {
    const copy = new ElegantRandom(this.runSeed);
    copy.high = this.high;
    copy.low = this.low;
    return copy;
  }
}

function scrambled(key: number): number {
  const bits = key % 2 ** 31;
  const rotated = (by: number): number => ((bits << by) | (bits >>> (31 - by))) & 0x7fffffff;
  const places = (key % 1000) % 31;
  return rotated(places) === key ? rotated((places + 1) % 31) : rotated(places);
}
