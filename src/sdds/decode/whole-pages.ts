// Finds the ends of small binary pages without decoding them, so that they can be copied as they are.
import { Cursor } from '../../io/cursor.js';
import { type Layout, storedParameters } from '../model.js';
import { rowBytesOf, TYPES } from '../values.js';

/** Moves over the little-endian pages that lie whole in the cursor's window, and returns their number. */
export function pageSkipper(cursor: Cursor, layout: Layout): (() => number) | undefined {
  const [types, parameters] = [layout.columns, storedParameters(layout)].map((list) =>
    list.map(({ type }) => type),
  );
  if (layout.arrays.length > 0 || types.length === 0 || types.includes('string')) return undefined;
  const rowBytes = rowBytesOf(types);
  const endOf = (start: number): number => {
    const { view, end } = cursor;
    const rows = start + 4 > end ? -1 : view.getInt32(start, true);
    let at = start + 4;
    for (const type of parameters) {
      const length = type !== 'string' ? 0 : at + 4 > end ? -1 : view.getInt32(at, true);
      if (length < 0) return Infinity;
      at += TYPES[type].bytes + length;
    }
    return rows < 0 ? Infinity : at + rows * rowBytes;
  };
  return () => {
    let count = 0;
    for (let next; (next = endOf(cursor.at)) <= cursor.end; count++) cursor.at = next;
    return count;
  };
}
