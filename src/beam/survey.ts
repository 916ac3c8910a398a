import { Moments, type Shape } from './moments.js';
import { COORDINATES, type Particles } from './particles.js';
import { Range } from './range.js';

export interface Survey {
  shape: Shape;
  /** Of the six coordinates. Empty unless they were asked for. */
  ranges: Range[];
}

/** One pass over a beam, for the moments within each plane. */
export async function survey(
  batches: AsyncIterable<Particles>,
  withRanges: boolean,
  visit?: (batch: Particles) => void,
): Promise<Survey> {
  const moments = new Moments(false);
  const ranges = withRanges ? COORDINATES.map(() => new Range()) : [];
  for await (const batch of batches) {
    moments.add(batch.coordinates, 0, batch.count, batch.weight);
    ranges.forEach((range, i) => range.add(batch.coordinates[i], batch.count));
    visit?.(batch);
  }
  return { shape: moments.shape, ranges };
}
