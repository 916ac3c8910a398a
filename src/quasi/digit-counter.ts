// The counter behind both kinds of Halton sequence.
import { done, kernels, toWrite } from '../wasm/memory.js';

/** Points that `next` makes at once. */
const AHEAD = 64;

/** A counter in some base whose value is read with the digits mirrored behind the point. */
export class DigitCounter {
  /** The greatest power of the base that is exact as a double. The counter wraps there. */
  private readonly denominator: number;
  private count = 0;
  /** What lies below the last digit, in units of that digit. */
  private remainder = 0;
  private readonly ahead = new Float64Array(AHEAD);
  private taken = AHEAD;

  /** Each digit d counts as d·`factor` mod `base`. */
  constructor(
    private readonly base: number,
    private readonly factor = 1,
  ) {
    let power = base;
    while (power * base <= 2 ** 53) power *= base;
    this.denominator = power;
  }

  next(): number {
    if (this.taken === AHEAD) this.compute(this.ahead, AHEAD);
    this.taken = (this.taken % AHEAD) + 1;
    this.advance(1);
    return this.ahead[this.taken - 1];
  }

  /** At most one batch of points. */
  fill(values: Float64Array, count: number): void {
    this.compute(values, count);
    this.advance(count);
    this.taken = AHEAD;
  }

  /** Sets the digits to those of a whole number, lowest first. */
  setCount(count: number, remainder = 0): void {
    [this.count, this.remainder, this.taken] = [count % this.denominator, remainder, AHEAD];
  }

  /** Sets the digits to those of a fraction. One within rounding of a short fraction is that one. */
  setFraction(fraction: number): void {
    const { base, denominator } = this;
    const scaled = fraction * denominator;
    let whole = Math.floor(scaled);
    let remainder = scaled - whole;
    for (let power = 1; power < 2 ** 40; power *= base) {
      if (Math.abs(Math.round(fraction * power) / power - fraction) >= 2e-16) continue;
      [whole, remainder] = [Math.round(fraction * power) * (denominator / power), 0];
      break;
    }
    let count = 0;
    for (let place = 1; place < denominator; place *= base) {
      const digit = whole % base;
      whole = (whole - digit) / base;
      count = count * base + digit;
    }
    this.setCount(count, remainder);
  }

  copyFrom(other: DigitCounter): void {
    this.setCount(other.count, other.remainder);
  }

  private compute(values: Float64Array, count: number): void {
    const { base, factor, denominator, remainder } = this;
    done(
      kernels().fillHalton(
        toWrite(values, count),
        count,
        this.count,
        base,
        factor,
        denominator,
        remainder,
      ),
    );
  }

  private advance(by: number): void {
    const left = this.denominator - this.count;
    this.count = by < left ? this.count + by : by - left;
  }
}
