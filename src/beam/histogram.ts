// Counts over one axis or two. With two, the second varies fastest.
import { workSpace, type Lease } from '../wasm/memory.js';
import { addToBins, locateBins, pairBins, type BinGrid } from '../wasm/statistics.js';
import { BATCH_ROWS } from '../sdds/model.js';

const work = workSpace((lease) => ({
  cells: lease.array(Int32Array, BATCH_ROWS),
  others: lease.array(Int32Array, BATCH_ROWS),
}));
/** Counts that are more than this stay out of the kernels' memory, where they might not fit. */
const MOST_LEASED_CELLS = 1 << 17;

export class Histogram {
  readonly counts: Float64Array;
  /** `counts`, and one more cell for all that is outside. */
  private readonly cells: Float64Array;

  constructor(
    readonly axes: readonly BinGrid[],
    lease?: Lease,
  ) {
    const size = axes.reduce((product, { count }) => product * count, 1);
    this.cells =
      lease && size <= MOST_LEASED_CELLS
        ? lease.doubles(size + 1).fill(0)
        : new Float64Array(size + 1);
    this.counts = this.cells.subarray(0, size);
  }

  /** The count, or the weight, that fell in no bin. */
  get outside(): number {
    return this.cells[this.counts.length];
  }

  /** At most one batch of rows, with an array for each axis. */
  add(columns: readonly Float64Array[], rows: number, weights?: Float64Array): void {
    const { cells, others } = work();
    const [first, second] = [this.axes[0], this.axes.at(1)];
    locateBins(columns[0], rows, first, cells);
    if (second) {
      locateBins(columns[1], rows, second, others);
      pairBins(cells, others, rows, first.count, second.count);
    }
    if (this.counts.length <= MOST_LEASED_CELLS) return addToBins(this.cells, cells, weights, rows);
    // Too many cells to copy into the kernels' memory for each batch.
    const counts = this.cells;
    if (weights) for (let row = 0; row < rows; row++) counts[cells[row]] += weights[row];
    else for (let row = 0; row < rows; row++) counts[cells[row]]++;
  }

  merge(counts: Float64Array): void {
    counts.forEach((count, cell) => (this.counts[cell] += count));
  }

  /** A copy that outlives the lease. */
  detached(): Histogram {
    const copy = new Histogram(this.axes);
    copy.cells.set(this.cells);
    return copy;
  }

  /** Sums a 2-D histogram along its other axis. */
  projection(axis: 0 | 1): Float64Array {
    const height = this.axes[1].count;
    const sums = new Float64Array(this.axes[axis].count);
    this.counts.forEach(
      (count, cell) => (sums[axis === 0 ? Math.floor(cell / height) : cell % height] += count),
    );
    return sums;
  }
}
