// Normal deviates, from pairs of random draws and from single quasi-random ones.
import { log } from './callbacks';
import { add, both, firsts, mul, pairAt, seconds, sub, valueAt } from './pairs';

/** [0.5, 1) is cut into 512 parts. For each, the inverse of its upper edge, and the log of that edge. */
const LOGS = memory.data(512 * 16, 16);

/** The bits of the fraction, and those down to its ninth. */
const MASKS = memory.data<i64>([0xfffffffffffff, -0x80000000000]);
/** A half, a part's width, 2^52 without and with the bias of 1/2, ln 2, and 1/3 to 1/6. */
// prettier-ignore
const LOG_TERMS = memory.data<f64>([
  0.5, 1.0 / 1024, 4503599627370496, 4503599627371518, 0.6931471805599453, 1.0 / 3, 0.25, 1.0 / 5, 1.0 / 6,
]);
const TURNS = memory.data<f64>([0.25, 0.5, 6.283185307179586]);
/** From -1/19! to -1/3!. */
// prettier-ignore
const SINE_TERMS = memory.data<f64>([
  -1.0 / 121645100408832000, 1.0 / 355687428096000, -1.0 / 1307674368000, 1.0 / 6227020800,
  -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6,
]);

/** Where the last deviate of an odd count is made, as a pair with itself. */
const ODD_DRAWS = memory.data(32, 16);

/** Turns each two draws into a normal deviate, as elegant does, and leaves those at the start. */
export function toNormalDeviates(draws: usize, count: i32): void {
  for (let part = load<f64>(LOGS) == 0 ? 0 : 512; part < 512; part++) {
    const edge = f64(513 + part) / 1024;
    v128.store(LOGS + (usize(part) << 4), f64x2(1 / edge, log(edge)));
  }
  deviatePairs(draws, draws + (usize(count & ~1) << 4));
  if (count & 1) {
    const last = pairAt(draws, 2 * count - 2);
    v128.store(ODD_DRAWS, last);
    v128.store(ODD_DRAWS, last, 16);
    deviatePairs(ODD_DRAWS, ODD_DRAWS + 32);
    store<f64>(draws + (usize(count - 1) << 3), load<f64>(ODD_DRAWS));
  }
}

/** Two short loops overlap better in the processor than one long one. */
function deviatePairs(draws: usize, end: usize): void {
  for (let at = draws; at < end; at += 32) {
    const one = v128.load(at);
    const two = v128.load(at, 16);
    v128.store(at, inline.always(logOfDraws(firsts(one, two))));
    v128.store(at, seconds(one, two), 16);
  }
  for (let at = draws, to = draws; at < end; at += 32, to += 16) {
    const radii = f64x2.sqrt(mul(both(-2), v128.load(at)));
    v128.store(to, mul(radii, inline.always(sineOfTurns(v128.load(at, 16)))));
  }
}

/** ln u for u in (0, 1), to a relative 5e-16. */
function logOfDraws(u: v128): v128 {
  const half = splatAt(LOG_TERMS, 0);
  const fraction = v128.or(v128.and(u, splatAt(MASKS, 0)), half);
  const edge = add(v128.and(fraction, splatAt(MASKS, 1)), splatAt(LOG_TERMS, 1));
  const exponent = v128.or(i64x2.shr_u(u, 52), splatAt(LOG_TERMS, 2));
  const halvings = sub(splatAt(LOG_TERMS, 3), exponent);
  const one = v128.load(LOGS + usize((i32x4.extract_lane(u, 1) >> 7) & 0x1ff0));
  const two = v128.load(LOGS + usize((i32x4.extract_lane(u, 3) >> 7) & 0x1ff0));
  const r = mul(sub(fraction, edge), firsts(one, two));
  const r2 = mul(r, r);
  const high = sub(
    sub(mul(r, splatAt(LOG_TERMS, 7)), splatAt(LOG_TERMS, 6)),
    mul(r2, splatAt(LOG_TERMS, 8)),
  );
  const series = add(r, mul(r2, add(sub(mul(r, splatAt(LOG_TERMS, 5)), half), mul(r2, high))));
  return add(sub(seconds(one, two), mul(halvings, splatAt(LOG_TERMS, 4))), series);
}

