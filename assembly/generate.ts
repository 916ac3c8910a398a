// The steps of &bunched_beam that touch every particle.
import { add, both, mul, pairAt, storePair, sub, swapped, valueAt, wordAt } from './pairs';

const LIGHT_SPEED: f64 = 299792458;

/**
 * Takes `tries` candidates with 2 or 4 `dimensions`, and adds those that pass the cut to `columns`, from
 * `row` on, and returns the next row. A round cut is on the radius, and `limitA` is that.
 */
export function acceptPoints(
  candidates: usize,
  tries: i32,
  dimensions: i32,
  limitA: f64,
  limitB: f64,
  isRound: bool,
  wantsInside: bool,
  isMirrored: bool,
  columns: usize,
  row: i32,
): i32 {
  const as = wordAt(columns, 0);
  const bs = wordAt(columns, 1);
  const limits = f64x2(limitA, limitB);
  for (let i = 0; i < tries * dimensions; i += dimensions) {
    const point = pairAt(candidates, i);
    const at = usize(row) << 3;
    v128.store64_lane(as + at, point, 0);
    v128.store64_lane(bs + at, point, 1);
    let isInside = i64x2.all_true(f64x2.le(f64x2.abs(point), limits));
    if (isRound) {
      let squares = squaredLength(point);
      if (dimensions == 4) {
        const other = pairAt(candidates, i + 2);
        v128.store64_lane(wordAt(columns, 2) + at, other, 0);
        v128.store64_lane(wordAt(columns, 3) + at, other, 1);
        squares += squaredLength(other);
      }
      isInside = sqrt(squares) <= limitA;
    }
    if (isMirrored) {
      const a = f64x2.extract_lane(point, 0);
      const b = f64x2.extract_lane(point, 1);
      v128.store(as + at, both(a));
      v128.store(as + at, both(-a), 16);
      v128.store(bs + at, f64x2(b, -b));
      v128.store(bs + at, f64x2(b, -b), 16);
    }
    row += i32(isInside == wantsInside) << (isMirrored ? 2 : 0);
  }
  return row;
}

function squaredLength(point: v128): f64 {
  const squares = mul(point, point);
  return f64x2.extract_lane(add(squares, swapped(squares)), 0);
}

/** Takes off the means, and applies a lower triangle. */
export function mapPlane(
  as: usize,
  bs: usize,
  count: i32,
  meanA: f64,
  meanB: f64,
  m11: f64,
  m21: f64,
  m22: f64,
): void {
  for (let row = 0; row < count; row += 2) {
    const position = sub(pairAt(as, row), both(meanA));
    const slope = sub(pairAt(bs, row), both(meanB));
    storePair(as, row, count, mul(both(m11), position));
    storePair(bs, row, count, add(mul(both(m21), position), mul(both(m22), slope)));
  }
}

/**
 * Adds the centroid, dispersion and chirp, and turns s and δ into t and p. `settings` holds the six
 * centroids, the four wanted dispersions, the four changes of dispersion, the chirp, the momentum,
 * the delay in m and the start time.
 */
export function finishPoints(columns: usize, count: i32, settings: usize): void {
  const paths = wordAt(columns, 4);
  const deltas = wordAt(columns, 5);
  const meanPath = both(valueAt(settings, 4));
  const meanDelta = both(valueAt(settings, 5));
  const chirp = both(valueAt(settings, 14));
  for (let k = 0; k < 4; k++) {
    const values = wordAt(columns, k);
    const offset = both(valueAt(settings, k));
    const eta = both(valueAt(settings, 6 + k));
    const change = both(valueAt(settings, 10 + k));
    for (let row = 0; row < count; row += 2) {
      const dispersive = add(offset, mul(add(pairAt(deltas, row), meanDelta), change));
      const chirped = mul(mul(chirp, add(pairAt(paths, row), meanPath)), eta);
      storePair(values, row, count, add(pairAt(values, row), add(dispersive, chirped)));
    }
  }
  const momentum = both(valueAt(settings, 15));
  const delay = both(valueAt(settings, 16));
  const start = both(valueAt(settings, 17));
  for (let row = 0; row < count; row += 2) {
    const path = add(pairAt(paths, row), meanPath);
    const p = mul(
      momentum,
      add(both(1), add(add(pairAt(deltas, row), meanDelta), mul(chirp, path))),
    );
    const gamma = f64x2.sqrt(add(both(1), mul(p, p)));
    storePair(
      paths,
      row,
      count,
      add(f64x2.div(mul(add(path, delay), gamma), mul(both(LIGHT_SPEED), p)), start),
    );
    storePair(deltas, row, count, p);
  }
}
