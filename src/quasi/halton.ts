// Halton sequences, and elegant's choice of their radices.
import { usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { done, kernels, toWrite } from '../wasm/memory.js';
import { DigitCounter } from './digit-counter.js';
import { isPrime, nextPrime } from './primes.js';
import { fillInPieces, type Sequence } from './sequence.js';

const AUTOMATIC_RADICES = [2, 3, 5, 7, 11, 19, 23, 29, 37, 47, 59, 67];

/** One dimension of a Halton sequence. The start value itself is not among its points. */
export class Halton implements Sequence {
  private readonly counter: DigitCounter;

  constructor(
    readonly radix = 2,
    private readonly start = 0.5,
  ) {
    if (radix > LIMITS.haltonRadix || !isPrime(radix)) {
      throw usageError(`a Halton radix must be a prime below ${LIMITS.haltonRadix}, not ${radix}`);
    }
    this.counter = new DigitCounter(radix);
    this.restart();
  }

  next(): number {
    return this.counter.next();
  }

  fill(values: Float64Array, count: number): void {
    fillInPieces(values, count, (piece, length) => this.counter.fill(piece, length));
  }

  restart(value = this.start): void {
    if (!(value >= 0 && value < 1)) {
      throw usageError(`a Halton start must be in [0, 1), not ${value}`);
    }
    this.counter.setFraction(value);
  }

  clone(): Halton {
    const copy = new Halton(this.radix, this.start);
    copy.counter.copyFrom(this.counter);
    return copy;
  }
}

/** Sequences started one after another. A radix of 0 is chosen as elegant chooses it. */
export function haltonSequences(radices: readonly number[]): Halton[] {
  const sequences: Halton[] = [];
  const used = new Set<number>();
  radices.forEach((given, i) => {
    let radix = given || (AUTOMATIC_RADICES[i] ?? 2);
    while (!given && used.has(radix)) radix = nextPrime(radix);
    used.add(radix);
    sequences.push(new Halton(radix));
  });
  return sequences;
}

/** The digits of each of the `count` whole numbers after `last`, mirrored behind the point. */
export function fillRadicalInverses(
  values: Float64Array,
  count: number,
  last: number,
  base: number,
): void {
  let denominator = base;
  while (denominator <= last + count) denominator *= base;
  done(kernels().fillHalton(toWrite(values, count), count, last, base, 1, denominator, 0));
}
