// Reads a column-major table.
import { Cursor } from '../../io/cursor.js';
import type { SddsType } from '../values.js';
import { BinaryRows } from './binary-rows.js';
import type { Locate, TableReader, Targets } from './rows.js';

const WINDOW_BYTES = 1 << 16;

/** A column-major table: each column is read as a table of its own, through its own cursor. */
export class BinaryColumns implements TableReader {
  readonly cutOff = true;
  private columns: BinaryRows[] | undefined;
  /** Whole rows still to come. In a cut-off file, the last column decides. */
  private rowsLeft = 0;
  private end = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly types: readonly SddsType[],
    private readonly little: boolean,
    private readonly rowCount: number,
  ) {}

  read(targets: Targets, count: number, locate: Locate): Promise<number> {
    return this.advance(count, locate, (rows, column, wanted, here) => {
      const target = targets[column];
      return target ? rows.read([target], wanted, here) : rows.skip(wanted, here);
    });
  }

  skip(count: number, locate: Locate): Promise<number> {
    return this.advance(count, locate, (rows, _, wanted, here) => rows.skip(wanted, here));
  }

  private async advance(
    count: number,
    locate: Locate,
    step: (rows: BinaryRows, column: number, count: number, locate: Locate) => Promise<number>,
  ): Promise<number> {
    // A table that is taken in one go lies in reading order, and needs no further cursors.
    const inOneGo = !this.columns && count === this.rowCount;
    if (!inOneGo) this.columns ??= await this.findColumns(locate);
    let rows = inOneGo ? count : Math.min(count, this.rowsLeft);
    for (let column = 0; column < this.types.length && rows > 0; column++) {
      const reader = this.columns?.[column] ?? this.columnAt(this.cursor, column);
      const read = await step(reader, column, rows, (row) => locate(row, column));
      if (read < rows) rows = column === this.types.length - 1 ? read : 0;
    }
    this.rowsLeft -= rows;
    if (!inOneGo) this.cursor.seek(this.end);
    return rows;
  }

  private async findColumns(locate: Locate): Promise<BinaryRows[]> {
    const columns: BinaryRows[] = [];
    this.rowsLeft = this.rowCount;
    for (let column = 0; column < this.types.length; column++) {
      // Not leased, since these come and go with each page.
      const own = new Cursor(this.cursor.source, WINDOW_BYTES, null);
      own.seek(this.cursor.position);
      columns.push(this.columnAt(own, column));
      const scout = this.columnAt(this.cursor, column);
      const wasWhole = this.rowsLeft === this.rowCount;
      this.rowsLeft = wasWhole ? await scout.skip(this.rowCount, (row) => locate(row, column)) : 0;
    }
    this.end = this.cursor.position;
    return columns;
  }

  private columnAt(cursor: Cursor, column: number): BinaryRows {
    return new BinaryRows(cursor, [this.types[column]], this.little);
  }
}
