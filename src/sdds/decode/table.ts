// Reads one page's table in batches.
import { suggestion, usageError } from '../../errors.js';
import type { LineCursor, Mark } from '../../text/line-cursor.js';
import {
  BATCH_ROWS,
  byName,
  type Batch,
  type BatchOptions,
  type ColumnDefinition,
} from '../model.js';
import { newValues, partOf, type Values } from '../values.js';
import type { PageDecoder } from './page-decoder.js';
import type { Locate, TableReader } from './rows.js';

const BATCH_VALUES = 1 << 19;

/** What the tables of one file share. */
export interface TableContext {
  cursor: LineCursor;
  decoder: PageDecoder;
  columns: readonly ColumnDefinition[];
  /** Kept from page to page, so that a small page costs no large allocation. */
  buffers: (Values | undefined)[];
}

/** One page's table. Every read starts from its own mark, so it can be read late or twice. */
export class Table {
  /** Known once the table has been passed to its end. */
  private extent: { rows: number; end: Mark; cutOff: boolean } | undefined;
  private readonly start: Mark;

  constructor(
    private readonly context: TableContext,
    private readonly place: string,
    private readonly declaredRows: number | undefined,
    /** Told how many rows are whole if the file ends early. It throws unless those will do. */
    private readonly onCutOff: (rows: number) => void,
  ) {
    this.start = context.cursor.mark();
  }

  async *batches(options: BatchOptions = {}): AsyncGenerator<Batch> {
    const { columns, cursor, decoder } = this.context;
    const wanted = options.columns?.map((name) => this.indexOf(name)) ?? columns.map((_, i) => i);
    const definitions = wanted.map((index) => columns[index]);
    const total = this.declaredRows ?? Infinity;
    const size = Math.min(total, BATCH_ROWS, Math.ceil(BATCH_VALUES / wanted.length));
    const targets = this.targetsFor(wanted, size);
    const reader = decoder.openTable(this.declaredRows);
    cursor.restore(this.start);
    const toSkip = Math.min(options.skip ?? 0, total);
    let done = toSkip > 0 ? await reader.skip(toSkip, this.locator(0)) : 0;
    let mark = cursor.mark();
    for (let ended = done < toSkip; !ended && done < total;) {
      const count = Math.min(size, total - done);
      cursor.restore(mark);
      const rows = await reader.read(targets, count, this.locator(done));
      mark = cursor.mark();
      done += rows;
      ended = rows < count;
      if (rows === 0) break;
      const part = (_: unknown, i: number): Values => partOf(targets[wanted[i]] ?? [], 0, rows);
      yield { rows, columns: byName(definitions, part) };
    }
    this.close(reader, done, mark);
  }

  /** Finds the table's end, by seeking if it can. */
  async measure(): Promise<{ rows: number; end: Mark; cutOff: boolean }> {
    if (this.extent) return this.extent;
    const { cursor, decoder } = this.context;
    const reader = decoder.openTable(this.declaredRows);
    cursor.restore(this.start);
    const rows = await reader.skip(this.declaredRows ?? Infinity, this.locator(0));
    return this.close(reader, rows, cursor.mark());
  }

  private close(reader: TableReader, rows: number, end: Mark): NonNullable<Table['extent']> {
    const cutOff = rows !== this.declaredRows && reader.cutOff;
    if (cutOff && !this.extent) this.onCutOff(rows);
    return (this.extent = { rows, end, cutOff });
  }

  private targetsFor(wanted: number[], size: number): (Values | undefined)[] {
    const { buffers, columns, cursor } = this.context;
    const targets = new Array<Values | undefined>(columns.length).fill(undefined);
    for (const index of wanted) {
      const held = buffers[index];
      const fits = held !== undefined && held.length >= size;
      targets[index] = buffers[index] = fits
        ? held
        : newValues(columns[index].type, 2 ** Math.ceil(Math.log2(size)), cursor.source.lease);
    }
    return targets;
  }

  private indexOf(name: string): number {
    const names = this.context.columns.map((column) => column.name);
    if (names.includes(name)) return names.indexOf(name);
    throw usageError(`${this.place}: there is no column ${name}${suggestion(name, names)}`);
  }

  private locator(rowsBefore: number): Locate {
    const { columns } = this.context;
    return (row, column) =>
      `${this.place}, row ${rowsBefore + row + 1}, column ${columns[column].name}`;
  }
}
