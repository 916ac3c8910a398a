// What percentiles, core emittances and the uncorrelated spread do to each particle.
import { add, both, mul, pairAt, storePair, sub, valueAt } from './pairs';

/** The bin of a value is its distance from `origin` as a float, in rising order, without its last `dropped` bits. It writes up to three bins too many. */
export function rankBins(values: usize, count: i32, origin: f64, dropped: i32, bins: usize): void {
  const start = both(origin);
  const sign = i32x4.splat(0x80000000);
  for (let row = 0; row < count; row += 4) {
    const one = f32x4.demote_f64x2_zero(sub(pairAt(values, row), start));
    const two = f32x4.demote_f64x2_zero(sub(pairAt(values, row + 2), start));
    const bits = v128.shuffle<i64>(one, two, 0, 2);
    const ordered = v128.xor(bits, v128.or(i32x4.shr_s(bits, 31), sign));
    v128.store(bins + (usize(row) << 2), i32x4.shr_u(ordered, dropped));
  }
}

/** u² + (α·u + β·u′)², about the centroid. That is 2β times the action. */
export function actions(
  positions: usize,
  slopes: usize,
  count: i32,
  position: f64,
  slope: f64,
  alpha: f64,
  beta: f64,
  to: usize,
): void {
  for (let row = 0; row < count; row += 2) {
    const u = sub(pairAt(positions, row), both(position));
    const w = add(mul(both(alpha), u), mul(both(beta), sub(pairAt(slopes, row), both(slope))));
    storePair(to, row, count, add(mul(u, u), mul(w, w)));
  }
}

/** The weight of each row whose bin is below `edge`, and 0 for the others. `weights` may be 0. */
export function weightsBelow(bins: usize, weights: usize, count: i32, edge: i32, to: usize): void {
  for (let row = 0; row < count; row += 2) {
    const isBelow = i64x2.extend_low_i32x4_s(
      i32x4.lt_s(v128.load(bins + (usize(row) << 2)), i32x4.splat(edge)),
    );
    storePair(to, row, count, v128.and(isBelow, weights ? pairAt(weights, row) : both(1)));
  }
}

/**
 * Writes 14 sums: those of u⁰ to u⁴ and one unused, and then those of v, v·u, v·u² and v², each as a pair
 * for p and for γ. u is t in ps, and u and v are about t0, p0 and gamma0. `weights` may be 0.
 */
export function sumParabola(
  times: usize,
  momenta: usize,
  weights: usize,
  count: i32,
  t0: f64,
  p0: f64,
  gamma0: f64,
  sums: usize,
): void {
  const v0 = f64x2(p0, gamma0);
  let low = both(0),
    middle = low,
    high = low;
  let plain = low,
    linear = low,
    quadratic = low,
    squares = low;
  for (let row = 0; row < count; row++) {
    const w = weights ? valueAt(weights, row) : 1;
    const u = (valueAt(times, row) - t0) * 1e12;
    const p = valueAt(momenta, row);
    const v = sub(f64x2(p, Math.sqrt(1 + p * p)), v0);

    const powers = f64x2(w, w * u);
    const square = both(u * u);
    const weighted = mul(both(w), v);
    low = add(low, powers);
    middle = add(middle, mul(powers, square));
    high = add(high, mul(mul(powers, square), square));
    plain = add(plain, weighted);
    linear = add(linear, mul(weighted, both(u)));
    quadratic = add(quadratic, mul(weighted, square));
    squares = add(squares, mul(weighted, v));
  }
  v128.store(sums, low);
  v128.store(sums + 16, middle);
  v128.store(sums + 32, high);
  v128.store(sums + 48, plain);
  v128.store(sums + 64, linear);
  v128.store(sums + 80, quadratic);
  v128.store(sums + 96, squares);
}
