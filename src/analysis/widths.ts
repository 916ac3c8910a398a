import { P, type Particles, T } from '../beam/particles.js';
import { Collector } from '../sdds/collector.js';

export const WIDTH_PERCENTAGES = [50, 80, 90, 95];

/** Holds t and p, since exact percentiles cannot be streamed. */
export class Widths {
  private readonly held: Collector[];
  private readonly weights: Collector;

  constructor(place: string, expected: number) {
    this.held = [T, P].map(() => new Collector('double', place, expected));
    this.weights = new Collector('double', place, expected);
  }

  add({ coordinates, weight }: Particles, from: number, to: number): void {
    [T, P].forEach((coordinate, i) => this.held[i].add(coordinates[coordinate].subarray(from, to)));
    if (weight) this.weights.add(weight.subarray(from, to));
  }

  /** For t and for p, the width of the central part that holds each percentage. */
  measure(): number[][] {
    const weights = this.weights.values as Float64Array;
    return this.held.map(({ values }) => {
      const quantile = quantilesOf(
        values as Float64Array,
        weights.length === values.length ? weights : undefined,
      );
      return WIDTH_PERCENTAGES.map(
        (percent) => quantile(0.5 + percent / 200) - quantile(0.5 - percent / 200),
      );
    });
  }
}

/** Each particle stands at the middle of its share of the weight, with straight lines between. */
function quantilesOf(
  values: Float64Array,
  weights: Float64Array | undefined,
): (share: number) => number {
  const count = values.length;
  if (count === 0) return () => NaN;
  let valueAt = (rank: number): number => values[rank];
  let shareAt = (rank: number): number => (rank + 0.5) / count;
  if (weights) {
    const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
    let total = 0;
    const middles = Float64Array.from(order, (row) => (total += weights[row]) - weights[row] / 2);
    valueAt = (rank) => values[order[rank]];
    shareAt = (rank) => middles[rank] / total;
  } else {
    values.sort();
  }
  return (share) => {
    let [low, high] = [0, count - 1];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (shareAt(middle) <= share) low = middle;
      else high = middle;
    }
    const part = Math.min(
      Math.max((share - shareAt(low)) / (shareAt(high) - shareAt(low)) || 0, 0),
      1,
    );
    return valueAt(low) + part * (valueAt(high) - valueAt(low));
  };
}
