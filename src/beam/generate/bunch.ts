import { FieldError } from '../../namelist/fields.js';
import type { RandomStream } from '../../quasi/random.js';
import { shapeOf } from '../moments.js';
import { COORDINATES, LIGHT_SPEED } from '../particles.js';
import { dispersionOf, type PlaneMap, twissMap, twissOf } from '../twiss.js';
import type { BunchedBeamSettings } from './fields.js';
import { composed, mapColumns, mappedCovariance, UNCHANGED } from './plane-maps.js';
import type { Plane } from './planes.js';
import { drawPoints, type Recipe, requireReachable } from './points.js';
import { reorder } from './reorder.js';

/** x, x', y, y', s and δ, until `finishBunch` turns the last two into t and p. */
type Columns = Float64Array[];

/** Called now and then with the points drawn so far in a plane, to let other work in. */
export type Pause = (done: number, total: number) => Promise<void>;

export function newColumns(count: number): Columns {
  return COORDINATES.map(() => new Float64Array(count));
}

/** In drawing order. Refuses a cutoff that cannot be met. */
export function recipesOf(
  settings: BunchedBeamSettings,
  planes: Plane[],
  count = settings.n_particles_per_bunch,
): Recipe[] {
  const recipes = planes.map(
    ({ type, cutoff, sequences, isEnforced, hasSize, emittance }): Recipe => {
      const mayMirror =
        (count % 4 === 0 || isEnforced) && !(sequences && type.includes('gaussian'));
      const isMirrored = settings.symmetrize && mayMirror;
      return {
        type,
        cutoff,
        sequences,
        dimensions: 2,
        hasSize,
        isRound: settings.limit_invariants && emittance > 0,
        isMirrored,
      };
    },
  );
  if (settings.limit_in_4d) {
    recipes.splice(0, 2, {
      ...recipes[0],
      dimensions: 4,
      isRound: true,
      isMirrored: false,
      sequences: undefined,
    });
  }
  for (const recipe of recipes) requireReachable(recipe, count);
  return recipes;
}

/** Draws a bunch about zero, with the wanted Twiss parameters. Returns its stray dispersion. */
export async function drawBunch(
  columns: Columns,
  settings: BunchedBeamSettings,
  planes: Plane[],
  random: RandomStream,
  pause: Pause,
): Promise<number[]> {
  const undrawn = [...columns];
  const isGrid = planes[0].type === 'dynamic-aperture';
  if (isGrid) undrawn.splice(0, 4);
  for (const recipe of recipesOf(settings, planes, columns[0].length).slice(isGrid ? -1 : 0)) {
    const own = undrawn.splice(0, recipe.dimensions);
    for (let row = 0; row < own[0].length; await pause(row, own[0].length)) {
      row = drawPoints(recipe, own, random, row);
    }
  }
  let shape = shapeOf(columns, true);
  let maps = scalingMaps(shape.covariance, settings, planes);
  if (isGrid) {
    mapColumns(columns, [0, 0, 0, 0, ...shape.mean.slice(4)], [UNCHANGED, UNCHANGED, maps[2]]);
    return [];
  }
  if (settings.randomize_order.some(Boolean) && columns[0].length > 1) {
    mapColumns(columns, shape.mean, maps);
    await reorderPlanes(columns, settings.randomize_order, random, pause);
    shape = shapeOf(columns, true);
    maps = planes.map(() => UNCHANGED);
  }
  const fits = fittingMaps(mappedCovariance(shape.covariance, maps), planes);
  maps = maps.map((map, plane) => composed(map, fits[plane]));
  mapColumns(columns, shape.mean, maps);
  const covariance = mappedCovariance(shape.covariance, maps);
  const [isLineX, isLineY, isLineZ] = planes.map(({ type }) => type === 'line');
  return [0, 1, 2, 3].map((i) =>
    isLineZ && (isLineX || isLineY) ? 0 : dispersionOf(covariance, i),
  );
}

