// Linear maps of the three planes. They are composed, and applied to the covariances, before they
// are applied to the particles, which spares passes over those.
import type { Operation } from '../../beam/operation.js';
import type { PlaneMap } from '../../beam/twiss.js';
import { mapPlane } from '../../wasm/phase-space.js';

export const UNCHANGED: PlaneMap = [1, 0, 1];

/** The first, then the second. */
export function composed([a11, a21, a22]: PlaneMap, [b11, b21, b22]: PlaneMap): PlaneMap {
  return [b11 * a11, b21 * a11 + b22 * a21, b22 * a22];
}

/** M·Σ·Mᵀ */
export function mappedCovariance(covariance: number[][], maps: PlaneMap[]): number[][] {
  const mapped = (v: number[]): number[] =>
    maps.flatMap(([m11, m21, m22], k) => [m11 * v[2 * k], m21 * v[2 * k] + m22 * v[2 * k + 1]]);
  const half = covariance.map(mapped);
  return half.map((_, j) => mapped(half.map((row) => row[j])));
}

export interface PlaneMapping {
  mean: number[];
  maps: PlaneMap[];
}

/** Takes off the mean, and maps what is left. */
export function mapColumns(
  columns: Float64Array[],
  count: number,
  { mean, maps }: PlaneMapping,
): void {
  maps.forEach((map, k) =>
    mapPlane(columns[2 * k], columns[2 * k + 1], count, mean[2 * k], mean[2 * k + 1], map),
  );
}

export function mapPlanes(mapping: PlaneMapping): Operation {
  return {
    start:
      () =>
      ({ coordinates, count }) =>
        mapColumns(coordinates, count, mapping),
  };
}
