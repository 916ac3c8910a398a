import { type Particles, T } from '../particles.js';
import { Range } from '../range.js';
import { forEachBunch } from '../step.js';
import type { Placement } from './placement.js';

/** The IDs of a bunch before duplication: their range and, in bunched mode, their bunches. */
export class IdCensus {
  readonly ids = new Range();
  /** Times are summed about each bunch's first. */
  private readonly bunches = new Map<number, { count: number; origin: number; sum: number }>();

  constructor(private readonly slots: number) {}

  add(batch: Particles): void {
    const { ids } = this;
    for (let row = 0; row < batch.count; row++) {
      ids.min = Math.min(ids.min, batch.idAt(row));
      ids.max = Math.max(ids.max, batch.idAt(row));
    }
    if (this.slots === 0) return;
    const t = batch.coordinates[T];
    forEachBunch(batch, this.slots, (number, from, to) => {
      const bunch = this.bunches.get(number) ?? { count: 0, origin: t[from], sum: 0 };
      this.bunches.set(number, bunch);
      bunch.count += to - from;
      for (let row = from; row < to; row++) bunch.sum += t[row] - bunch.origin;
    });
  }

  /** Copy k of bunch b is part of bunch b + k. */
  countBunches(copies: number): number {
    const numbers = [...this.bunches.keys()].sort((a, b) => a - b);
    return numbers.reduce(
      (sum, b, i) => sum + Math.min(copies, (numbers[i + 1] ?? Infinity) - b),
      0,
    );
  }

  /** Of one bunch of the result. NaN if it has no particles. */
  meanTime(wanted: number, placement: Placement): number {
    let [count, total] = [0, 0];
    for (const [number, bunch] of this.bunches) {
      const copy = wanted - number;
      if (copy < 0 || copy >= placement.copies) continue;
      count += bunch.count;
      total += bunch.count * placement.valueOf(T, bunch.origin + bunch.sum / bunch.count, copy);
    }
    return total / count;
  }
}
