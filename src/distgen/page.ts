// The beam of a distgen plan, on one plane.
import { type BeamPage, pageWith } from '../beam/beam.js';
import { restingMomentum } from '../beam/cathode.js';
import { LIGHT_SPEED, Particles, type Parts, T, X, Y } from '../beam/particles.js';
import { ParticleStream } from '../beam/stream.js';
import { requireAllFinite } from '../beam/validate.js';
import { dataError, type Notify } from '../errors.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { combineValues, firstNotPositive, numberIds } from '../wasm/columns.js';
import { Lease } from '../wasm/memory.js';
import { toSlopes } from '../wasm/phase-space.js';
import { AXIS_NAMES, Cloud, PX, PY, PZ, type Spread, Z } from './cloud.js';
import { drawing } from './draw.js';
import type { Plan } from './plan.js';

export async function pageOfPlan(plan: Plan, name: string, notify: Notify): Promise<BeamPage> {
  const { count, species, isCathode } = plan;
  const targets = targetsOf(plan);
  const isDrawn = (axis: number): boolean =>
    (plan.spot !== undefined && (axis === X || axis === Y)) ||
    (plan.dists.has('KE') && [PX, PY, PZ].includes(axis));
  const cloud = new Cloud(
    count,
    drawing(plan.dists, plan.spot, plan.numbers, 1e6 * species.mass),
    targets.map((target, axis) =>
      isDrawn(axis) || target?.sigma ? undefined : (target?.mean ?? 0),
    ),
  );
  if (plan.isFixed) await fixMoments(cloud, targets, plan.dists.has('KE'));
  if (isCathode && !plan.isCold) {
    cloud.add((columns, rows) => combineValues('abs', columns[PZ], rows, columns[PZ]), PZ);
  }
  if (plan.time !== undefined) cloud.map(T, 0, 0, plan.time);
  for (const transform of plan.transforms) await transform(cloud);

  const { mean: plane, sigma: length } = await cloud.spreadOf(Z);
  if (Math.abs(plane) > 1e-12 * length) {
    notify(
      `${name}: the beam is taken on the plane of its mean z, ${Number(plane.toPrecision(9))} m`,
    );
  }
  cloud.map(Z, plane, 1, 0);
  for (const axis of [PX, PY, PZ]) cloud.map(axis, 0, LIGHT_SPEED / (1e6 * species.mass), 0);
  const resting = restingMomentum(species);

  async function* batches(_: Parts, lease: Lease): AsyncGenerator<Particles> {
    const ids = lease.array(BigUint64Array, BATCH_ROWS);
    for await (const { columns, start, count: rows } of cloud.batches(lease)) {
      const [pz, middle, place] = [
        columns[PZ],
        (count - 1) / 2 - start,
        (row: number): string => `${name}, particle ${start + row + 1}`,
      ];
      // The middle one of an odd number of even steps leaves the cathode with nothing but rounding.
      if (isCathode && pz[middle] < 1e-16 && pz[middle] > -1e-16) pz[middle] = resting;
      for (let row = 0; plan.isCold && row < rows; row++) pz[row] ||= resting;
      const backward = firstNotPositive(pz, rows);
      if (backward < rows) {
        throw dataError(
          place(backward),
          `its pz is ${Number((1e6 * species.mass * pz[backward]).toPrecision(3))} eV/c, but a beam must move forwards; give it a pz_dist or a set_avg pz that keeps pz above 0`,
        );
      }
      toSlopes(columns, rows, 0);
      requireAllFinite(columns.slice(0, 6), rows, place);
      numberIds(ids, rows, start + 1);
      yield new Particles(rows, columns.slice(0, 6), ids, []);
    }
  }
  return pageWith({
    origin: name,
    charge: plan.charge,
    species,
    isAtCathode: isCathode,
    hasRestingRows: plan.isCold,
    particles: new ParticleStream({
      count: () => count,
      batches,
      meanTime: length === 0 ? cloud.known[T]?.mean : undefined,
    }),
  });
}

/** By axis. An image has none, and those of a kinetic energy come from the particles. */
function targetsOf({ dists }: Plan): (Spread | undefined)[] {
  const targets: (Spread | undefined)[] = AXIS_NAMES.map((name) => dists.get(name));
  const [r, p] = [dists.get('r'), dists.get('p')];
  if (r) targets[X] = targets[Y] = { mean: 0, sigma: r.sigma / Math.SQRT2 };
  if (p) {
    targets[PX] =
      targets[PY] =
      targets[PZ] =
        { mean: 0, sigma: Math.hypot(p.mean, p.sigma) / Math.sqrt(3) };
  }
  return targets;
}

async function fixMoments(
  cloud: Cloud,
  targets: (Spread | undefined)[],
  isFromEnergy: boolean,
): Promise<void> {
  const parts = [];
  for (const axis of isFromEnergy ? [PX, PY, PZ] : []) parts.push(await cloud.spreadOf(axis));
  const sigma = Math.hypot(...parts.flatMap((part) => [part.mean, part.sigma])) / Math.sqrt(3);
  for (const [axis, target] of targets.entries()) {
    if (isFromEnergy && [PX, PY, PZ].includes(axis)) await cloud.fit(axis, { mean: 0, sigma });
    else if (target) await cloud.fit(axis, target);
  }
}
