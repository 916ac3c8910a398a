import { transformValues } from '../../io/kernels.js';
import { FieldError } from '../../namelist/fields.js';
import { normalQuantile, shareBeyond, toNormalDeviates } from '../../quasi/normal.js';
import type { RandomStream } from '../../quasi/random.js';
import type { Plane } from './planes.js';

/** How the points of one plane, or of x and y together, are made. */
export interface Recipe extends Pick<Plane, 'type' | 'cutoff' | 'sequences' | 'hasSize'> {
  dimensions: number;
  /** Cut on the radius rather than on each coordinate. */
  isRound: boolean;
  isMirrored: boolean;
}

/** Tries that take a minute, at an acceptance that no real beam has. */
const [MOST_TRIES, LEAST_ACCEPTANCE] = [5e8, 1e-3];
const TRIES_AT_A_TIME = 2048;
/** Room for two draws for each of four dimensions. */
const candidates = new Float64Array(8 * TRIES_AT_A_TIME);

export function requireReachable(
  { type, cutoff, dimensions, isRound, hasSize }: Recipe,
  count: number,
): void {
  if (!type.includes('gaussian') || (type === 'gaussian' && !hasSize.includes(true))) return;
  const half = (cutoff * cutoff) / 2;
  const beyond = shareBeyond(cutoff);
  const outside = isRound
    ? Math.exp(-half) * (dimensions === 4 ? 1 + half : 1)
    : beyond * (2 - beyond);
  const accepted = type === 'gaussian' ? 1 - outside : outside;
  if (accepted >= LEAST_ACCEPTANCE || count / accepted < MOST_TRIES) return;
  const cause = `leaves too few points of a ${type} distribution (a share of ${accepted.toPrecision(2)})`;
  throw new FieldError('distribution_cutoff', `distribution_cutoff = ${cutoff} ${cause}`);
}

/** Adds some points of unit scale from row `start` on, and returns the row to go on from. */
export function drawPoints(
  recipe: Recipe,
  columns: Float64Array[],
  random: RandomStream,
  start: number,
): number {
  if (recipe.type === 'shell' || recipe.type === 'line') {
    return placePoints(recipe, columns[0], columns[1]);
  }
  let row = start;
  for (let tried = 0; row < columns[0].length && tried < 32 * TRIES_AT_A_TIME;) {
    // No more than are sure to be needed, since the next plane goes on from the same stream.
    const needed = Math.ceil((columns[0].length - row) / (recipe.isMirrored ? 4 : 1));
    const tries = Math.min(needed, TRIES_AT_A_TIME);
    drawCandidates(recipe, random, tries * recipe.dimensions);
    row = keepAccepted(recipe, columns, row, tries);
    tried += tries;
  }
  return row;
}

function drawCandidates(
  { type, cutoff, sequences }: Recipe,
  random: RandomStream,
  count: number,
): void {
  const isNormal = type.includes('gaussian');
  if (sequences) {
    for (let i = 0; i < count; i++) candidates[i] = sequences[i & 1].next();
    for (let i = 0; isNormal && i < count; i++) candidates[i] = normalQuantile(candidates[i]);
  } else {
    random.fill(candidates, isNormal ? 2 * count : count);
    if (isNormal) toNormalDeviates(candidates, count);
  }
  if (!isNormal) transformValues(candidates, count, 2 * cutoff, -cutoff);
}

function keepAccepted(
  recipe: Recipe,
  columns: Float64Array[],
  start: number,
  tries: number,
): number {
  const { type, cutoff, dimensions, isMirrored } = recipe;
  const [as, bs, cs, ds] = columns;
  const isRound = type === 'uniform-ellipse' || (type !== 'hard-edge' && recipe.isRound);
  const wantsInside = type !== 'halo(gaussian)';
  const [cutsA, cutsB] =
    wantsInside || recipe.hasSize.includes(true) ? recipe.hasSize : [true, true];
  let row = start;
  for (let at = 0; at < tries * dimensions; at += dimensions) {
    const a = candidates[at];
    const b = candidates[at + 1];
    let squares = a * a + b * b;
    if (dimensions === 4) {
      cs[row] = candidates[at + 2];
      ds[row] = candidates[at + 3];
      squares += cs[row] * cs[row] + ds[row] * ds[row];
    }
    const isInside = isRound
      ? Math.sqrt(squares) <= cutoff
      : (Math.abs(a) <= cutoff || !cutsA) && (Math.abs(b) <= cutoff || !cutsB);
    if (isInside !== wantsInside) continue;
    as[row] = a;
    bs[row++] = b;
    for (let image = 1; isMirrored && image < 4 && row < as.length; image++, row++) {
      as[row] = image < 2 ? a : -a;
      bs[row] = image === 2 ? b : -b;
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
