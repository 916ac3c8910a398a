import { Particles, T } from '../beam/particles.js';
import { BATCH_ROWS } from '../sdds/model.js';
import type { Accumulator } from './accumulator.js';
import type { Bins } from './bins.js';

const [slices, order] = [new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];
let sorted: Record<'plain' | 'weighted', Particles> | undefined;

/** Sorts the rows `from` to `to` by their slice in t, so that each accumulator gets one run. */
export function addToSlices(
  batch: Particles,
  from: number,
  to: number,
  bins: Bins,
  accumulators: Accumulator[],
): void {
  const count = to - from;
  bins.locate(batch.coordinates[T].subarray(from, to), count, slices);
  const ends = new Int32Array(bins.count + 1);
  for (let i = 0; i < count; i++) ends[slices[i] + 1]++;
  for (let slice = 1; slice < bins.count; slice++) ends[slice] += ends[slice - 1];
  for (let i = 0; i < count; i++) order[ends[slices[i]]++] = from + i;
  sorted ??= { plain: Particles.withRoom(), weighted: Particles.withRoom(BATCH_ROWS, true) };
  const target = batch.weight ? sorted.weighted : sorted.plain;
  target.gather(batch, order, count);
  accumulators.forEach((accumulator, slice) => {
    const start = slice > 0 ? ends[slice - 1] : 0;
    if (start < ends[slice]) accumulator.add(target, start, ends[slice]);
  });
}
