// Cuts a bunch into slices along t, of equal width or of equal charge.
import { binCentres, binsOver } from '../beam/bins.js';
import { NO_IDS, Particles, T } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import type { Twiss } from '../beam/twiss.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { workSpace } from '../wasm/memory.js';
import { locateBins } from '../wasm/statistics.js';
import type { Accumulator } from './measures.js';
import { Ranking } from './ranking.js';

const work = workSpace((lease) => ({
  cells: lease.array(Int32Array, BATCH_ROWS),
  rows: lease.array(Int32Array, BATCH_ROWS),
  sorted: Particles.withRoom(lease),
  weights: lease.doubles(BATCH_ROWS),
}));

type Locate = (t: Float64Array, weights: Float64Array | undefined, cells: Int32Array) => void;

export class Slices {
  readonly accumulators: Accumulator[];
  readonly centres: ArrayLike<number>;
  /** NaN where the bunch has no length. */
  readonly widths: number[];
  private readonly newLocator: () => Locate;
  private locate: Locate | undefined;

  /** The extremes of t give equal widths, and their ranking equal counts. */
  constructor(count: number, times: Range | Ranking, newAccumulator: () => Accumulator) {
    this.accumulators = Array.from({ length: count }, newAccumulator);
    if (times instanceof Range) {
      const bins = binsOver(count, times);
      this.centres = binCentres(bins).map((centre) => (times.isEmpty ? NaN : centre));
      this.widths = this.accumulators.map(() => (times.max > times.min ? bins.width : NaN));
      this.newLocator = () => (t, _, cells) => locateBins(t, t.length, bins, cells);
      return;
    }
    const edges = Array.from({ length: count + 1 }, (_, i) => times.sorted.quantile(i / count));
    this.centres = edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);
    this.widths = edges.slice(1).map((edge, i) => edge - edges[i] || NaN);
    this.newLocator = () => times.divider(count);
  }

  /** Returns whether any slice wants another pass. */
  nextPass(): boolean {
    this.locate = undefined;
    return this.accumulators.map((accumulator) => accumulator.nextPass()).includes(true);
  }

  /** Sorts the rows by slice, so that each slice gets one run of them. */
  add(batch: Particles, from: number, to: number): void {
    const { cells, rows, sorted, weights } = work();
    const count = to - from;
    (this.locate ??= this.newLocator())(
      batch.coordinates[T].subarray(from, to),
      batch.weight?.subarray(from, to),
      cells,
    );
    const ends = sortByCell(cells, count, this.accumulators.length, from, rows);
    const own = new Particles(0, sorted.coordinates, NO_IDS, [], batch.weight && weights);
    own.gather(batch, rows, count);
    this.accumulators.forEach((accumulator, slice) => {
      const start = slice > 0 ? ends[slice - 1] : 0;
      if (ends[slice] > start) accumulator.add(own, start, ends[slice]);
    });
  }
}

/** Lists the rows, from `first` on, cell by cell. Returns where each cell's rows end. */
function sortByCell(
  cells: Int32Array,
  count: number,
  cellCount: number,
  first: number,
  rows: Int32Array,
): Int32Array {
  const ends = new Int32Array(cellCount + 2);
  for (let i = 0; i < count; i++) ends[cells[i] + 1]++;
  for (let cell = 1; cell < ends.length; cell++) ends[cell] += ends[cell - 1];
  for (let i = 0; i < count; i++) rows[ends[cells[i]]++] = first + i;
  return ends;
}

/** Bmag: 1 where the two ellipses have one shape. */
export function mismatchOf(slice: Twiss, whole: Twiss): number {
  const gamma = ({ alpha, beta }: Twiss): number => (1 + alpha * alpha) / beta;
  return (
    (slice.beta * gamma(whole) - 2 * slice.alpha * whole.alpha + gamma(slice) * whole.beta) / 2
  );
}
