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
  // Inlined with a constant, each byte order gets loops that do not ask for it.
  if (swap) inline.always(moveTiles(rows, stride, count, table, columns, toRows, true));
  else inline.always(moveTiles(rows, stride, count, table, columns, toRows, false));
}

function moveTiles(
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
      if (size != 8 || length & 3) {
        if (toRows) copyValues(cells, stride, values, size, size, length, swap);
        else copyValues(values, size, cells, stride, size, length, swap);
      } else if (column + 1 < columns && wordAt(entry, 4) == 8 && wordAt(entry, 3) == offset + 8) {
        const others = wordAt(entry, 5) + usize(first) * 8;
        if (toRows) inline.always(packPairs(cells, stride, values, others, length, swap));
        else inline.always(unpackPairs(cells, stride, values, others, length, swap));
        column++;
      } else if (toRows) inline.always(packColumn(cells, stride, values, length, swap));
      else inline.always(unpackColumn(cells, stride, values, length, swap));
    }
  }
}

// These four take 8-byte values, and four rows a turn.

function unpackPairs(cells: usize, stride: usize, a: usize, b: usize, rows: i32, swap: bool): void {
  for (const end = a + (usize(rows) << 3); a < end; a += 32, b += 32, cells += stride) {
    const one = ordered(v128.load(cells), swap);
    const two = ordered(v128.load((cells += stride)), swap);
    const three = ordered(v128.load((cells += stride)), swap);
    const four = ordered(v128.load((cells += stride)), swap);
    v128.store(a, firsts(one, two));
    v128.store(a, firsts(three, four), 16);
    v128.store(b, seconds(one, two));
    v128.store(b, seconds(three, four), 16);
  }
}

function packPairs(cells: usize, stride: usize, a: usize, b: usize, rows: i32, swap: bool): void {
  for (const end = a + (usize(rows) << 3); a < end; a += 32, b += 32, cells += stride) {
    const upperLeft = ordered(v128.load(a), swap);
    const upperRight = ordered(v128.load(b), swap);
    const lowerLeft = ordered(v128.load(a, 16), swap);
    const lowerRight = ordered(v128.load(b, 16), swap);
    v128.store(cells, firsts(upperLeft, upperRight));
    v128.store((cells += stride), seconds(upperLeft, upperRight));
    v128.store((cells += stride), firsts(lowerLeft, lowerRight));
    v128.store((cells += stride), seconds(lowerLeft, lowerRight));
  }
}

function unpackColumn(cells: usize, stride: usize, to: usize, rows: i32, swap: bool): void {
  for (const end = to + (usize(rows) << 3); to < end; to += 32, cells += stride) {
    store<u64>(to, orderedWord(load<u64>(cells), swap));
    store<u64>(to, orderedWord(load<u64>((cells += stride)), swap), 8);
    store<u64>(to, orderedWord(load<u64>((cells += stride)), swap), 16);
    store<u64>(to, orderedWord(load<u64>((cells += stride)), swap), 24);
  }
}

function packColumn(cells: usize, stride: usize, from: usize, rows: i32, swap: bool): void {
  for (const end = from + (usize(rows) << 3); from < end; from += 32, cells += stride) {
    store<u64>(cells, orderedWord(load<u64>(from), swap));
    store<u64>((cells += stride), orderedWord(load<u64>(from, 8), swap));
    store<u64>((cells += stride), orderedWord(load<u64>(from, 16), swap));
    store<u64>((cells += stride), orderedWord(load<u64>(from, 24), swap));
  }
}

function ordered(pair: v128, swap: bool): v128 {
  return swap
    ? i8x16.shuffle(pair, pair, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8)
    : pair;
}

function orderedWord(word: u64, swap: bool): u64 {
  return swap ? bswap(word) : word;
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
    if (size == 8) store<u64>(to, orderedWord(load<u64>(from), swap));
    else if (size == 4) store<u32>(to, swap ? bswap(load<u32>(from)) : load<u32>(from));
    else store<u16>(to, swap ? bswap<u16>(load<u16>(from)) : load<u16>(from));
  }
}
