// Makes a new, quiet beam of more particles. docs/editing.md gives the method.
import { cholesky, colour, whiten } from '../../analysis/cholesky.js';
import { HeldColumns } from '../../analysis/held-columns.js';
import { clustersOf, type Profile, smoothedProfile } from '../../analysis/profile.js';
import { countBelow, sortedRows, SortedValues } from '../../analysis/quantiles.js';
import { numberRows } from '../../beam/basic-operations.js';
import { type BeamPage, placeOfPage } from '../../beam/beam.js';
import type { Moments } from '../../beam/moments.js';
import {
  COORDINATES,
  EXTRAS,
  NO_IDS,
  P,
  Particles,
  type Parts,
  T,
  X,
  XP,
  Y,
  YP,
} from '../../beam/particles.js';
import { ELEMENTARY_CHARGE } from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import { dataError, option } from '../../errors.js';
import { reportActivity } from '../../io/activity.js';
import { yieldIfBusy } from '../../io/host.js';
import type { ElegantRandom } from '../../quasi/elegant-random.js';
import { Halton } from '../../quasi/halton.js';
import { toNormalDeviates, toNormalQuantiles } from '../../quasi/normal.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { sumOf, transformValues } from '../../wasm/columns.js';
import type { Lease } from '../../wasm/memory.js';
import { type LinearMap, mapLinearly } from '../linear-map.js';
import { LocalMoments } from './local-moments.js';
import { streamFor } from './thin.js';

/** The coordinates that depend on t. With p first, dispersion is part of the local covariance. */
const OTHERS = [P, X, XP, Y, YP];
/** The rms width of the kernel in t, in rms lengths. It damps the parents' noise at a fifth of that length 35 times. */
const KERNEL_WIDTH = 0.085;
/** Shot noise is far below the parents' noise, so that must be damped further. */
const KERNEL_WIDTH_FOR_SHOT_NOISE = 0.125;
/** A child's parent is within this share of the bunch from it. */
const PARENT_WINDOW = 0.01;
/** The part of a child's residual that is new. The rest is its parent's. */
const FRESH = 0.15;
/** For the choice of the parent, and for the five residuals. */
const RADICES = [2, 3, 5, 7, 11, 13];

/** A stretch of the bunch without a wide gap. */
interface Part {
  start: number;
  weight: number;
  first: number;
  end: number;
  profile: Profile | undefined;
  local: LocalMoments;
}

export async function upsampled(
  page: BeamPage,
  count: number,
  key: string,
  hasShotNoise: boolean,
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
  const { moments: wanted } = await page.particles.measure({ moments: 'full' });
  const model = await modelOf(page, hasShotNoise ? KERNEL_WIDTH_FOR_SHOT_NOISE : KERNEL_WIDTH);
  const random = await streamFor(key);
  const children = new ParticleStream({
    count: () => count,
    batches: (parts, lease) =>
      childBatches(model, count, random.clone(), hasShotNoise ? real : Infinity, parts, lease),
  });
  const { moments: found } = await children.measure({ moments: 'full' });
  const maps = new Map([[0, correctingMap(found, wanted)]]);
  const particles = children
    .through(mapLinearly({ maps, slots: 0, place, name: 'the resampled p' }))
    .through(numberRows(1));
  return { ...page, particles, hasIds: true, isWeighted: false, idSlots: page.idSlots && count };
}

interface Model {
  sorted: SortedValues;
  parts: Part[];
  /** Whitened, in the order of t. */
  residuals: Float64Array[];
  extras: Float64Array[];
}

async function modelOf(page: BeamPage, kernelWidth: number): Promise<Model> {
  const extraIndices = page.layout.extras.map((_, i) => P + 1 + i);
  const held = await HeldColumns.of(page, [T, ...OTHERS, ...extraIndices]);
  const order = sortedRows(held.column(T));
  const inOrder = (values: Float64Array): Float64Array =>
    values.map((_, rank) => values[order[rank]]);
  const [t, ...others] = [T, ...OTHERS].map((index) => inOrder(held.column(index)));
  const weights = held.weights && inOrder(held.weights);
  const sorted = new SortedValues(t, weights);
  const residuals = OTHERS.map((index) => held.column(index));
  const r = new Float64Array(5);
  const parts = clustersOf(sorted, (count) => kernelWidth * Math.max((2e4 / count) ** 0.2, 1)).map(
    (cluster) => {
      const { first, end, width } = cluster;
      const own = (values: Float64Array): Float64Array => values.subarray(first, end);
      const local = new LocalMoments({
        t: own(t),
        others: others.map(own),
        weights: weights && own(weights),
      });
      for (let rank = first; rank < end; rank++) {
        whiten(local.root, local.residual(rank - first, r));
        for (let i = 0; i < 5; i++) residuals[i][rank] = r[i];
      }
      const start = sorted.weightBefore(first);
      return {
        start,
        weight: sorted.weightBefore(end) - start,
        first,
        end,
        local,
        profile: width > 0 ? smoothedProfile(sorted, cluster) : undefined,
      };
    },
  );
  return {
    sorted,
    parts: parts.filter(({ weight }) => weight > 0),
    residuals,
    extras: extraIndices.map((index) => inOrder(held.column(index))),
  };
}