/** From unit scale to the nominal sizes. */
function scalingMaps(
  covariance: number[][],
  settings: BunchedBeamSettings,
  planes: Plane[],
): PlaneMap[] {
  return planes.map(({ emittance, beta, alpha, isEnforced }, plane) => {
    const [unitA, unitB] = [2 * plane, 2 * plane + 1].map((i) =>
      plane === 2 && isEnforced ? Math.sqrt(covariance[i][i]) || 1 : 1,
    );
    const slope = Math.sqrt(emittance / beta);
    const [m11, m21, m22] =
      plane === 2 && emittance === 0
        ? [settings.sigma_s, 0, settings.sigma_dp]
        : [Math.sqrt(emittance * beta), -alpha * slope, slope];
    return [m11 / unitA, m21 / unitA, m22 / unitB];
  });
}

/** Takes out the chance errors of the Twiss parameters, and of an enforced emittance. */
function fittingMaps(covariance: number[][], planes: Plane[]): PlaneMap[] {
  return planes.map((wanted, plane) => {
    const measured = twissOf(covariance, 2 * plane, plane < 2);
    // Up to three particles have, without their dispersion, an emittance that is only rounding.
    const area = Math.sqrt(
      covariance[2 * plane][2 * plane] * covariance[2 * plane + 1][2 * plane + 1],
    );
    const canFit = measured.emittance > 1e-6 * area && wanted.beta > 0;
    if (wanted.type === 'line' || !canFit) return UNCHANGED;
    const emittance = wanted.isEnforced ? wanted.emittance : measured.emittance;
    return twissMap(measured, { ...wanted, emittance });
  });
}

/** For each plane, 1 shuffles its two coordinates apart, and 2 together. */
async function reorderPlanes(
  columns: Columns,
  modes: number[],
  random: RandomStream,
  pause: Pause,
): Promise<void> {
  for (const [plane, mode] of modes.entries()) {
    const pair = columns.slice(2 * plane, 2 * plane + 2);
    for (const together of [[], pair.map((values) => [values]), [pair]][mode]) {
      reorder(together, random);
    }
    await pause(pair[0].length, pair[0].length);
  }
}

/** The grid of a dynamic-aperture search. */
export function gridBunch(planes: Plane[], most: number): Columns {
  const across = Math.round(planes[0].cutoff);
  if (across < 1 || across > most) {
    const cause = `the number of x values, must be 1 to n_particles_per_bunch, not ${across}`;
    throw new FieldError('distribution_cutoff', `distribution_cutoff[0], ${cause}`);
  }
  const up = Math.floor(most / across);
  const [width, height] = planes.map(({ emittance, beta }) => Math.sqrt(emittance * beta));
  const columns = newColumns(across * up);
  for (let i = 0; i < across * up; i++) {
    columns[0][i] = across > 1 ? width * ((2 * Math.floor(i / up)) / (across - 1) - 1) : 0;
    columns[2][i] = up > 1 ? (height * (i % up)) / (up - 1) : 0;
  }
  return columns;
}

/** Adds the centroid, dispersion and chirp, and turns s and δ into t and p. */
export function finishBunch(
  columns: Columns,
  settings: BunchedBeamSettings,
  momentum: number,
  strayDispersion: number[],
  delay: number,
): void {
  const { centroid, momentum_chirp: chirp, time_start: start } = settings;
  const [s, delta] = columns.slice(4);
  const [meanS, meanDelta] = centroid.slice(4);
  [settings.eta_x, settings.etap_x, settings.eta_y, settings.etap_y].forEach((eta, k) => {
    const [values, offset, change] = [columns[k], centroid[k], eta - strayDispersion[k]];
    for (let i = 0; i < values.length; i++) {
      values[i] += offset + (delta[i] + meanDelta) * change + chirp * (s[i] + meanS) * eta;
    }
  });
  for (let i = 0; i < s.length; i++) {
    const path = s[i] + meanS + delay;
    const p = momentum * (1 + (delta[i] + meanDelta + chirp * (s[i] + meanS)));
    if (!(p > 0)) {
      const cause = 'sigma_dp, momentum_chirp and centroid[5] must keep delta above -1';
      throw new FieldError('sigma_dp', `a particle would have p = ${p}; ${cause}`);
    }
    s[i] = (path * Math.sqrt(1 + p * p)) / (LIGHT_SPEED * p) + start;
    delta[i] = p;
  }
}
