// Lagrange interpolation, and what happens outside the table.
import { dataError, type Notify } from '../errors.js';
import { LIMITS } from '../limits.js';

/** What happens at a point outside the table. */
export interface OutOfRange {
  action: 'saturate' | 'value' | 'skip' | 'extrapolate' | 'wrap';
  value?: number;
  report?: 'warn' | 'abort';
}

export interface Interpolation {
  order: number;
  below: OutOfRange;
  above: OutOfRange;
}

/** One page of a table, with its independent column checked. */
export class Curves {
  readonly min: number;
  readonly max: number;
  /** 1 if the independent column rises, −1 if it falls. */
  private readonly direction: number;

  constructor(
    private readonly x: Float64Array,
    private readonly ys: readonly Float64Array[],
    private readonly name: string,
    private readonly place: string,
  ) {
    const direction = (this.direction = x[1] < x[0] ? -1 : 1);
    const row = x.findIndex(
      (value, i) => !Number.isFinite(value) || (i > 0 && direction * (value - x[i - 1]) <= 0),
    );
    if (row >= 0) {
      throw dataError(
        `${place}, row ${row + 1}`,
        `${name} must rise or fall strictly, but is ${x[row]} here`,
      );
    }
    this.min = Math.min(x[0], x[x.length - 1]);
    this.max = Math.max(x[0], x[x.length - 1]);
  }

  /** As many points as the smallest gap needs to span the table. */
  get fillInCount(): number {
    const gap = this.x.reduce(
      (least, value, i) => (i > 0 ? Math.min(least, Math.abs(value - this.x[i - 1])) : least),
      Infinity,
    );
    const count = Math.floor((this.max - this.min) / gap) + 1;
    if (count > LIMITS.interpolatedPoints) {
      throw dataError(
        this.place,
        `-fillIn would make ${count} points, past the limit of ${LIMITS.interpolatedPoints}`,
      );
    }
    return count;
  }

  /** The points that were not skipped, then each dependent column. */
  at(points: ArrayLike<number>, how: Interpolation, notify: Notify): Float64Array[] {
    const { x, ys, min, max } = this;
    const columns = [x, ...ys].map(() => new Float64Array(points.length));
    const weights = new Float64Array(Math.min(how.order + 1, x.length));
    let rows = 0;
    for (let i = 0; i < points.length && x.length > 0; i++) {
      const point = points[i];
      if (!Number.isFinite(point)) throw dataError(this.place, `point ${i + 1} is ${point}`);
      const rule = point < min ? how.below : point > max ? how.above : undefined;
      if (rule?.report) {
        const cause = `${this.name} = ${point} is outside the table's ${min} to ${max}`;
        if (rule.report === 'abort') throw dataError(this.place, cause);
        notify(`${this.place}: ${cause}`);
      }
      if (rule?.action === 'skip') continue;
      const first = this.weigh(this.moved(point, rule), weights);
      columns[0][rows] = point;
      for (let k = 0; k < ys.length; k++) {
        let sum = 0;
        for (let j = 0; j < weights.length; j++) {
          if (weights[j] !== 0) sum += weights[j] * ys[k][first + j];
        }
        columns[k + 1][rows] = rule?.action === 'value' ? (rule.value ?? NaN) : sum;
      }
      rows++;
    }
    return columns.map((values) => values.subarray(0, rows));
  }

  private moved(point: number, rule: OutOfRange | undefined): number {
    const { min, max } = this;
    if (!rule || rule.action === 'extrapolate') return point;
    if (rule.action !== 'wrap' || min === max) return point < min ? min : max;
    return point - (max - min) * Math.floor((point - min) / (max - min));
  }

  /** Sets the Lagrange weights, and returns the row of the first. */
  private weigh(point: number, weights: Float64Array): number {
    const { x, direction } = this;
    let low = 0;
    for (let high = x.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (direction * (x[middle] - point) <= 0) low = middle;
      else high = middle;
    }
    const first = Math.min(
      Math.max(low - Math.floor((weights.length - 2) / 2), 0),
      x.length - weights.length,
    );
    for (let j = 0; j < weights.length; j++) {
      weights[j] = 1;
      for (let m = 0; m < weights.length; m++) {
        if (m !== j) weights[j] *= (point - x[first + m]) / (x[first + j] - x[first + m]);
      }
    }
    return first;
  }
}

/** `count` even points that end exactly on `end`. */
export function evenPoints(count: number, start: number, end: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) =>
    i > 0 && i === count - 1 ? end : start + i * ((end - start) / (count - 1 || 1)),
  );
}
