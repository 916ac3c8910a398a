// elegant's 48-bit multiplicative congruential stream (Fishman 1990). A state fits a double exactly.

const MULTIPLIER: u64 = 33952834046453;
const MASK: u64 = (u64(1) << 48) - 1;
const BITS_OF_ONE: u64 = u64(0x3ff) << 52;

/** The state `count` draws later. */
export function skipDraws(state: f64, count: f64): f64 {
  let result = u64(state);
  for (let left = u64(count), power = MULTIPLIER; left > 0; left >>= 1, power *= power) {
    if (left & 1) result *= power;
  }
  return f64(result & MASK);
}

/** Stores the `count` draws that follow a state. Two streams leapfrog, so that neither waits. */
export function fillDraws(state: f64, to: usize, count: i32): void {
  // Held in the top 48 bits, where the multiplication wraps by itself.
  let odd = (u64(state) << 16) * MULTIPLIER;
  let even = odd * MULTIPLIER;
  const end = to + (usize(count) << 3);
  for (; to < end; to += 16) {
    const fractions = v128.or(i64x2.shr_u(i64x2(odd, even), 12), i64x2.splat(BITS_OF_ONE));
    const draws = f64x2.sub(fractions, f64x2.splat(1));
    if (to + 8 < end) v128.store(to, draws);
    else v128.store64_lane(to, draws, 0);
    odd *= MULTIPLIER * MULTIPLIER;
    even *= MULTIPLIER * MULTIPLIER;
  }
}
