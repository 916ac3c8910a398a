// The loops that every particle passes through. V8 checks for interrupts and reloads each array
// once per turn of a loop, so they take four values a turn, which measures 1.6 times as fast.
// `| 0` spares the overflow checks. The odd values come first: V8 may compile a running loop, and
// then falls back to the interpreter on every call at any code after it that has not run yet.

/** Reads doubles that lie `stride` bytes apart into `to[first..end)`. */
export function readDoubles(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  to: Float64Array,
  first: number,
  end: number,
): void {
  let i = first;
  let at = start;
  for (; (end - i) & 3; i++, at += stride) to[i] = view.getFloat64(at, little);
  for (; i < end; i = (i + 4) | 0, at = (at + 4 * stride) | 0) {
    to[i] = view.getFloat64(at, little);
    to[(i + 1) | 0] = view.getFloat64((at + stride) | 0, little);
    to[(i + 2) | 0] = view.getFloat64((at + 2 * stride) | 0, little);
    to[(i + 3) | 0] = view.getFloat64((at + 3 * stride) | 0, little);
  }
}

export function writeDoubles(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  from: Float64Array,
  first: number,
  end: number,
): void {
  let i = first;
  let at = start;
  for (; (end - i) & 3; i++, at += stride) view.setFloat64(at, from[i], little);
  for (; i < end; i = (i + 4) | 0, at = (at + 4 * stride) | 0) {
    view.setFloat64(at, from[i], little);
    view.setFloat64((at + stride) | 0, from[(i + 1) | 0], little);
    view.setFloat64((at + 2 * stride) | 0, from[(i + 2) | 0], little);
    view.setFloat64((at + 3 * stride) | 0, from[(i + 3) | 0], little);
  }
}

export function gatherValues(
  to: Float64Array,
  from: Float64Array,
  rows: Int32Array,
  count: number,
): void {
  let i = 0;
  for (; (count - i) & 3; i++) to[i] = from[rows[i]];
  for (; i < count; i = (i + 4) | 0) {
    to[i] = from[rows[i]];
    to[(i + 1) | 0] = from[rows[(i + 1) | 0]];
    to[(i + 2) | 0] = from[rows[(i + 2) | 0]];
    to[(i + 3) | 0] = from[rows[(i + 3) | 0]];
  }
}

export function transformValues(
  values: Float64Array,
  count: number,
  scale: number,
  shift: number,
): void {
  let i = 0;
  for (; (count - i) & 3; i++) values[i] = scale * values[i] + shift;
  for (; i < count; i = (i + 4) | 0) {
    values[i] = scale * values[i] + shift;
    values[(i + 1) | 0] = scale * values[(i + 1) | 0] + shift;
    values[(i + 2) | 0] = scale * values[(i + 2) | 0] + shift;
    values[(i + 3) | 0] = scale * values[(i + 3) | 0] + shift;
  }
}

export function sumOf(values: Float64Array, count: number): number {
  let i = 0;
  let sum = 0;
  for (; (count - i) & 3; i++) sum += values[i];
  for (; i < count; i = (i + 4) | 0) {
    sum += values[i] + values[(i + 1) | 0] + (values[(i + 2) | 0] + values[(i + 3) | 0]);
  }
  return sum;
}

/** The index of the first value that is not above 0, or `count`. */
export function firstNotPositive(values: Float64Array, count: number): number {
  let i = 0;
  while (
    i < count - 3 &&
    values[i] > 0 &&
    values[(i + 1) | 0] > 0 &&
    values[(i + 2) | 0] > 0 &&
    values[(i + 3) | 0] > 0
  ) {
    i = (i + 4) | 0;
  }
  while (i < count && values[i] > 0) i++;
  return i;
}

/** Like `readDoubles`, for 64-bit integers. `to` holds each as two words, the low one first. */
export function readLongs(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  to: Uint32Array,
  first: number,
  end: number,
): void {
  const low = little ? 0 : 4;
  for (let i = 2 * first, at = start; i < 2 * end; i = (i + 2) | 0, at = (at + stride) | 0) {
    to[i] = view.getInt32((at + low) | 0, little);
    to[i | 1] = view.getInt32((at + 4 - low) | 0, little);
  }
}

export function writeLongs(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  from: Uint32Array,
  first: number,
  end: number,
): void {
  const low = little ? 0 : 4;
  for (let i = 2 * first, at = start; i < 2 * end; i = (i + 2) | 0, at = (at + stride) | 0) {
    view.setInt32((at + low) | 0, from[i], little);
    view.setInt32((at + 4 - low) | 0, from[i | 1], little);
  }
}

/** Lists the rows whose value is within the limits, without a branch that could be missed. */
export function rowsWithin(
  values: Float64Array,
  rows: number,
  lower: number,
  upper: number,
  kept: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < rows; row = (row + 2) | 0) {
    const next = (row + 1) | 0;
    const first = values[row];
    kept[count] = row;
    count = (count + (+(first >= lower) & +(first <= upper))) | 0;
    if (next === rows) break;
    const second = values[next];
    kept[count] = next;
    count = (count + (+(second >= lower) & +(second <= upper))) | 0;
  }
  return count;
}
