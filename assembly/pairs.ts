// Two doubles at a time. A loop may read a few values past an array's end, but never writes there.

export function pairAt(values: usize, row: i32): v128 {
  return v128.load(values + (usize(row) << 3));
}

export function valueAt(values: usize, row: i32): f64 {
  return load<f64>(values + (usize(row) << 3));
}

export function storePair(values: usize, row: i32, count: i32, pair: v128): void {
  const at = values + (usize(row) << 3);
  if (row + 1 < count) v128.store(at, pair);
  else store<f64>(at, f64x2.extract_lane(pair, 0));
}

export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

/** Entry `index` of a list of addresses or other 32-bit words. */
export function wordAt(list: usize, index: i32): usize {
  return load<usize>(list + (usize(index) << 2));
}
