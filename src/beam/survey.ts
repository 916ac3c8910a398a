import { Moments, type Shape, shapeOf } from './moments.js';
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

/** The same for a beam that is held whole. */
export function surveyColumns(columns: readonly Float64Array[], withRanges: boolean): Survey {
  const ranges = withRanges ? columns.map(() => new Range()) : [];
  ranges.forEach((range, i) => range.add(columns[i], columns[i].length));
  return { shape: shapeOf(columns, false), ranges };
}
