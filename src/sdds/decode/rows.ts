// What every reader of rows offers.
import type { Values } from '../values.js';

/** One holder per column, or none where the column is not wanted. */
export type Targets = readonly (Values | undefined)[];

/** Names a cell for a message. The row counts from the first of this read. */
export type Locate = (row: number, column: number) => string;

/** Reads rows of fixed types. Tables, arrays and parameters are all read as rows. */
export interface RowReader {
  /** Gives fewer than `count` only where the table or the file ends. */
  read(targets: Targets, count: number, locate: Locate): Promise<number>;
}

/** A reader of one page's table, from its first row on. */
export interface TableReader extends RowReader {
  /** Like `read` without targets, but by seeking where that is possible. */
  skip(count: number, locate: Locate): Promise<number>;
  /** After a short read: true if the file ended, rather than the table. */
  readonly cutOff: boolean;
}

/** Thrown by a decoder where the file ends before a page's table. The page loop words it. */
export class EndOfData extends Error {}