/** sin(2πu) for u in [0, 1], to 4e-16: the Taylor series on a quarter turn. */
function sineOfTurns(u: v128): v128 {
  const quarter = splatAt(TURNS, 0);
  const x = mul(
    splatAt(TURNS, 2),
    sub(f64x2.abs(sub(f64x2.abs(sub(u, quarter)), splatAt(TURNS, 1))), quarter),
  );
  const y = mul(x, x);
  // In three parts that do not wait for each other.
  const cube = mul(mul(y, y), y);
  const high = add(
    inline.always(quadratic(SINE_TERMS, 3, y)),
    mul(cube, inline.always(quadratic(SINE_TERMS, 0, y))),
  );
  return add(x, mul(mul(x, y), add(inline.always(quadratic(SINE_TERMS, 6, y)), mul(cube, high))));
}

/** With the coefficients from `first` on, highest power first. */
function quadratic(table: usize, first: i32, y: v128): v128 {
  return add(
    splatAt(table, first + 2),
    mul(y, add(splatAt(table, first + 1), mul(y, splatAt(table, first)))),
  );
}

/** V8 builds a vector constant in three instructions each time, and loads one in one. */
function splatAt(table: usize, index: i32): v128 {
  return v128.load64_splat(table + (usize(index) << 3));
}

// The rational approximations of Wichura (1988), algorithm AS 241, highest power first. Each pair
// is a coefficient of the numerator and one of the denominator.
// prettier-ignore
const CENTRE = memory.data<f64>([
  2509.0809287301227, 5226.495278852854, 33430.57558358813, 28729.085735721943,
  67265.7709270087, 39307.89580009271, 45921.95393154987, 21213.794301586597,
  13731.69376550946, 5394.196021424751, 1971.5909503065513, 687.1870074920579,
  133.14166789178438, 42.31333070160091, 3.3871328727963665, 1,
]);
// prettier-ignore
const NEAR_TAIL = memory.data<f64>([
  0.0007745450142783414, 1.0507500716444169e-9, 0.022723844989269184, 0.0005475938084995345,
  0.2417807251774506, 0.015198666563616457, 1.2704582524523684, 0.14810397642748008,
  3.6478483247632045, 0.6897673349851, 5.769497221460691, 1.6763848301838038,
  4.630337846156546, 2.053191626637759, 1.4234371107496835, 1,
]);
// prettier-ignore
const FAR_TAIL = memory.data<f64>([
  2.0103343992922881e-7, 2.0442631033899397e-15, 0.000027115555687434876, 1.421511758316446e-7,
  0.0012426609473880784, 0.000018463183175100548, 0.026532189526576124, 0.0007868691311456133,
  0.29656057182850487, 0.014875361290850615, 1.7848265399172913, 0.1369298809227358,
  5.463784911164114, 0.599832206555888, 6.657904643501103, 1,
]);

/** The inverse of the normal distribution function, in place, good to about 1e-16. */
export function toNormalQuantiles(values: usize, count: i32): void {
  for (let row = 0; row < count; row++) {
    const probability = valueAt(values, row);
    const offset = probability - 0.5;
    let quantile: f64;
    if (abs(offset) <= 0.425) {
      quantile = offset * inline.always(ratio(CENTRE, 0.180625 - offset * offset));
    } else {
      const depth = sqrt(-log(offset < 0 ? probability : 1 - probability));
      quantile = copysign(
        depth <= 5 ? ratio(NEAR_TAIL, depth - 1.6) : ratio(FAR_TAIL, depth - 5),
        offset,
      );
    }
    store<f64>(values + (usize(row) << 3), quantile);
  }
}

function ratio(coefficients: usize, x: f64): f64 {
  let sums = pairAt(coefficients, 0);
  for (let k = 2; k < 16; k += 2) sums = add(mul(sums, both(x)), pairAt(coefficients, k));
  return f64x2.extract_lane(sums, 0) / f64x2.extract_lane(sums, 1);
}
