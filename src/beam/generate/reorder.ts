import { gatherValues } from '../../io/kernels.js';
import type { RandomStream } from '../../quasi/random.js';

/** Draws one number per row and sorts the columns by it. */
export function reorder(columns: Float64Array[], random: RandomStream): void {
  const count = columns[0].length;
  const keys = new Float64Array(count);
  random.fill(keys, count);
  const order = sortedRows(keys);
  for (const values of columns) {
    gatherValues(keys, values, order, count);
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
