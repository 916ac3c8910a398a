// Sums, extremes and second moments. The order of the additions is fixed: output bytes depend on it.
import { add, both, firsts, mul, pairAt, seconds, sub, swapped, valueAt, wordAt } from './pairs';

// A record holds the sums over one stretch of rows, as pairs of doubles. For each plane (a, b) there
// are [a, b], [aa, bb] and [ab, ab]; for each two planes (a, b) and (c, d), [ac, bd] and [ad, bc].
const STRETCH_ROWS = 1024;
const BETWEEN_AT = 9 * 16;
const GAMMA_AT = 15 * 16;
const WEIGHT_AT = 16 * 16;
const RECORD_BYTES = 17 * 16;

/**
 * `columns` lists the six coordinates and the weights, or 0 for those. `origin` holds what to take
 * off each coordinate and off γ. With `isFull` the sums between planes and of γ are made too.
 * Returns the number of records.
 */
export function sumMoments(
  columns: usize,
  count: i32,
  origin: usize,
  isFull: bool,
  records: usize,
): i32 {
  let record = records;
  for (let from = 0; from < count; from += STRETCH_ROWS, record += RECORD_BYTES) {
    const to = min(from + STRETCH_ROWS, count);
    const weights = wordAt(columns, 6);
    memory.fill(record, 0, RECORD_BYTES);
    store<f64>(
      record,
      weights ? sumOf(weights + (usize(from) << 3), to - from) : f64(to - from),
      WEIGHT_AT,
    );
    for (let plane = 0; plane < 3; plane++) {
      sumPlane(columns, origin, plane, from, to, record + usize(plane) * 48);
    }
    if (isFull) sumBetweenPlanes(columns, origin, from, to, record + BETWEEN_AT);
  }
  if (isFull && count > 0) {
    sumGammas(
      wordAt(columns, 5),
      wordAt(columns, 6),
      count,
      valueAt(origin, 6),
      records + GAMMA_AT,
    );
  }
  return i32((record - records) / RECORD_BYTES);
}

function sumPlane(columns: usize, origin: usize, plane: i32, from: i32, to: i32, out: usize): void {
  const positions = wordAt(columns, 2 * plane);
  const slopes = wordAt(columns, 2 * plane + 1);
  const weights = wordAt(columns, 6);
  const centre = pairAt(origin, 2 * plane);
  let sums = both(0);
  let squares = both(0);
  let products = both(0);
  for (let row = from; row < to; row += 2) {
    const a = pairAt(positions, row);
    const b = pairAt(slopes, row);
    const one = sub(firsts(a, b), centre);
    let two = sub(seconds(a, b), centre);
    let weightedOne = one;
    let weightedTwo = two;
    if (weights) {
      weightedOne = mul(one, both(valueAt(weights, row)));
      weightedTwo = mul(two, both(valueAt(weights, row + 1)));
    }
    if (row + 1 == to) two = weightedTwo = both(0);
    sums = add(sums, add(weightedOne, weightedTwo));
    squares = add(squares, add(mul(weightedOne, one), mul(weightedTwo, two)));
    products = add(products, add(mul(weightedOne, swapped(one)), mul(weightedTwo, swapped(two))));
  }
  v128.store(out, sums);
  v128.store(out, squares, 16);
  v128.store(out, products, 32);
}

function sumBetweenPlanes(columns: usize, origin: usize, from: i32, to: i32, out: usize): void {
  const xs = wordAt(columns, 0),
    xps = wordAt(columns, 1),
    ys = wordAt(columns, 2);
  const yps = wordAt(columns, 3),
    ts = wordAt(columns, 4),
    ps = wordAt(columns, 5);
  const weights = wordAt(columns, 6);
  const x0 = pairAt(origin, 0),
    y0 = pairAt(origin, 2),
    t0 = pairAt(origin, 4);
  let xy = both(0),
    xyCrossed = xy,
    xt = xy,
    xtCrossed = xy,
    yt = xy,
    ytCrossed = xy;
  for (let at = usize(from) << 3; at < usize(to) << 3; at += 8) {
    let x = sub(planeAt(xs + at, xps + at), x0);
    const y = sub(planeAt(ys + at, yps + at), y0);
    const t = sub(planeAt(ts + at, ps + at), t0);
    let weightedY = y;
    if (weights) {
      x = mul(x, v128.load64_splat(weights + at));
      weightedY = mul(y, v128.load64_splat(weights + at));
    }
    const tSwapped = swapped(t);
    xy = add(xy, mul(x, y));
    xyCrossed = add(xyCrossed, mul(x, swapped(y)));
    xt = add(xt, mul(x, t));
    xtCrossed = add(xtCrossed, mul(x, tSwapped));
    yt = add(yt, mul(weightedY, t));
    ytCrossed = add(ytCrossed, mul(weightedY, tSwapped));
  }
  v128.store(out, xy);
  v128.store(out, xyCrossed, 16);
  v128.store(out, xt, 32);
  v128.store(out, xtCrossed, 48);
  v128.store(out, yt, 64);
  v128.store(out, ytCrossed, 80);
}

function planeAt(position: usize, slope: usize): v128 {
  return v128.load64_lane(slope, v128.load64_zero(position), 1);
}

/** Stores the sums of γ − `origin` and of its square. */
function sumGammas(p: usize, weights: usize, count: i32, origin: f64, out: usize): void {
  let sums = both(0);
  for (let row = 0; row < count; row += 2) {
    const momenta = pairAt(p, row);
    const offsets = sub(f64x2.sqrt(add(both(1), mul(momenta, momenta))), both(origin));
    const weighted = weights ? mul(pairAt(weights, row), offsets) : offsets;
    const squares = mul(weighted, offsets);
    sums = add(sums, firsts(weighted, squares));
    if (row + 1 < count) sums = add(sums, seconds(weighted, squares));
  }
  v128.store(out, sums);
}

export function sumOf(values: usize, count: i32): f64 {
  let sums = both(0);
  for (let row = 0; row + 1 < count; row += 2) sums = add(sums, pairAt(values, row));
  const last = count & 1 ? valueAt(values, count - 1) : 0;
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + last;
}

/** Exact for a constant column, whose variance is then exactly 0. */
export function meanOf(values: usize, count: i32): f64 {
  const first = valueAt(values, 0);
  let sum: f64 = 0;
  for (let row = 0; row < count; row++) sum += valueAt(values, row) - first;
  return first + sum / f64(count);
}

/** `range` holds the least and the greatest so far. */
export function widenRange(values: usize, count: i32, range: usize): void {
  let least = v128.load64_splat(range);
  let most = v128.load64_splat(range, 8);
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const a = pairAt(values, row);
    const b = pairAt(values, row + 2);
    least = f64x2.pmin(least, f64x2.pmin(a, b));
    most = f64x2.pmax(most, f64x2.pmax(a, b));
  }
  for (; row < count; row++) {
    least = f64x2.pmin(least, both(valueAt(values, row)));
    most = f64x2.pmax(most, both(valueAt(values, row)));
  }
  v128.store(range, firsts(f64x2.pmin(least, swapped(least)), f64x2.pmax(most, swapped(most))));
}
