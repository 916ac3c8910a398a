// Particle IDs, which are unsigned 64-bit integers.
import { pairAt, storePair } from './pairs';

export function numberIds(ids: usize, count: i32, first: f64): void {
  let pair = i64x2(i64(first), i64(first) + 1);
  for (let row = 0; row < count; row += 2) {
    storePair(ids, row, count, pair);
    pair = i64x2.add(pair, i64x2.splat(2));
  }
}

export function raiseIds(ids: usize, count: i32, by: f64): void {
  const step = i64x2.splat(i64(by));
  for (let row = 0; row < count; row += 2) {
    storePair(ids, row, count, i64x2.add(pairAt(ids, row), step));
  }
}

/** `range` holds the least and the greatest so far, as doubles. */
export function widenIdRange(ids: usize, count: i32, range: usize): void {
  if (count == 0) return;
  let least = u64.MAX_VALUE;
  let most: u64 = 0;
  for (let row = 0; row < count; row++) {
    const id = load<u64>(ids + (usize(row) << 3));
    least = min(least, id);
    most = max(most, id);
  }
  store<f64>(range, min(load<f64>(range), f64(least)));
  store<f64>(range, max(load<f64>(range, 8), f64(most)), 8);
}
