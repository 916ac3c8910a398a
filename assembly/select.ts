// Cuts: finding rows, and moving those that stay together.
import { both, pairAt, sub, valueAt, wordAt } from './pairs';

/** Lists the rows whose value is within the limits, without a branch that could be missed. */
export function rowsWithin(values: usize, count: i32, lower: f64, upper: f64, rows: usize): i32 {
  const least = both(lower);
  const most = both(upper);
  let kept = 0;
  for (let row = 0; row < count; row += 2) {
    const pair = pairAt(values, row);
    const inside = i64x2.bitmask(v128.and(f64x2.ge(pair, least), f64x2.le(pair, most)));
    store<i32>(rows + (usize(kept) << 2), row);
    kept += inside & 1;
    if (row + 1 == count) break;
    store<i32>(rows + (usize(kept) << 2), row + 1);
    kept += inside >> 1;
  }
  return kept;
}

/** Gathers any 8-byte values. `to` may be `from` if the rows rise. */
export function gather(to: usize, from: usize, rows: usize, count: i32): void {
  const end = to + (usize(count) << 3);
  for (; to + 32 <= end; to += 32, rows += 16) {
    v128.store(to, twoOf(from, load<usize>(rows), load<usize>(rows, 4)));
    v128.store(to, twoOf(from, load<usize>(rows, 8), load<usize>(rows, 12)), 16);
  }
  for (; to < end; to += 8, rows += 4) store<u64>(to, load<u64>(from + (wordAt(rows, 0) << 3)));
}

function twoOf(values: usize, first: usize, second: usize): v128 {
  return v128.load64_lane(values + (second << 3), v128.load64_zero(values + (first << 3)), 1);
}

/** `count` if all are finite. */
export function firstNotFinite(values: usize, count: i32): i32 {
  let row = 0;
  for (; row + 8 <= count; row += 8) {
    const at = values + (usize(row) << 3);
    const sum = f64x2.add(
      f64x2.add(v128.load(at), v128.load(at, 16)),
      f64x2.add(v128.load(at, 32), v128.load(at, 48)),
    );
    // A finite sum less itself has no bit set.
    if (v128.any_true(sub(sum, sum))) break;
  }
  while (row < count && isFinite(valueAt(values, row))) row++;
  return row;
}

/** `count` if all are above 0. */
export function firstNotPositive(values: usize, count: i32): i32 {
  let row = 0;
  const zero = both(0);
  for (; row + 8 <= count; row += 8) {
    const at = values + (usize(row) << 3);
    const arePositive = v128.and(
      v128.and(f64x2.gt(v128.load(at), zero), f64x2.gt(v128.load(at, 16), zero)),
      v128.and(f64x2.gt(v128.load(at, 32), zero), f64x2.gt(v128.load(at, 48), zero)),
    );
    if (i64x2.bitmask(arePositive) != 3) break;
  }
  while (row < count && valueAt(values, row) > 0) row++;
  return row;
}
