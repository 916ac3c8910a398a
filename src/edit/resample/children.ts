// Draws the children of an upsampled beam from the model of its parents.
import { Profile } from '../../analysis/profile.js';
import { COORDINATES, EXTRAS, NO_IDS, Particles, type Parts, T } from '../../beam/particles.js';
import { reportActivity } from '../../io/activity.js';
import { yieldIfBusy } from '../../io/host.js';
import { ElegantRandom } from '../../quasi/elegant-random.js';
import { Halton } from '../../quasi/halton.js';
import { toNormalDeviates, toNormalQuantiles } from '../../quasi/normal.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { sumOf, transformValues } from '../../wasm/columns.js';
import { Lease } from '../../wasm/memory.js';
import { cubicAt, ParentModel } from './parents.js';

/** The deviates of p and the four transverse coordinates repeat after a prime number of children. */
const [RADICES, PERIOD] = [[2, 3, 5, 7, 11], 8191];
const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2;

/** A stretch of the bunch without a wide gap. It starts at the weight `start`, and at the rank `first`. */
export interface Part {
  start: number;
  weight: number;
  first: number;
  profile: Profile | undefined;
  model: ParentModel;
}

/** Children are made about the parents' means, with t in units of `timeUnit`. */
export interface Model {
  parts: Part[];
  total: number;
  extras: Float64Array[];
}

/** `real` is the number of real particles, or Infinity for no noise. */
export async function* childBatches(
  model: Model,
  total: number,
  random: ElegantRandom,
  real: number,
  parts: Parts,
  lease: Lease,
): AsyncGenerator<Particles> {
  const maker = new ChildMaker(model, random);
  const nextShares = evenShares(total, random, real, lease);
  const column = (): Float64Array => lease.doubles(BATCH_ROWS);
  const [coordinates, extras] = [
    COORDINATES.map(column),
    parts & EXTRAS ? model.extras.map(column) : [],
  ];
  for (let start = 0; start < total; start += BATCH_ROWS) {
    const batch = new Particles(Math.min(BATCH_ROWS, total - start), [...coordinates], NO_IDS, [
      ...extras,
    ]);
    maker.fill(batch, nextShares(batch.count));
    reportActivity({ action: 'drawing', name: 'particles', done: start, total });
    await yieldIfBusy();
    yield batch;
  }
}

/** Puts each child at its share of the profile, and gives it the rest from a parent of the run there. */
class ChildMaker {
  private readonly deviates = new Float64Array(5 * PERIOD);
  private readonly parents = new Int32Array(BATCH_ROWS);
  private made = 0;
  /** Even steps of this number choose the parents. */
  private phase: number;
  private part = 0;
  private run = 0;

  constructor(
    private readonly model: Model,
    random: ElegantRandom,
  ) {
    const points = new Float64Array(PERIOD);
    RADICES.forEach((radix, i) => {
      new Halton(radix, random.next()).fill(points, PERIOD);
      // A point of exactly 0 would give an infinite deviate.
      transformValues(points, PERIOD, 1 - 2e-5, 1e-5);
      toNormalQuantiles(points, PERIOD);
      points.forEach((value, k) => (this.deviates[5 * k + i] = value));
    });
    this.phase = random.next();
  }

  fill(batch: Particles, shares: Float64Array): void {
    const { parts, total, extras } = this.model;
    for (let from = 0, to = 0; from < batch.count; from = to) {
      while (shares[from] * total > (parts[this.part + 1]?.start ?? Infinity)) {
        [this.part, this.run] = [this.part + 1, 0];
      }
      const { start, weight, profile, model } = parts[this.part];
      const [times, next] = [batch.coordinates[T], parts[this.part + 1]?.start ?? Infinity];
      for (; to < batch.count && shares[to] * total <= next; to++) {
        times[to] = profile
          ? profile.quantile(Math.min(Math.max((shares[to] * total - start) / weight, 0), 1))
          : model.parents.t[0];
      }
      this.inherit(batch, from, to, parts[this.part]);
    }
    batch.extras.forEach((values, i) => {
      for (let row = 0; row < batch.count; row++) values[row] = extras[i][this.parents[row]];
    });
  }

  private inherit(
    { coordinates }: Particles,
    from: number,
    to: number,
    { model, first: offset }: Part,
  ): void {
    const { runs, shares, jitter, chirp, parents } = model;
    const [x, xp, y, yp, times, momenta] = coordinates;
    const [[x0, xp0, y0, yp0], p0, { deviates }] = [parents.across, parents.p, this];
    let { phase, run, made } = this;
    for (let row = from; row < to; row++) {
      const t = times[row];
      while (t > runs[run].until) run++;
      const { first, end, local: m } = runs[run];
      phase += GOLDEN_STEP;
      phase -= Math.floor(phase);
      let parent = first + Math.floor(phase * (end - first));
      while (shares[parent] <= phase) parent++;
      while (parent > first && shares[parent - 1] > phase) parent--;
      this.parents[row] = offset + parent;

      const at = 5 * made;
      made = made + 1 < PERIOD ? made + 1 : 0;
      const p = (momenta[row] = p0[parent] + cubicAt(chirp, t) + jitter[parent] * deviates[at]);
      const a = deviates[at + 1],
        b = deviates[at + 2],
        c = deviates[at + 3],
        d = deviates[at + 4];
      x[row] = x0[parent] + m[0] * t + m[1] * p + m[2] * a;
      xp[row] = xp0[parent] + m[6] * t + m[7] * p + m[8] * a + m[9] * b;
      y[row] = y0[parent] + m[12] * t + m[13] * p + m[14] * a + m[15] * b + m[16] * c;
      yp[row] = yp0[parent] + m[18] * t + m[19] * p + m[20] * a + m[21] * b + m[22] * c + m[23] * d;
    }
    [this.phase, this.run, this.made] = [phase, run, made];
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
