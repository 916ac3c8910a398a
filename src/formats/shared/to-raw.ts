import { type BeamPage, identified } from '../../beam/beam.js';
import { LIGHT_SPEED, type Particles } from '../../beam/particles.js';
import { survey } from '../../beam/survey.js';
import { transformValues } from '../../io/kernels.js';
import { BATCH_ROWS } from '../../sdds/model.js';

/** Momenta in βγ, and each macroparticle's charge in C without its sign. */
export type CartesianColumns = Record<
  'x' | 'y' | 'z' | 'px' | 'py' | 'pz' | 't' | 'charge',
  Float64Array
> & {
  id: BigUint64Array;
  count: number;
};

/** On the plane z = 0 with each particle's t or, given a `time`, as a snapshot at that time. */
export async function* cartesianBatches(
  page: BeamPage,
  time?: number,
): AsyncGenerator<CartesianColumns> {
  const equal = page.charge / (await page.countParticles());
  const room = await batchRoom(page);
  const [z, charges] = [new Float64Array(room), new Float64Array(room)];
  for await (const batch of identified(page)) {
    const { count } = batch;
    toCartesian(batch, z.fill(0), time);
    const { x, xp: px, y, yp: py, t, p: pz, particleID: id } = batch.columns();
    const charge = (batch.weight ?? charges.fill(equal)).subarray(0, count);
    yield { x, y, z: z.subarray(0, count), px, py, pz, t, charge, id, count };
  }
}

/** Of the six coordinates, or zeros for an empty page. */
export async function centroidOf(page: BeamPage): Promise<number[]> {
  return (await survey(page.batches(false), false)).shape.mean.map((value) => value || 0);
}

/** The most rows that a batch of this page can have. */
export async function batchRoom(page: BeamPage): Promise<number> {
  return Math.min(await page.countParticles(), BATCH_ROWS);
}

/** In place. */
export function scaled(values: Float64Array, factor: number, shift = 0): Float64Array {
  transformValues(values, values.length, factor, shift);
  return values;
}

export function constantColumn(value: number): Float64Array {
  return new Float64Array(BATCH_ROWS).fill(value);
}

function toCartesian(
  { coordinates, count }: Particles,
  z: Float64Array,
  time: number | undefined,
): void {
  const [x, xp, y, yp, t, p] = coordinates;
  for (let i = 0; i < count; i++) {
    const pz = p[i] / Math.sqrt(1 + xp[i] * xp[i] + yp[i] * yp[i]);
    if (time !== undefined) {
      z[i] = ((time - t[i]) * LIGHT_SPEED * pz) / Math.sqrt(1 + p[i] * p[i]);
      x[i] += z[i] * xp[i];
      y[i] += z[i] * yp[i];
    }
    xp[i] *= pz;
    yp[i] *= pz;
    p[i] = pz;
  }
}
