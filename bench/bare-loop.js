// The least that Node needs for the prepare job: bare-loop.js INPUT OFFSET OUTPUT.
// It reads no header, checks nothing and measures only the means.
import { openSync, readSync, writeSync } from 'node:fs';

const [input, offset, output] = process.argv.slice(2);
const [from, to] = [openSync(input), openSync(output, 'w')];
const rows = new Float64Array(7 * 8192);
const sums = new Float64Array(6);

function pass(visit) {
  for (let at = Number(offset); ; at += rows.byteLength) {
    const bytes = readSync(from, rows, 0, rows.byteLength, at);
    if (bytes === 0) return;
    visit(bytes / 8);
  }
}

const passes = (row) => rows[row + 5] >= 199.7 && rows[row + 5] <= 200.3;

pass((end) => {
  for (let row = 0; row < end; row += 7) {
    if (!passes(row)) continue;
    sums[0] += rows[row];
    sums[1] += rows[row + 1];
    sums[2] += rows[row + 2];
    sums[3] += rows[row + 3];
    sums[4] += rows[row + 4];
    sums[5]++;
  }
});
const means = sums.map((sum) => sum / sums[5]);

function centre(end) {
  let kept = 0;
  for (let row = 0; row < end; row += 7) {
    if (!passes(row)) continue;
    rows[kept++] = rows[row] - means[0];
    rows[kept++] = rows[row + 1] - means[1];
    rows[kept++] = rows[row + 2] - means[2];
    rows[kept++] = rows[row + 3] - means[3];
    rows[kept++] = rows[row + 4] - means[4];
    rows[kept++] = rows[row + 5];
    rows[kept++] = rows[row + 6];
  }
  return kept;
}

pass((end) => writeSync(to, rows, 0, 8 * centre(end)));
