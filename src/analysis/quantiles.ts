// The values of a column in order, for exact percentiles and ranks.

export class SortedValues {
  readonly values: Float64Array;
  /** The weight of the ranks before each, and at the end the total. Absent if all weigh 1. */
  private before: Float64Array | undefined;
  /** The ranks that stand for runs of values which are not known. */
  private gaps: ReadonlySet<number> | undefined;

  static withGaps(
    rising: Float64Array,
    before: Float64Array,
    gaps: ReadonlySet<number>,
  ): SortedValues {
    return Object.assign(new SortedValues(new Float64Array(0)), { values: rising, before, gaps });
  }

  /** Without weights, `values` is sorted in place. */
  constructor(values: Float64Array, weights?: Float64Array) {
    if (!weights) {
      this.values = values.sort();
      return;
    }
    const order = sortedRows(values);
    const before = (this.before = new Float64Array(values.length + 1));
    this.values = Float64Array.from(order, (row) => values[row]);
    order.forEach((row, rank) => (before[rank + 1] = before[rank] + weights[row]));
  }

  get total(): number {
    return this.weightBefore(this.values.length);
  }

  weightBefore(rank: number): number {
    return this.before ? this.before[rank] : rank;
  }

  /** The rank that holds this much of the weight. */
  rankAt(weight: number): number {
    const { before, values } = this;
    return Math.min(
      Math.max(before ? countBelow(before, weight) - 1 : Math.floor(weight), 0),
      values.length - 1,
    );
  }

  /** Each particle stands at the middle of its share of the weight, with straight lines between. */
  quantile(share: number): number {
    const { values, total } = this;
    if (values.length < 2) return values.at(0) ?? NaN;
    const middle = (rank: number): number =>
      (this.weightBefore(rank) + this.weightBefore(rank + 1)) / 2 / total;
    const rank = this.rankAt(share * total);
    const low = Math.min(Math.max(middle(rank) <= share ? rank : rank - 1, 0), values.length - 2);
    const part = Math.min(
      Math.max((share - middle(low)) / (middle(low + 1) - middle(low)) || 0, 0),
      1,
    );
    return values[low] + part * (values[low + 1] - values[low]);
  }

  /** The width of the central part that holds this share. */
  width(share: number): number {
    return this.quantile(0.5 + share / 2) - this.quantile(0.5 - share / 2);
  }

  /** The length of the shortest interval that holds at least this share. */
  shortest(share: number): number {
    const { values } = this;
    const wanted = share * this.total * (1 - 1e-13);
    let least = values.length > 0 ? Infinity : NaN;
    for (let first = 0, last = 0; first < values.length; first++) {
      while (
        last < values.length &&
        this.weightBefore(last + 1) - this.weightBefore(first) < wanted
      ) {
        last++;
      }
      if (values[last] - values[first] < least && !this.gaps?.has(first) && !this.gaps?.has(last)) {
        least = values[last] - values[first];
      }
    }
    return least;
  }

  /** For one pass over the same rows: the weight that ranks before each. Equal values keep their order. */
  ranker(): (value: number, weight: number) => number {
    const { values } = this;
    const taken = new Map<number, number>();
    return (value, weight) => {
      const rank = countBelow(values, value);
      if (values[rank + 1] !== value) return this.weightBefore(rank);
      const earlier = taken.get(rank) ?? 0;
      taken.set(rank, earlier + weight);
      return this.weightBefore(rank) + earlier;
    };
  }
}

export function sortedRows(values: Float64Array): Uint32Array {
  return new Uint32Array(values.length).map((_, row) => row).sort((a, b) => values[a] - values[b]);
}

/** How many of the rising values are below this one. */
export function countBelow(rising: ArrayLike<number>, value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
