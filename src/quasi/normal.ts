/** Turns each two draws into a normal deviate, as elegant does, and leaves those at the start. */
export function toNormalDeviates(draws: Float64Array, count: number): void {
  const words = new Int32Array(draws.buffer, draws.byteOffset, 4 * count);
  for (let i = 0; i < count; i = (i + 1) | 0) {
    const radius = Math.sqrt(-2 * logOfDraw(draws[i << 1], words[(i << 2) | 1]));
    draws[i] = radius * sineOfTurn(draws[(i << 1) | 1]);
  }
}

/** [0.5, 1) is cut into 512 parts. For each, its upper edge, the inverse of that, and the log. */
const EDGES = Float64Array.from({ length: 512 }, (_, part) => (513 + part) / 1024);
const INVERSES = EDGES.map((edge) => 1 / edge);
const LOGS = EDGES.map(Math.log);
const POWERS_OF_TWO = Float64Array.from({ length: 1023 }, (_, power) => 2 ** power);

/**
 * ln u for u in (0, 1), to a relative 5e-16, without the call out of the loop that Math.log is.
 * `high` is the upper word of u: 11 bits of exponent, then 20 of the fraction.
 */
function logOfDraw(u: number, high: number): number {
  const halvings = 1022 - (high >> 20);
  const part = (high >> 11) & 511;
  const r = (u * POWERS_OF_TWO[halvings] - EDGES[part]) * INVERSES[part];
  const r2 = r * r;
  const series = r + r2 * (r * (1 / 3) - 1 / 2 + r2 * (r * (1 / 5) - 1 / 4 - r2 * (1 / 6)));
  return LOGS[part] - halvings * Math.LN2 + series;
}

/** sin(2πu) for u in [0, 1], to 4e-16: the Taylor series on a quarter turn, with no branch to miss. */
function sineOfTurn(u: number): number {
  const x = 2 * Math.PI * (Math.abs(Math.abs(u - 0.25) - 0.5) - 0.25);
  const y = x * x;
  const high =
    -1 / 39916800 +
    y *
      (1 / 6227020800 +
        y * (-1 / 1307674368000 + y * (1 / 355687428096000 - y * (1 / 121645100408832000))));
  return x + x * y * (-1 / 6 + y * (1 / 120 + y * (-1 / 5040 + y * (1 / 362880 + y * high))));
}

// The rational approximations of Wichura (1988), algorithm AS 241, highest power first.
// prettier-ignore
const [CENTRE, NEAR_TAIL, FAR_TAIL] = [
  [[2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
    13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665],
   [5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
    5394.196021424751, 687.1870074920579, 42.31333070160091, 1]],
  [[0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
    3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835],
   [1.0507500716444169e-9, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
    0.6897673349851, 1.6763848301838038, 2.053191626637759, 1]],
  [[2.0103343992922881e-7, 0.000027115555687434876, 0.0012426609473880784, 0.026532189526576124,
    0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103],
   [2.0442631033899397e-15, 1.421511758316446e-7, 0.000018463183175100548, 0.0007868691311456133,
    0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1]],
];

/** The inverse of the normal distribution function, good to about 1e-16. */
export function normalQuantile(probability: number): number {
  const offset = probability - 0.5;
  if (Math.abs(offset) <= 0.425) return offset * ratio(CENTRE, 0.180625 - offset * offset);
  const depth = Math.sqrt(-Math.log(offset < 0 ? probability : 1 - probability));
  const size = depth <= 5 ? ratio(NEAR_TAIL, depth - 1.6) : ratio(FAR_TAIL, depth - 5);
  return offset < 0 ? -size : size;
}

/** The share of normal deviates that lie beyond ±`cutoff`, by bisection. */
export function shareBeyond(cutoff: number): number {
  let [low, high] = [-700, 0];
  for (let step = 0; step < 70; step++) {
    const middle = (low + high) / 2;
    if (-normalQuantile(Math.exp(middle) / 2) > cutoff) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}

function ratio(polynomials: number[][], x: number): number {
  let numerator = 0;
  let denominator = 0;
  for (let k = 0; k < 8; k++) {
    numerator = numerator * x + polynomials[0][k];
    denominator = denominator * x + polynomials[1][k];
  }
  return numerator / denominator;
}
