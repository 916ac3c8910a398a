// elegant's random stream.
import { done, kernels, toWrite } from '../wasm/memory.js';
import { fillInPieces, type Sequence } from './sequence.js';

export const DEFAULT_SEED = 987654321;

const MODULUS = 2 ** 48;

/** The 48-bit multiplicative congruential stream from which elegant draws beams. */
export class ElegantRandom implements Sequence {
  /** A whole number below 2^48. */
  state = 0;

  /** These are elegant's `random_number_seed` and `inhibit_seed_permutation`. */
  constructor(
    private readonly runSeed = DEFAULT_SEED,
    private readonly isUnscrambled = false,
  ) {
    this.reseed(Math.abs(runSeed + 6));
  }

  next(): number {
    this.skip(1);
    return this.state / MODULUS;
  }

  /** The next `count` draws. */
  fill(values: Float64Array, count: number): void {
    fillInPieces(values, count, (piece, length) => {
      done(kernels().fillDraws(this.state, toWrite(piece, length), length));
      this.skip(length);
    });
  }

  /** Passes over draws, in a time that grows only with the logarithm of their number. */
  skip(count: number): void {
    this.state = kernels().skipDraws(this.state, count);
  }

  /** Starts afresh from a key, which elegant scrambles unless the run has the default seed. */
  reseed(key: number): void {
    const state =
      this.isUnscrambled || Math.abs(this.runSeed) === DEFAULT_SEED ? key : scrambled(key);
    this.state = (state % MODULUS) - (state % 2) + 1;
    this.next();
  }

  clone(): ElegantRandom {
    const copy = new ElegantRandom(this.runSeed, this.isUnscrambled);
    copy.state = this.state;
    return copy;
  }
}

function scrambled(key: number): number {
  const bits = key % 2 ** 31;
  const rotated = (by: number): number => ((bits << by) | (bits >>> (31 - by))) & 0x7fffffff;
  const places = (key % 1000) % 31;
  return rotated(places) === key ? rotated((places + 1) % 31) : rotated(places);
}
