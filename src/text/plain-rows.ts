// Hands runs of plain rows to the kernel, and backs off where a text has none.
import { parseRows, type ParsedColumn, type RowSyntaxBytes } from '../wasm/decimal.js';
import type { LineCursor } from './line-cursor.js';

/** After a line that is not plain, the kernel rests for up to this many rows. */
const LONGEST_REST = 256;

export class PlainRows {
  private rest = 0;
  private nextRest = 0;

  constructor(private readonly syntax: RowSyntaxBytes) {}

  /** Reads rows from `first` up to `end` and moves the cursor past them. Returns their number. */
  read(
    cursor: LineCursor,
    limit: number,
    columns: readonly ParsedColumn[],
    first: number,
    end: number,
  ): number {
    if (this.rest-- > 0) return 0;
    const { rows, at } = parseRows(
      cursor.bytes,
      cursor.at,
      limit,
      columns,
      first,
      end,
      this.syntax,
    );
    cursor.at = at;
    cursor.line += rows;
    this.rest = rows > 0 ? 0 : this.nextRest;
    this.nextRest = rows > 0 ? 0 : Math.min(2 * this.nextRest + 1, LONGEST_REST);
    return rows;
  }
}
