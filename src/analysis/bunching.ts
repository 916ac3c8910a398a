// The bunching factor |Σ w·exp(iωt)|/Σ w, at any frequencies.
import { NO_PARTS, T } from '../beam/particles.js';
import type { ParticleStream } from '../beam/stream.js';
import { reportActivity } from '../io/activity.js';
import { yieldIfBusy } from '../io/host.js';
import { largestSize } from '../text/display-units.js';

/** With ω·t within ±½ of a cell's centre, this many terms of the exponential's series leave under 1e-17. */
const TERMS = 16;
const MOST_CELLS = 1 << 18;

export interface Bunching {
  factors: Float64Array;
  /** What particles at random times would give. */
  noiseFloor: number;
}

/**
 * Where many particles share a fraction of the shortest period, the sums of their powers stand in
 * for them, so the time goes with particles plus frequencies and not with their product.
 */
export async function bunchingOf(
  particles: ParticleStream,
  omegas: Float64Array,
): Promise<Bunching> {
  const { moments, ranges } = await particles.measure({ moments: 'planes', ranges: true });
  const [mean, highest] = [moments.mean[T], largestSize(omegas)];
  const first = Math.round((ranges[T].min - mean) * highest);
  const cellCount = Math.round((ranges[T].max - mean) * highest) - first + 1;
  const cells =
    highest > 0 && cellCount > 0 && cellCount <= Math.min(moments.count / 2, MOST_CELLS)
      ? new Float64Array(cellCount * TERMS)
      : undefined;
  const [real, imaginary] = [new Float64Array(omegas.length), new Float64Array(omegas.length)];
  let [squares, done] = [0, 0];
  for await (const {
    coordinates: { [T]: t },
    weight,
    count,
  } of particles.batches(NO_PARTS)) {
    for (let row = 0; row < count; row++) {
      const own = weight ? weight[row] : 1;
      const time = t[row] - mean;
      squares += own * own;
      if (cells) {
        const cell = Math.round(time * highest);
        const offset = time * highest - cell;
        for (let n = 0, term = own; n < TERMS; n++, term *= offset) {
          cells[(cell - first) * TERMS + n] += term;
        }
      }
      for (let k = 0; !cells && k < omegas.length; k++) {
        real[k] += own * Math.cos(omegas[k] * time);
        imaginary[k] += own * Math.sin(omegas[k] * time);
      }
    }
    reportActivity({
      action: 'processing',
      name: 'particles',
      done: (done += count),
      total: moments.count,
    });
    await yieldIfBusy();
  }
  for (let k = 0; cells && k < omegas.length; k++) {
    [real[k], imaginary[k]] = sumOverCells(cells, omegas[k] / highest);
    await yieldIfBusy();
  }
  return {
    factors: real.map((value, k) => Math.hypot(value, imaginary[k]) / moments.weight),
    noiseFloor: Math.sqrt(squares) / moments.weight,
  };
}

/** `phase` is the advance from cell to cell. */
function sumOverCells(cells: Float64Array, phase: number): [number, number] {
  const factors = new Float64Array(TERMS).fill(1);
  for (let n = 1; n < TERMS; n++) {
    factors[n] = ((n % 2 === 0 ? -1 : 1) * factors[n - 1] * phase) / n;
  }
  let [real, imaginary] = [0, 0];
  for (let at = 0; at < cells.length; at += TERMS) {
    if (cells[at] === 0) continue;
    let even = 0;
    let odd = 0;
    for (let n = 0; n < TERMS; n += 2) {
      even += factors[n] * cells[at + n];
      odd += factors[n + 1] * cells[at + n + 1];
    }
    const cos = Math.cos((phase * at) / TERMS);
    const sin = Math.sin((phase * at) / TERMS);
    real += even * cos - odd * sin;
    imaginary += even * sin + odd * cos;
  }
  return [real, imaginary];
}
