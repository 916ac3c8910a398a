// A beam's particles with Cartesian momenta, as most other codes want them.
import { placeOfPage, type BeamPage } from '../../beam/beam.js';
import { inUse, T } from '../../beam/particles.js';
import { chargePerWeight } from '../../beam/to-table.js';
import { dataError } from '../../errors.js';
import { transformValues } from '../../kernels/columns.js';
import { Lease } from '../../kernels/memory.js';
import { toMomenta } from '../../kernels/phase-space.js';
import { BATCH_ROWS } from '../../sdds/model.js';

/** Momenta in βγ, and each macroparticle's charge in C without its sign. */
export type CartesianColumns = Record<
  'x' | 'y' | 'z' | 'px' | 'py' | 'pz' | 't' | 'charge',
  Float64Array
> & {
  id: BigUint64Array;
  extras: Float64Array[];
  count: number;
};

/** eV. A beam that is slower on average is still at its cathode. */
const CATHODE_ENERGY = 100;

/** On the plane z = 0 with each particle's t or, given a `time`, as a snapshot at that time. */
export async function* cartesianBatches(
  page: BeamPage,
  time?: number,
): AsyncGenerator<CartesianColumns> {
  const factor = await chargePerWeight(page);
  const lease = new Lease();
  try {
    const [places, ones] = [lease.doubles(BATCH_ROWS), lease.doubles(BATCH_ROWS)];
    for await (const { coordinates, weight, id, extras, count } of page.particles.batches()) {
      const columns = [...coordinates, places].map((values) => inUse(values, count));
      toMomenta(columns, count, time);
      const [x, px, y, py, t, pz, z] = columns;
      const charge = scaled(inUse(weight ?? ones.fill(1, 0, count), count), factor);
      yield { x, y, z, px, py, pz, t, charge, id: inUse(id, count), extras, count };
    }
  } finally {
    lease.release();
  }
}

/** Of the six coordinates, or zeros for an empty page. */
export async function centroidOf({ particles }: BeamPage): Promise<number[]> {
  return (await particles.measure({ moments: 'full' })).moments.mean.map((value) => value || 0);
}

export async function isAtCathode({ particles, species }: BeamPage): Promise<boolean> {
  const { gamma, covariance } = (await particles.measure({ moments: 'full' })).moments;
  return (gamma.mean - 1) * 1e6 * species.mass < CATHODE_ENERGY && covariance[T][T] > 0;
}

/** The mean time, for a format that holds only snapshots. */
export async function snapshotTime(page: BeamPage, title: string): Promise<number> {
  if (!(await isAtCathode(page))) return (await centroidOf(page))[T];
  const cause = `with under ${CATHODE_ENERGY} eV the beam is at a cathode, and a snapshot for ${title} would lose its emission times`;
  throw dataError(placeOfPage(page), `${cause}; astra and opal-emitted keep them`);
}

/** In place. */
export function scaled(values: Float64Array, factor: number, shift = 0): Float64Array {
  transformValues(values, values.length, factor, shift);
  return values;
}

export function constantColumn(value: number): Float64Array {
  return new Float64Array(BATCH_ROWS).fill(value);
}
