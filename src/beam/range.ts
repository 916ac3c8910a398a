/** The extremes of some values. With none, `min` is above `max`. */
export class Range {
  constructor(
    public min = Infinity,
    public max = -Infinity,
  ) {}

  add(values: Float64Array, count: number): void {
    let { min, max } = this;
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
