// One bunch of &bunched_beam: drawn at unit scale, then mapped to its Twiss parameters.
import type { Moments } from '../../beam/moments.js';
import type { Operation } from '../../beam/operation.js';
import { P, X, Y } from '../../beam/particles.js';
import type { ParticleStream } from '../../beam/stream.js';
import { dispersionOf, twissMap, twissOf, type PlaneMap } from '../../beam/twiss.js';
import { firstNotFinite, firstNotPositive } from '../../wasm/columns.js';
import { finishPoints } from '../../wasm/phase-space.js';
import type { Notify } from '../../errors.js';
import { FieldError } from '../../options/fields.js';
import type { RandomStream } from '../../quasi/random.js';
import type { DrawnColumns } from './drawn-columns.js';
import type { BunchedBeamSettings } from './fields.js';
import { composed, mappedCovariance, mapPlanes, UNCHANGED } from './plane-maps.js';
import type { Plane } from './planes.js';
import { drawPoints, placePoints, requireReachable, type Recipe } from './points.js';
import { reorderPlanes } from './reorder.js';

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

/** In x, x', y, y', s and δ about zero, with the wanted Twiss parameters and some stray dispersion. */
export async function drawBunch(
  columns: DrawnColumns,
  settings: BunchedBeamSettings,
  planes: Plane[],
  random: RandomStream,
  notify: Notify,
): Promise<{ particles: ParticleStream; strayDispersion: number[] }> {
  const isGrid = planes[0].type === 'dynamic-aperture';
  let first = isGrid ? 4 : 0;
  for (const recipe of recipesOf(settings, planes, columns.count).slice(isGrid ? -1 : 0)) {
    await drawPoints(recipe, columns, first, random);
    first += recipe.dimensions;
  }
  const measure = async (): Promise<Moments> =>
    (await columns.particles.measure({ moments: 'full' })).moments;
  let moments = await measure();
  let maps = scalingMaps(moments.covariance, settings, planes);
  if (isGrid) {
    const mapping = mapPlanes({
      mean: [0, 0, 0, 0, ...moments.mean.slice(4)],
      maps: [UNCHANGED, UNCHANGED, maps[2]],
    });
    return { particles: columns.particles.through(mapping), strayDispersion: [0, 0, 0, 0] };
  }
  if (columns.arrays && settings.randomize_order.some(Boolean) && columns.count > 1) {
    await reorderPlanes(
      columns.arrays,
      { mean: moments.mean, maps },
      settings.randomize_order,
      random,
    );
    moments = await measure();
    maps = planes.map(() => UNCHANGED);
  }
  const fits = fittingMaps(
    mappedCovariance(moments.covariance, maps),
    planes,
    columns.count > 1 ? notify : () => {},
  );
  maps = maps.map((map, plane) => composed(map, fits[plane]));
  const covariance = mappedCovariance(moments.covariance, maps);
  const [isLineX, isLineY, isLineZ] = planes.map(({ type }) => type === 'line');
  return {
    particles: columns.particles.through(mapPlanes({ mean: moments.mean, maps })),
    strayDispersion: [0, 1, 2, 3].map((i) =>
      isLineZ && (isLineX || isLineY) ? 0 : dispersionOf(covariance, i),
    ),
  };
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
function fittingMaps(covariance: number[][], planes: Plane[], notify: Notify): PlaneMap[] {
  return planes.map((wanted, plane) => {
    const measured = twissOf(covariance, 2 * plane, plane < 2);
    // Up to three particles, or shells in two planes, have an emittance that is only rounding.
    const area = Math.sqrt(
      covariance[2 * plane][2 * plane] * covariance[2 * plane + 1][2 * plane + 1],
    );
    if (wanted.type === 'line' || wanted.beta === 0) return UNCHANGED;
    if (!(measured.emittance > 1e-6 * area)) {
      if (wanted.emittance > 0) {
        notify(
          `the points of the ${'xys'[plane]} plane lie on a line${plane < 2 ? ' once their dispersion is taken out' : ''}, so no Twiss parameters are fitted to them; elegant would fit them to rounding errors`,
        );
      }
      return UNCHANGED;
    }
    const emittance = wanted.isEnforced ? wanted.emittance : measured.emittance;
    return twissMap(measured, { ...wanted, emittance });
  });
}

/** The numbers of x and y values in the grid of a dynamic-aperture search. */
export function gridSize(planes: Plane[], most: number): [number, number] {
  const across = Math.round(planes[0].cutoff);
  if (across >= 1 && across <= most) return [across, Math.floor(most / across)];
  const cause = `the number of x values, must be 1 to n_particles_per_bunch, not ${across}`;
  throw new FieldError('distribution_cutoff', `distribution_cutoff[0], ${cause}`);
}

export async function placeGrid(
  columns: DrawnColumns,
  planes: Plane[],
  [across, up]: [number, number],
): Promise<void> {
  const [width, height] = planes.map(({ emittance, beta }) => Math.sqrt(emittance * beta));
  await placePoints(columns, X, (i) =>
    across > 1 ? width * ((2 * Math.floor(i / up)) / (across - 1) - 1) : 0,
  );
  await placePoints(columns, Y, (i) => (up > 1 ? (height * (i % up)) / (up - 1) : 0));
}

/** Adds the centroid, dispersion and chirp, and turns s and δ into t and p. `delay` is in m. */
export function finishBunch(
  settings: BunchedBeamSettings,
  momentum: number,
  strayDispersion: number[],
  delay: number,
): Operation {
  const dispersion = [settings.eta_x, settings.etap_x, settings.eta_y, settings.etap_y];
  const changes = dispersion.map((eta, k) => eta - strayDispersion[k]);
  const values = Float64Array.of(
    ...settings.centroid,
    ...dispersion,
    ...changes,
    settings.momentum_chirp,
    momentum,
    delay,
    settings.time_start,
  );
  return {
    start:
      () =>
      ({ coordinates, count }) => {
        finishPoints(coordinates, count, values);
        if (
          coordinates.some((own) => firstNotFinite(own, count) < count) &&
          firstNotPositive(coordinates[P], count) === count
        ) {
          throw new FieldError(
            'emit_x',
            'the emittances, sizes or centroid are too large to compute with',
          );
        }
        const row = firstNotPositive(coordinates[P], count);
        if (row === count) return;
        const cause = 'sigma_dp, momentum_chirp and centroid[5] must keep delta above -1';
        throw new FieldError(
          'sigma_dp',
          `a particle would have p = ${coordinates[P][row]}; ${cause}`,
        );
      },
  };
}
