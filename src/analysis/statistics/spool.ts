// Keeps blocks of statistics until all the columns are known: in memory at first, then in a temporary file.
import { bytesOf } from '../../io/bytes.js';
import { host } from '../../io/host.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { conformed, rowCountOf, type StatsBlock, type StatsTable, unitedColumns } from './table.js';

export class StatsSpool implements StatsTable {
  columns: ColumnDefinition[] = [];
  rowCount = 0;
  private readonly store = host.newStore();
  /** The numbers of a block lie in the store, column after column. Its texts stay here, as runs of equal ones. */
  private readonly entries: {
    columns: ColumnDefinition[];
    rows: number;
    end: number;
    texts: (Repeat[] | undefined)[];
  }[] = [];

  /** Adds all the blocks or, if they fail to come, none. */
  async add(blocks: AsyncIterable<StatsBlock> | Iterable<StatsBlock>): Promise<void> {
    const { entries, store } = this;
    const kept = entries.length;
    let { columns, rowCount } = this;
    let latest: ColumnDefinition[] | undefined = entries.at(-1)?.columns;
    try {
      for await (const block of blocks) {
        const rows = rowCountOf(block);
        const numbers = block.cells.flatMap((cells) => (Array.isArray(cells) ? [] : [cells]));
        const joined = new Float64Array(rows * numbers.length);
        numbers.forEach((cells, i) => joined.set(cells, i * rows));
        const end = (entries.at(-1)?.end ?? 0) + joined.byteLength;
        await store.write(bytesOf(joined), end - joined.byteLength);
        // Most files have the same columns, which are then held once.
        if (block.columns !== latest && JSON.stringify(block.columns) !== JSON.stringify(latest)) {
          columns = unitedColumns([...columns, ...(latest = block.columns)]);
        }
        entries.push({
          columns: latest ?? [],
          rows,
          end,
          texts: block.cells.map((cells) => (Array.isArray(cells) ? runsOf(cells) : undefined)),
        });
        rowCount += rows;
      }
    } catch (error) {
      entries.length = kept;
      throw error;
    }
    [this.columns, this.rowCount] = [columns, rowCount];
  }

  async *blocks(): AsyncGenerator<StatsBlock> {
    let start = 0;
    for (const { columns, rows, end, texts } of this.entries) {
      const numbers = new Float64Array((end - start) / 8);
      await this.store.read(bytesOf(numbers), start);
      let at = 0;
      const cells = texts.map(
        (runs) =>
          runs?.flatMap(([text, count]) => Array<string>(count).fill(text)) ??
          numbers.subarray(at, (at += rows)),
      );
      yield conformed({ columns, cells }, this.columns);
      start = end;
    }
  }

  close(): Promise<void> {
    return this.store.close();
  }
}

type Repeat = [text: string, count: number];

function runsOf(texts: string[]): Repeat[] {
  const runs: Repeat[] = [];
  for (const text of texts) {
    const last = runs.at(-1);
    if (last?.[0] === text) last[1]++;
    else runs.push([text, 1]);
  }
  return runs;
}
