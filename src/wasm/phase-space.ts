// The kernels that draw and map phase-space points, for at most one batch of rows.
import { done, kernels, listOf, toChange, toRead } from './memory.js';

export interface PointCut {
  /** The limits of the two coordinates, or twice the radius. Infinity cuts nothing. */
  limits: number[];
  isRound: boolean;
  wantsInside: boolean;
  /** Each point is followed by its three mirror images. */
  isMirrored: boolean;
}

/** Adds the candidates that pass to the columns, which have four spare rows. Returns the next row. */
export function acceptPoints(
  candidates: Float64Array,
  tries: number,
  cut: PointCut,
  columns: readonly Float64Array[],
  row: number,
): number {
  const { acceptPoints: accept } = kernels();
  const { limits, isRound, wantsInside, isMirrored } = cut;
  const list = listOf(columns.map((values) => toChange(values)));
  return done(
    accept(
      toRead(candidates),
      tries,
      columns.length,
      limits[0],
      limits[1],
      isRound,
      wantsInside,
      isMirrored,
      list,
      row,
    ),
  );
}

/** Takes off the means, and applies the lower triangle [m11, m21, m22]. */
export function mapPlane(
  as: Float64Array,
  bs: Float64Array,
  count: number,
  meanA: number,
  meanB: number,
  map: readonly [number, number, number],
): void {
  done(kernels().mapPlane(toChange(as, count), toChange(bs, count), count, meanA, meanB, ...map));
}

/** assembly/generate.ts lists the settings. */
export function finishPoints(
  columns: readonly Float64Array[],
  count: number,
  settings: Float64Array,
): void {
  done(kernels().finishPoints(changed(columns, count), count, toRead(settings)));
}

/** Drifts x, px, y, py, t, pz and z to a plane, and leaves x', y' and p in the places of the momenta. */
export function toSlopes(columns: readonly Float64Array[], count: number, plane: number): void {
  done(kernels().toSlopes(changed(columns, count), count, plane));
}

/** The way back. With a `time`, each particle drifts to where it is then. */
export function toMomenta(columns: readonly Float64Array[], count: number, time = NaN): void {
  done(kernels().toMomenta(changed(columns, count), count, time));
}

function changed(columns: readonly Float64Array[], count: number): number {
  return listOf(columns.map((values) => toChange(values, count)));
}
