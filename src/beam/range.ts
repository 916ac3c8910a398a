/** The extremes of some values. With none, `min` is above `max`. */
export class Range {
  constructor(
    public min = Infinity,
    public max = -Infinity,
  ) {}

  add(values: Float64Array, count: number): void {
    // Without the plus, V8 boxes both on every turn.
    let min = +this.min;
    let max = +this.max;
    for (let i = 0; i < count; i++) {
      const value = values[i];
      if (value < min) min = value;
      if (value > max) max = value;
    }
    this.min = min;
    this.max = max;
  }

  get isEmpty(): boolean {
    return this.min > this.max;
  }
}
