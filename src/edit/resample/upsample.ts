// Makes a new, quiet beam of more particles. docs/editing.md gives the method.
import { cholesky, colour, whiten } from '../../analysis/cholesky.js';
import { clustersOf, TimeGrid } from '../../analysis/current-profile.js';
import { HeldColumns } from '../../analysis/held-columns.js';
import { sortedRows, SortedValues } from '../../analysis/quantiles.js';
import { numberRows } from '../../beam/basic-operations.js';
import { type BeamPage, placeOfPage } from '../../beam/beam.js';
import { type Moments, MomentSums } from '../../beam/moments.js';
import { COORDINATES, NO_PARTS, P, T, X, XP, Y, YP } from '../../beam/particles.js';
import { ELEMENTARY_CHARGE } from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import { dataError, type Notify, option } from '../../errors.js';
import { type LinearMap, mapLinearly } from '../linear-map.js';
import { childBatches, type Model, type Part } from './children.js';
import { ParentModel } from './parents.js';
import { SliceCheck } from './slice-check.js';
import { streamFor } from './thin.js';

/** The order of the triangular map, so that the new t depends on the old t alone. */
const ORDER = [T, P, X, XP, Y, YP];
/** Shot noise is far below the parents' noise, so a wider kernel must damp that further. */
const KERNEL_WIDTH_FOR_SHOT_NOISE = 0.125;
/** No child's p is below this share of the parents' least. */
const LEAST_MOMENTUM = 0.75;

export async function upsampled(
  page: BeamPage,
  count: number,
  key: string,
  hasShotNoise: boolean,
  notify: Notify,
): Promise<BeamPage> {
  const place = placeOfPage(page);
  const real = page.charge / Math.abs(page.species.charge * ELEMENTARY_CHARGE);
  if (hasShotNoise && !(real >= count)) {
    throw dataError(
      place,
      real > 0
        ? `its charge is that of ${Math.round(real)} real particles, so ${count} cannot have their shot noise`
        : `shot noise needs the charge; give it with ${option('charge')}`,
    );
  }
  const { moments: wanted, ranges } = await page.particles.measure({
    moments: 'full',
    ranges: true,
  });
  const leastP = LEAST_MOMENTUM * ranges[P].min;
  const unit = Math.sqrt(wanted.covariance[T][T]) || 1;
  const { model, check } = await modelOf(
    page,
    wanted.mean,
    unit,
    leastP,
    hasShotNoise ? KERNEL_WIDTH_FOR_SHOT_NOISE : undefined,
  );
  const random = await streamFor(key);
  const children = new ParticleStream({
    count: () => count,
    batches: (parts, lease) =>
      childBatches(model, count, random.clone(), hasShotNoise ? real : Infinity, parts, lease),
  });

  const sums = new MomentSums(true);
  for await (const batch of children.batches(NO_PARTS)) {
    sums.add(batch.coordinates, 0, batch.count);
    check.addChildren(batch);
  }
  const map = correctingMap(sums.moments, wanted);
  const changes = check.changes(map.rows.map((row, i) => (i === T ? row[i] / unit : row[i])));
  if (changes.length > 0) notify(`${place}: resampling changed ${changes.join('; ')}`);
  const particles = children
    .through(
      mapLinearly({ maps: new Map([[0, map]]), slots: 0, place, name: 'the resampled p', leastP }),
    )
    .through(numberRows(1));
  return { ...page, particles, hasIds: true, isWeighted: false, idSlots: page.idSlots && count };
}

async function modelOf(
  page: BeamPage,
  mean: number[],
  timeUnit: number,
  leastP: number,
  kernelWidth?: number,
): Promise<{ model: Model; check: SliceCheck }> {
  const indices = [...COORDINATES, ...page.layout.extras].map((_, i) => i);
  const held = await HeldColumns.of(page, indices);
  const { weights: given } = held;
  const order = sortedRows(held.column(T)).filter((row) => !given || given[row] > 0);
  const inOrder = (values: Float64Array | undefined, origin = 0, unit = 1): Float64Array => {
    const sorted = new Float64Array(order.length);
    for (let rank = 0; rank < order.length; rank++) {
      sorted[rank] = values ? (values[order[rank]] - origin) / unit : 1;
    }
    return sorted;
  };
  const [columns, weights] = [
    indices.map((i) => inOrder(held.column(i), mean[i], i === T ? timeUnit : 1)),
    inOrder(given),
  ];
  const sorted = new SortedValues(columns[T], given && weights);
  const check = new SliceCheck(sorted, columns.slice(0, 6), weights);

  const parts = clustersOf(sorted, kernelWidth).map((cluster): Part => {
    const { first, end, width } = cluster;
    const [x, xp, y, yp, t, p, own] = [...columns.slice(0, 6), weights].map((values) =>
      values.subarray(first, end),
    );
    const grid = width > 0 && t[0] < t[t.length - 1] ? new TimeGrid(sorted, cluster) : undefined;
    const [sums, squares] = [1, 2].map((power) => {
      const nodes = grid?.newSums() ?? new Float64Array(0);
      t.forEach((time, row) =>
        grid?.deposit(nodes, time, power === 1 ? own[row] : own[row] * own[row]),
      );
      return nodes;
    });
    const start = sorted.weightBefore(first);
    return {
      start,
      first,
      weight: sorted.weightBefore(end) - start,
      profile: grid?.profileOf(sums, squares),
      model: new ParentModel(
        { t, p, across: [x, xp, y, yp], weights: own },
        grid,
        leastP - mean[P],
      ),
    };
  });
  return { model: { parts, total: sorted.total, extras: columns.slice(6) }, check };
}

/** Gives the wanted means and second moments. */
function correctingMap(found: Moments, wanted: Moments): LinearMap {
  const [from, to] = [found, wanted].map(({ covariance }) =>
    cholesky(ORDER.map((i) => ORDER.map((j) => covariance[i][j]))),
  );
  const columns = COORDINATES.map((_, j) =>
    colour(
      to,
      whiten(
        from,
        Float64Array.from(ORDER, (i) => Number(i === j)),
      ),
    ),
  );
  return {
    rows: COORDINATES.map((_, i) => columns.map((column) => column[ORDER.indexOf(i)])),
    origin: found.mean,
    centre: wanted.mean,
  };
}
