// Histograms: the bin of each value, and the counts of the bins.
import { add, both, sub, valueAt, wordAt } from './pairs';

/** 1.5·2^52. Added to a whole number of either sign, it leaves that in the low word of the double. */
const TO_INTEGER: f64 = 6755399441055744;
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
  const above = both(f64(overflow));
  const below = both(-1);
  const toInteger = both(TO_INTEGER);
  const outside = i32x4.splat(bins);
  const end = cells + (usize(count) << 2);
  for (; cells < end; cells += 16, values += 32) {
    const one = add(inline.always(binOf(v128.load(values), start, step, below, above)), toInteger);
    const two = add(
      inline.always(binOf(v128.load(values, 16), start, step, below, above)),
      toInteger,
    );
    // Without its sign, −1 is past any bin.
    const words = i32x4.min_u(v128.shuffle<i32>(one, two, 0, 2, 4, 6), outside);
    if (cells + 16 > end) {
      v128.store(LAST_CELLS, words);
      memory.copy(cells, LAST_CELLS, end - cells);
      return;
    }
    v128.store(cells, words);
  }
}

function binOf(pair: v128, start: v128, step: v128, below: v128, above: v128): v128 {
  return f64x2.pmax(below, f64x2.pmin(above, f64x2.floor(f64x2.div(sub(pair, start), step))));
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
