// Histograms: the bin of each value, and the counts of the bins.
import { add, both, pairAt, sub, valueAt, wordAt } from './pairs';

/** Added to a whole number, this leaves it in the low word of the double. */
const TO_INTEGER: f64 = 4503599627370496;
const LAST_CELLS = memory.data(16, 16);

/** A value below the bins gets `bins`, and one above them `overflow`. */
export function locateBins(
  values: usize,
  count: i32,
  lower: f64,
  width: f64,
  bins: i32,
  overflow: i32,
  cells: usize,
): void {
  const start = both(lower);
  const step = both(width);
  const below = both(f64(bins));
  const above = both(f64(overflow));
  const zero = both(0);
  const toInteger = both(TO_INTEGER);
  for (let row = 0; row < count; row += 4) {
    const one = add(
      inline.always(binOf(pairAt(values, row), start, step, zero, below, above)),
      toInteger,
    );
    const two = add(
      inline.always(binOf(pairAt(values, row + 2), start, step, zero, below, above)),
      toInteger,
    );
    const words = v128.shuffle<i32>(one, two, 0, 2, 4, 6);
    const at = cells + (usize(row) << 2);
    if (row + 4 <= count) v128.store(at, words);
    else {
      v128.store(LAST_CELLS, words);
      memory.copy(at, LAST_CELLS, usize(count - row) << 2);
    }
  }
}

function binOf(pair: v128, start: v128, step: v128, zero: v128, below: v128, above: v128): v128 {
  const place = f64x2.floor(f64x2.div(sub(pair, start), step));
  return v128.bitselect(below, f64x2.pmin(above, place), f64x2.lt(place, zero));
}

/** Makes the cells of a 2-D histogram in `cells`, with one after the last for all that is outside. */
export function pairBins(
  cells: usize,
  others: usize,
  count: i32,
  width: usize,
  height: usize,
): void {
  for (let row = 0; row < count; row++) {
    const across = wordAt(cells, row);
    const up = wordAt(others, row);
    store<usize>(
      cells + (usize(row) << 2),
      across < width && up < height ? across * height + up : width * height,
    );
  }
}

/** `weights` may be 0. */
export function addToBins(counts: usize, cells: usize, weights: usize, count: i32): void {
  let row = 0;
  for (; !weights && row + 4 <= count; row += 4, cells += 16) {
    raise(counts, load<usize>(cells), 1);
    raise(counts, load<usize>(cells, 4), 1);
    raise(counts, load<usize>(cells, 8), 1);
    raise(counts, load<usize>(cells, 12), 1);
  }
  for (; row < count; row++, cells += 4) {
    raise(counts, load<usize>(cells), weights ? valueAt(weights, row) : 1);
  }
}

function raise(counts: usize, cell: usize, by: f64): void {
  const at = counts + (cell << 3);
  store<f64>(at, load<f64>(at) + by);
}
