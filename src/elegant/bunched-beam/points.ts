// The points of one plane at unit scale, from the random stream or from Halton sequences.
import { reportActivity } from '../../io/activity.js';
import { yieldIfBusy } from '../../io/host.js';
import { FieldError } from '../../options/fields.js';
import { shareBeyond, toNormalDeviates, toNormalQuantiles } from '../../quasi/normal.js';
import type { RandomStream } from '../../quasi/random.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { transformValues } from '../../wasm/columns.js';
import { Lease, workSpace } from '../../wasm/memory.js';
import { acceptPoints, type PointCut } from '../../wasm/phase-space.js';
import type { DrawnColumns } from './drawn-columns.js';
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
/** Enough that a column goes to its temporary file in large writes. */
const TRIES_AT_A_TIME = 2 * BATCH_ROWS;
const work = workSpace((lease) => ({
  /** Two draws for each of four dimensions. */
  candidates: lease.doubles(8 * TRIES_AT_A_TIME),
  sequence: lease.doubles(TRIES_AT_A_TIME),
}));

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

/** Fills the columns from `first` on. */
export async function drawPoints(
  recipe: Recipe,
  columns: DrawnColumns,
  first: number,
  random: RandomStream,
): Promise<void> {
  const { type, cutoff, dimensions, isMirrored } = recipe;
  const total = columns.count;
  if (type === 'shell' || type === 'line') {
    for (const [i, wave] of [Math.cos, Math.sin].entries()) {
      const onLine = (row: number): number => (total > 1 ? (2 * row) / (total - 1) - 1 : 0);
      await placePoints(
        columns,
        first + i,
        type === 'line' ? onLine : (row) => cutoff * wave((2 * Math.PI * row) / total),
      );
    }
    return;
  }
  const [cut, lease] = [cutOf(recipe), new Lease()];
  try {
    // Room for the mirror images of each try, and for the kernel's spare rows.
    const accepted = Array.from({ length: dimensions }, () =>
      lease.doubles(4 * TRIES_AT_A_TIME + 4),
    );
    for (let row = 0; row < total;) {
      // No more than are sure to be needed, since the next plane goes on from the same stream.
      const tries = Math.min(Math.ceil((total - row) / (isMirrored ? 4 : 1)), TRIES_AT_A_TIME);
      const count = Math.min(
        acceptPoints(drawCandidates(recipe, random, tries), tries, cut, accepted, 0),
        total - row,
      );
      for (const [i, values] of accepted.entries()) {
        await columns.write(first + i, row, values.subarray(0, count));
      }
      reportActivity({ action: 'drawing', name: 'points', done: (row += count), total });
      await yieldIfBusy();
    }
  } finally {
    lease.release();
  }
}

export async function placePoints(
  columns: DrawnColumns,
  column: number,
  valueAt: (row: number) => number,
): Promise<void> {
  const values = new Float64Array(Math.min(columns.count, BATCH_ROWS));
  for (let start = 0; start < columns.count; start += BATCH_ROWS) {
    const part = values.subarray(0, columns.count - start);
    for (let i = 0; i < part.length; i++) part[i] = valueAt(start + i);
    await columns.write(column, start, part);
  }
}

function cutOf({ type, cutoff, hasSize, isRound: isAskedRound, isMirrored }: Recipe): PointCut {
  const isRound = type === 'uniform-ellipse' || (type !== 'hard-edge' && isAskedRound);
  const wantsInside = type !== 'halo(gaussian)';
  const cutsAll = isRound || (!wantsInside && !hasSize.includes(true));
  return {
    limits: hasSize.map((cuts) => (cuts || cutsAll ? cutoff : Infinity)),
    isRound,
    wantsInside,
    isMirrored,
  };
}

function drawCandidates(
  { type, cutoff, sequences, dimensions }: Recipe,
  random: RandomStream,
  tries: number,
): Float64Array {
  const { candidates, sequence } = work();
  const [isNormal, count] = [type.includes('gaussian'), tries * dimensions];
  if (sequences) {
    sequences.forEach((own, k) => {
      own.fill(sequence, tries);
      for (let i = 0; i < tries; i++) candidates[2 * i + k] = sequence[i];
    });
    if (isNormal) toNormalQuantiles(candidates, count);
  } else {
    random.fill(candidates, isNormal ? 2 * count : count);
    if (isNormal) toNormalDeviates(candidates, count);
  }
  if (!isNormal) transformValues(candidates, count, 2 * cutoff, -cutoff);
  return candidates;
}
