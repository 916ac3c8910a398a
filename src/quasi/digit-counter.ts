/**
 * A counter in some base whose value is read with the digits mirrored behind the point. The value
 * is kept as a whole number over a power of the base, both exact, so no rounding builds up.
 */
export class DigitCounter {
  /** The digit next to the point comes first. */
  private readonly digits: Int32Array;
  private readonly places: Float64Array;
  private readonly denominator: number;
  private numerator = 0;
  /** What lies below the last digit, in units of that digit. */
  private remainder = 0;

  /** Each digit d counts as d·`factor` mod `base`. */
  constructor(
    private readonly base: number,
    private readonly factor = 1,
  ) {
    const places = [1];
    while (places[0] * base * base <= 2 ** 53) places.unshift(places[0] * base);
    this.places = Float64Array.from(places);
    this.denominator = places[0] * base;
    this.digits = new Int32Array(places.length);
  }

  get value(): number {
    return (this.numerator + this.remainder) / this.denominator;
  }

  increment(): void {
    const { base, digits, factor, places } = this;
    for (let k = 0; k < digits.length; k++) {
      const old = digits[k];
      const digit = old + 1 < base ? old + 1 : 0;
      digits[k] = digit;
      const change =
        factor === 1 ? digit - old : ((digit * factor) % base) - ((old * factor) % base);
      this.numerator += change * places[k];
      if (digit > 0) return;
    }
  }

  /** Sets the digits to those of a whole number, lowest first. */
  setCount(count: number): void {
    let rest = count;
    this.setDigits(() => {
      const digit = rest % this.base;
      rest = (rest - digit) / this.base;
      return digit;
    });
    this.remainder = 0;
  }

  /** Sets the digits to those of a fraction. One within rounding of a short fraction is that one. */
  setFraction(fraction: number): void {
    const short = [...this.places]
      .reverse()
      .find(
        (power) =>
          power < 2 ** 40 && Math.abs(Math.round(fraction * power) / power - fraction) < 2e-16,
      );
    const scaled = fraction * this.denominator;
    const whole = short
      ? Math.round(fraction * short) * (this.denominator / short)
      : Math.floor(scaled);
    this.setDigits((k) => Math.floor(whole / this.places[k]) % this.base);
    this.remainder = short ? 0 : scaled - whole;
  }

  copyFrom(other: DigitCounter): void {
    this.digits.set(other.digits);
    this.numerator = other.numerator;
    this.remainder = other.remainder;
  }

  private setDigits(digitAt: (k: number) => number): void {
    this.numerator = 0;
    for (let k = 0; k < this.digits.length; k++) {
      this.digits[k] = digitAt(k);
      this.numerator += ((this.digits[k] * this.factor) % this.base) * this.places[k];
    }
  }
}
