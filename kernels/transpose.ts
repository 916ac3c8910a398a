// Between rows as a binary file has them and one array per column, in either byte order.
import { firsts, seconds, wordAt } from './pairs';

/** Few enough rows to stay in the first-level cache while each column takes its turn. */
const TILE_ROWS = 128;

/** `table` has three words per column: its offset in a row, the size of a value, and its array. */
export function transpose(
  rows: usize,
  stride: usize,
  count: i32,
  table: usize,
  columns: i32,
  toRows: bool,
  swap: bool,
): void {
  for (let first = 0; first < count; first += TILE_ROWS) {
    const length = min(TILE_ROWS, count - first);
    for (let column = 0; column < columns; column++) {
      const entry = table + usize(column) * 12;
      const offset = wordAt(entry, 0);
      const size = wordAt(entry, 1);
      const cells = rows + usize(first) * stride + offset;
      const values = wordAt(entry, 2) + usize(first) * size;
      const hasNeighbour =
        column + 1 < columns &&
        size == 8 &&
        wordAt(entry, 4) == 8 &&
        wordAt(entry, 3) == offset + 8;
      if (hasNeighbour && (length & 1) == 0) {
        const others = wordAt(entry, 5) + usize(first) * 8;
        if (toRows) packPairs(cells, stride, values, others, length, swap);
        else unpackPairs(cells, stride, values, others, length, swap);
        column++;
      } else if (toRows) copyValues(cells, stride, values, size, size, length, swap);
      else copyValues(values, size, cells, stride, size, length, swap);
    }
  }
}

function unpackPairs(
  cells: usize,
  stride: usize,
  a: usize,
  b: usize,
  count: i32,
  swap: bool,
): void {
  for (let at: usize = 0; at < usize(count) << 3; at += 16, cells += stride << 1) {
    const upper = ordered(v128.load(cells), swap);
    const lower = ordered(v128.load(cells + stride), swap);
    v128.store(a + at, firsts(upper, lower));
    v128.store(b + at, seconds(upper, lower));
  }
}

function packPairs(cells: usize, stride: usize, a: usize, b: usize, count: i32, swap: bool): void {
  for (let at: usize = 0; at < usize(count) << 3; at += 16, cells += stride << 1) {
    const left = ordered(v128.load(a + at), swap);
    const right = ordered(v128.load(b + at), swap);
    v128.store(cells, firsts(left, right));
    v128.store(cells + stride, seconds(left, right));
  }
}

function ordered(pair: v128, swap: bool): v128 {
  return swap
    ? i8x16.shuffle(pair, pair, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8)
    : pair;
}

function copyValues(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  size: usize,
  count: i32,
  swap: bool,
): void {
  for (let i = 0; i < count; i++, to += toStride, from += fromStride) {
    if (size == 8) store<u64>(to, swap ? bswap(load<u64>(from)) : load<u64>(from));
    else if (size == 4) store<u32>(to, swap ? bswap(load<u32>(from)) : load<u32>(from));
    else store<u16>(to, swap ? bswap<u16>(load<u16>(from)) : load<u16>(from));
  }
}
