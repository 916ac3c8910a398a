// The modified Halton sequences of Chi, Mascagni and Warnock.
import { usageError } from '../errors.js';
import { DigitCounter } from './digit-counter.js';
import { fillInPieces, type Sequence } from './sequence.js';

export const MODIFIED_BASES: readonly number[] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
const WEIGHTS = [1, 2, 2, 5, 3, 7, 3, 10, 18, 11, 17, 5];

/** One dimension, 0 to 11, of the scrambled sequence of Chi, Mascagni and Warnock (2005). */
export class ModifiedHalton implements Sequence {
  readonly radix: number;
  private readonly counter: DigitCounter;

  constructor(readonly dimension = 0) {
    this.radix = MODIFIED_BASES[dimension];
    if (this.radix === undefined) {
      throw usageError(`modified Halton has the dimensions 0 to 11, and not ${dimension}`);
    }
    let factor = 1;
    for (let k = 0; k <= dimension; k++) factor = (factor * WEIGHTS[dimension]) % this.radix;
    this.counter = new DigitCounter(this.radix, factor);
    this.restart();
  }

  next(): number {
    return this.counter.next();
  }

  fill(values: Float64Array, count: number): void {
    fillInPieces(values, count, (piece, length) => this.counter.fill(piece, length));
  }

  /** Goes back to the first point, which is number 2, or to `skipped` points after it. */
  restart(skipped = 0): void {
    if (!Number.isSafeInteger(skipped) || skipped < 0) {
      throw usageError(`cannot skip ${skipped} points`);
    }
    this.counter.setCount(1 + skipped);
  }

  clone(): ModifiedHalton {
    const copy = new ModifiedHalton(this.dimension);
    copy.counter.copyFrom(this.counter);
    return copy;
  }
}
