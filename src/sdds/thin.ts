// Every N-th row of a table, or a statistic of each N rows.
import { BATCH_ROWS, byName, type Batch, type ColumnDefinition } from './model.js';
import { isFloating, newValues, partOf, type Values } from './values.js';

export const SPARSE_STATISTICS = ['average', 'median', 'min', 'max'] as const;
export type SparseStatistic = (typeof SPARSE_STATISTICS)[number];

/** Rows 0, `interval`, 2·`interval`, ... or, with a statistic, one row for each whole group. */
export async function* thinned(
  batches: AsyncIterable<Batch>,
  columns: readonly ColumnDefinition[],
  interval: number,
  statistic: SparseStatistic | undefined,
): AsyncGenerator<Batch> {
  const groups = columns.map(({ type }) =>
    statistic && isFloating(type) ? new Group(statistic, interval) : undefined,
  );
  let holders: Values[] = [];
  let next = statistic ? interval - 1 : 0;
  for await (const batch of batches) {
    const rows = Math.max(Math.ceil((batch.rows - next) / interval), 0);
    if (rows > (holders[0]?.length ?? -1)) {
      holders = columns.map(({ type }) => newValues(type, rows));
    }
    columns.forEach(({ name }, i) => {
      const [source, target] = [batch.columns[name], holders[i]];
      if (groups[i]) groups[i].reduce(source as Float64Array, target as Float64Array);
      else for (let row = 0; row < rows; row++) target[row] = source[next + row * interval];
    });
    next += rows * interval - batch.rows;
    if (rows > 0) yield { rows, columns: byName(columns, (_, i) => partOf(holders[i], 0, rows)) };
  }
}

/** The values of one column since the last whole group. Only a median has to hold them. */
class Group {
  private held = new Float64Array(0);
  private count = 0;
  private running = 0;

  constructor(
    private readonly statistic: SparseStatistic,
    private readonly size: number,
  ) {}

  reduce(source: Float64Array, target: Float64Array): void {
    let rows = 0;
    for (let i = 0; i < source.length; i++) {
      this.add(source[i]);
      if (++this.count < this.size) continue;
      target[rows++] = this.result();
      this.count = 0;
    }
  }

  private add(value: number): void {
    const { statistic, count } = this;
    if (statistic === 'median') {
      if (count === this.held.length) {
        const larger = new Float64Array(Math.min(2 * count + BATCH_ROWS, this.size));
        larger.set(this.held);
        this.held = larger;
      }
      this.held[count] = value;
    } else if (count === 0) this.running = value;
    else if (statistic === 'average') this.running += value;
    else this.running = Math[statistic](this.running, value);
  }

  private result(): number {
    const { held, size } = this;
    if (this.statistic === 'average') return this.running / size;
    if (this.statistic !== 'median') return this.running;
    held.sort();
    const [low, high] = [held[Math.floor((size - 1) / 2)], held[Math.floor(size / 2)]];
    return Number.isNaN(held[size - 1]) ? NaN : low / 2 + high / 2;
  }
}