/** `real` is the number of real particles, or Infinity for no noise. */
async function* childBatches(
  model: Model,
  total: number,
  random: ElegantRandom,
  real: number,
  parts: Parts,
  lease: Lease,
): AsyncGenerator<Particles> {
  const sequences = RADICES.map((radix) => new Halton(radix, random.next()));
  const nextShares = evenShares(total, random, real, lease);
  const column = (): Float64Array => lease.doubles(BATCH_ROWS);
  const [draws, coordinates, extras] = [
    RADICES.map(column),
    COORDINATES.map(column),
    parts & EXTRAS ? model.extras.map(column) : [],
  ];
  for (let start = 0; start < total; start += BATCH_ROWS) {
    const batch = new Particles(Math.min(BATCH_ROWS, total - start), [...coordinates], NO_IDS, [
      ...extras,
    ]);
    sequences.forEach((sequence, i) => {
      sequence.fill(draws[i], batch.count);
      if (i === 0) return;
      // A point of exactly 0 would give an infinite deviate.
      transformValues(draws[i], batch.count, 1 - 2e-12, 1e-12);
      toNormalQuantiles(draws[i], batch.count);
    });
    placeChildren(model, nextShares(batch.count), draws, batch);
    reportActivity({ action: 'drawing', name: 'particles', done: start, total });
    await yieldIfBusy();
    yield batch;
  }
}

function placeChildren(
  { sorted, parts, residuals, extras }: Model,
  shares: Float64Array,
  draws: Float64Array[],
  batch: Particles,
): void {
  const [starts, { total }, r, inherited] = [
    parts.map(({ start }) => start),
    sorted,
    new Float64Array(5),
    Math.sqrt(1 - FRESH * FRESH),
  ];
  const [times, outs] = [batch.coordinates[T], OTHERS.map((index) => batch.coordinates[index])];
  for (let row = 0; row < batch.count; row++) {
    const { start, weight, first, end, profile, local } =
      parts[Math.max(countBelow(starts, shares[row] * total) - 1, 0)];
    const share = Math.min((shares[row] * total - start) / weight, 1);
    const near = Math.abs(share + (draws[0][row] - 0.5) * PARENT_WINDOW);
    const parent = Math.min(
      Math.max(sorted.rankAt(start + Math.min(near, 2 - near) * weight), first),
      end - 1,
    );
    local.moveTo((times[row] = profile ? profile.quantile(share) : sorted.values[first]));
    for (let i = 0; i < 5; i++) r[i] = inherited * residuals[i][parent] + FRESH * draws[i + 1][row];
    colour(local.root, r);
    for (let i = 0; i < 5; i++) outs[i][row] = local.mean[i] + r[i];
    for (let i = 0; i < batch.extras.length; i++) batch.extras[i][row] = extras[i][parent];
  }
}

/**
 * Gives (i + ½)/M, batch after batch. The share of N real particles that lie before a point
 * strays from its mean as a Brownian bridge of variance 1/N does, and that is their shot noise.
 */
function evenShares(
  total: number,
  random: ElegantRandom,
  real: number,
  lease: Lease,
): (count: number) => Float64Array {
  const [shares, step] = [lease.doubles(2 * BATCH_ROWS), Math.sqrt(1 / (total * real))];
  const deviates = (from: ElegantRandom, count: number): Float64Array => {
    if (step === 0) return shares.fill(0, 0, count);
    from.fill(shares, 2 * count);
    toNormalDeviates(shares, count);
    return shares;
  };
  let [drift, walk, made] = [0, 0, 0];
  for (let start = 0, ahead = random.clone(); step > 0 && start < total; start += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, total - start);
    drift += sumOf(deviates(ahead, count), count) / total;
  }
  return (count) => {
    deviates(random, count);
    for (let i = 0; i < count; i++) {
      const change = step * (shares[i] - drift);
      shares[i] = Math.min(
        Math.max((made++ + 0.5) / total + walk + change / 2, 0.1 / total),
        1 - 0.1 / total,
      );
      walk += change;
    }
    return shares;
  };
}

/** Gives the wanted means and second moments. With t first, the new t depends on the old t alone. */
function correctingMap(found: Moments, wanted: Moments): LinearMap {
  const order = [T, ...OTHERS];
  const [from, to] = [found, wanted].map(({ covariance }) =>
    cholesky(order.map((i) => order.map((j) => covariance[i][j]))),
  );
  const columns = COORDINATES.map((_, j) =>
    colour(
      to,
      whiten(
        from,
        Float64Array.from(order, (i) => Number(i === j)),
      ),
    ),
  );
  return {
    rows: COORDINATES.map((_, i) => columns.map((column) => column[order.indexOf(i)])),
    origin: found.mean,
    centre: wanted.mean,
  };
}
