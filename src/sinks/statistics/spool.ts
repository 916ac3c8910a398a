// Keeps blocks of statistics until all the columns are known: in memory at first, then in a temporary file.
import { deserialize, serialize } from 'node:v8';
import { newTempStore } from '../../files/temp-store.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { conformed, rowCountOf, unitedColumns, type StatsBlock, type StatsTable } from './table.js';

export class StatsSpool implements StatsTable {
  columns: ColumnDefinition[] = [];
  rowCount = 0;
  private readonly store = newTempStore();
  /** Where each block ends in the store. */
  private readonly ends: number[] = [];

  /** Adds all the blocks or, if they fail to come, none. */
  async add(blocks: AsyncIterable<StatsBlock> | Iterable<StatsBlock>): Promise<void> {
    const { ends, store } = this;
    const kept = ends.length;
    let { columns, rowCount } = this;
    let latest: ColumnDefinition[] | undefined;
    try {
      for await (const block of blocks) {
        const [bytes, start] = [serialize(block), ends.at(-1) ?? 0];
        await store.write(bytes, start);
        ends.push(start + bytes.length);
        if (block.columns !== latest)
          columns = unitedColumns([...columns, ...(latest = block.columns)]);
        rowCount += rowCountOf(block);
      }
    } catch (error) {
      ends.length = kept;
      throw error;
    }
    [this.columns, this.rowCount] = [columns, rowCount];
  }

  async *blocks(): AsyncGenerator<StatsBlock> {
    for (const [i, end] of this.ends.entries()) {
      const bytes = new Uint8Array(end - (this.ends[i - 1] ?? 0));
      await this.store.read(bytes, end - bytes.length);
      yield conformed(deserialize(bytes) as StatsBlock, this.columns);
    }
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
