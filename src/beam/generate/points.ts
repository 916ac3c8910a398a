import { FieldError } from '../../namelist/fields.js';
import { normalDeviate, normalQuantile, shareBeyond } from '../../quasi/normal.js';
import type { Sequence } from '../../quasi/sequence.js';
import type { Plane } from './planes.js';

/** How the points of one plane, or of x and y together, are made. */
export interface Recipe extends Pick<Plane, 'type' | 'cutoff' | 'sequences'> {
  dimensions: number;
  /** Cut on the radius rather than on each coordinate. */
  isRound: boolean;
  isMirrored: boolean;
}

/** Tries that take minutes, at an acceptance that no real beam has. */
const [MOST_TRIES, LEAST_ACCEPTANCE] = [5e8, 1e-3];
const point = new Float64Array(4);

export function requireReachable(
  { type, cutoff, dimensions, isRound }: Recipe,
  count: number,
): void {
  if (!type.includes('gaussian')) return;
  const half = (cutoff * cutoff) / 2;
  const outside = isRound
    ? Math.exp(-half) * (dimensions === 4 ? 1 + half : 1)
    : shareBeyond(cutoff) * (2 - shareBeyond(cutoff));
  const accepted = type === 'gaussian' ? 1 - outside : outside;
  if (accepted >= LEAST_ACCEPTANCE || count / accepted < MOST_TRIES) return;
  const cause = `leaves too few points of a ${type} distribution (a share of ${accepted.toPrecision(2)})`;
  throw new FieldError('distribution_cutoff', `distribution_cutoff = ${cutoff} ${cause}`);
}

/**
 * Fills the columns from `start` on with points of unit scale. It stops after `tries`, so that
 * the caller can let signals in, and returns the row to go on from.
 */
export function drawPoints(
  recipe: Recipe,
  columns: Float64Array[],
  random: Sequence,
  start: number,
  tries: number,
): number {
  const { type, cutoff, dimensions, sequences, isMirrored } = recipe;
  const [a, b] = columns;
  if (type === 'shell' || type === 'line') return placePoints(recipe, a, b);
  const isNormal = type === 'gaussian' || type === 'halo(gaussian)';
  const isRound = type === 'uniform-ellipse' || (isNormal && recipe.isRound);
  const wantsInside = type !== 'halo(gaussian)';
  let row = start;
  for (let left = tries; left > 0 && row < a.length; left--) {
    let squares = 0;
    let largest = 0;
    for (let k = 0; k < dimensions; k++) {
      const source = sequences ? sequences[k] : random;
      let value;
      if (!isNormal) value = cutoff * (2 * source.next() - 1);
      else value = sequences ? normalQuantile(source.next()) : normalDeviate(source);
      point[k] = value;
      squares += value * value;
      largest = Math.max(largest, Math.abs(value));
    }
    if ((isRound ? Math.sqrt(squares) : largest) <= cutoff !== wantsInside) continue;
    for (let k = 0; k < dimensions; k++) columns[k][row] = point[k];
    row++;
    for (let image = 1; isMirrored && image < 4 && row < a.length; image++, row++) {
      a[row] = image < 2 ? point[0] : -point[0];
      b[row] = image === 2 ? point[1] : -point[1];
    }
  }
  return row;
}

function placePoints({ type, cutoff }: Recipe, a: Float64Array, b: Float64Array): number {
  const count = a.length;
  for (let i = 0; i < count; i++) {
    if (type === 'line') {
      a[i] = b[i] = count > 1 ? (2 * i) / (count - 1) - 1 : 0;
    } else {
      a[i] = cutoff * Math.cos((2 * Math.PI * i) / count);
      b[i] = cutoff * Math.sin((2 * Math.PI * i) / count);
    }
  }
  return count;
}
