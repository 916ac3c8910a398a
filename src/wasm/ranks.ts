// The kernels of ranks, actions and the fit of a parabola, for at most one batch of rows.
import { done, kernels, toRead, toWrite, workSpace } from './memory.js';

/** `bins` needs room for three more than the values. */
export function toRankBins(
  values: Float64Array,
  origin: number,
  droppedBits: number,
  bins: Int32Array,
): void {
  const { length } = values;
  done(kernels().rankBins(toRead(values), length, origin, droppedBits, toWrite(bins, length + 3)));
}

/** 2β times the action of each particle, about the centroid (u, u′). */
export function toActions(
  positions: Float64Array,
  slopes: Float64Array,
  centroid: readonly number[],
  { alpha, beta }: { alpha: number; beta: number },
  actions: Float64Array,
): void {
  const { length } = positions;
  done(
    kernels().actions(
      toRead(positions),
      toRead(slopes),
      length,
      centroid[0],
      centroid[1],
      alpha,
      beta,
      toWrite(actions, length),
    ),
  );
}

/** The weight of each row whose bin is below `edge`, and 0 for the others. */
export function toWeightsBelow(
  bins: Int32Array,
  weights: Float64Array | undefined,
  count: number,
  edge: number,
  result: Float64Array,
): void {
  done(
    kernels().weightsBelow(
      toRead(bins, count),
      weights ? toRead(weights) : 0,
      count,
      edge,
      toWrite(result, count),
    ),
  );
}

export const PARABOLA_SUMS = 14;
const parabolaSums = workSpace((lease) => lease.doubles(PARABOLA_SUMS));

/** Adds to the `sums`, whose layout assembly/ranks.ts gives. The `origin` is of t, p and γ. */
export function sumParabola(
  times: Float64Array,
  momenta: Float64Array,
  weights: Float64Array | undefined,
  from: number,
  to: number,
  origin: readonly number[],
  sums: Float64Array,
): void {
  const [count, own] = [to - from, parabolaSums()];
  done(
    kernels().sumParabola(
      toRead(times, count, from),
      toRead(momenta, count, from),
      weights ? toRead(weights, count, from) : 0,
      count,
      origin[0],
      origin[1],
      origin[2],
      own.byteOffset,
    ),
  );
  for (let i = 0; i < PARABOLA_SUMS; i++) sums[i] += own[i];
}
