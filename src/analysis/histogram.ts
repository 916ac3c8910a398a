import { BATCH_ROWS } from '../sdds/model.js';
import type { Bins } from './bins.js';

const [cells, others] = [new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];

/** Counts over one axis or two. With two, the second varies fastest. */
export class Histogram {
  readonly counts: Float64Array;
  /** `counts`, and one more cell for all that is outside. */
  private readonly cells: Float64Array;

  constructor(readonly axes: readonly Bins[]) {
    const size = axes.reduce((product, { count }) => product * count, 1);
    this.cells = new Float64Array(size + 1);
    this.counts = this.cells.subarray(0, size);
  }

  /** At most one batch of rows, with an array for each axis. */
  add(columns: readonly Float64Array[], rows: number, weights?: Float64Array): void {
    const [first, second] = [this.axes[0], this.axes.at(1)];
    first.locate(columns[0], rows, cells);
    if (second) {
      second.locate(columns[1], rows, others);
      for (let row = 0; row < rows; row++) {
        const isInside = cells[row] < first.count && others[row] < second.count;
        cells[row] = isInside ? cells[row] * second.count + others[row] : this.counts.length;
      }
    }
    const totals = this.cells;
    if (weights) for (let row = 0; row < rows; row++) totals[cells[row]] += weights[row];
    else for (let row = 0; row < rows; row++) totals[cells[row]]++;
  }

  /** Of two axes, the sums along the other one. */
  projection(axis: 0 | 1): Float64Array {
    const height = this.axes[1].count;
    const sums = new Float64Array(this.axes[axis].count);
    this.counts.forEach(
      (count, cell) => (sums[axis === 0 ? Math.floor(cell / height) : cell % height] += count),
    );
    return sums;
  }
}
