// randomize_order: shuffles of whole columns.
import { yieldIfBusy } from '../../io/host.js';
import type { RandomStream } from '../../quasi/random.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { mapColumns, type PlaneMapping } from './plane-maps.js';

/** Maps the columns first. For each plane, the mode 1 shuffles its two coordinates apart, and 2 together. */
export async function reorderPlanes(
  columns: Float64Array[],
  mapping: PlaneMapping,
  modes: number[],
  random: RandomStream,
): Promise<void> {
  for (let start = 0; start < columns[0].length; start += BATCH_ROWS) {
    const part = columns.map((values) => values.subarray(start, start + BATCH_ROWS));
    mapColumns(part, part[0].length, mapping);
  }
  for (const [plane, mode] of modes.entries()) {
    const pair = columns.slice(2 * plane, 2 * plane + 2);
    for (const together of [[], pair.map((values) => [values]), [pair]][mode]) {
      reorder(together, random);
    }
    await yieldIfBusy();
  }
}

/** Draws one number per row and sorts the columns by it. */
function reorder(columns: Float64Array[], random: RandomStream): void {
  const count = columns[0].length;
  const keys = new Float64Array(count);
  random.fill(keys, count);
  const order = sortedRows(keys);
  for (const values of columns) {
    for (let row = 0; row < count; row++) keys[row] = values[order[row]];
    values.set(keys);
  }
}

/** The keys are uniform, so as many buckets as rows leave an insertion sort almost nothing to do. */
function sortedRows(keys: Float64Array): Int32Array {
  const count = keys.length;
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < count; row++) starts[Math.floor(keys[row] * count) + 1]++;
  for (let bucket = 1; bucket < count; bucket++) starts[bucket] += starts[bucket - 1];
  const order = new Int32Array(count);
  for (let row = 0; row < count; row++) order[starts[Math.floor(keys[row] * count)]++] = row;
  for (let i = 1; i < count; i++) {
    const row = order[i];
    let at = i;
    for (; at > 0 && keys[order[at - 1]] > keys[row]; at--) order[at] = order[at - 1];
    order[at] = row;
  }
  return order;
}
