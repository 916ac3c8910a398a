// A beam's particles with Cartesian momenta, as most other codes want them.
import { type BeamPage, placeOfPage } from '../../beam/beam.js';
import { CATHODE_ENERGY, isAtCathode, restingMomentum } from '../../beam/cathode.js';
import { inUse, P, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import { chargePerWeight } from '../../beam/to-table.js';
import { dataError } from '../../errors.js';
import { transformValues } from '../../wasm/columns.js';
import { Lease } from '../../wasm/memory.js';
import { toMomenta } from '../../wasm/phase-space.js';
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

/** Beyond this, the squares of a conversion would be infinite. */
const LARGEST = 1e140;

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
      const range = new Range();
      for (const values of coordinates) range.add(values, count);
      if (Math.max(range.max, -range.min) > LARGEST) {
        throw dataError(
          placeOfPage(page),
          `a coordinate is beyond ${LARGEST}, and would not stay finite in this format`,
        );
      }
      toMomenta(columns, count, time);
      const [x, px, y, py, t, pz, z] = columns;
      const resting = 1.001 * restingMomentum(page.species);
      for (let row = 0; page.hasRestingRows && row < count; row++) {
        if (pz[row] < resting) pz[row] = 0;
      }
      const charge = scaled(inUse(weight ?? ones.fill(1, 0, count), count), factor);
      yield { x, y, z, px, py, pz, t, charge, id: inUse(id, count), extras, count };
    }
  } finally {
    lease.release();
  }
}

/** The means of the six coordinates, or zeros for an empty page. */
export async function centroidOf({ particles }: BeamPage): Promise<number[]> {
  return (await particles.measure({ moments: 'full' })).moments.mean.map((value) => value || 0);
}

/** The reference βγ of an output: the beam's own, or else its mean. */
export async function referenceOf(page: BeamPage): Promise<number> {
  return Number(page.pCentral) > 0 ? Number(page.pCentral) : (await centroidOf(page))[P] || 1;
}

/** The mean time, for a format that holds only snapshots. */
export async function snapshotTime(page: BeamPage, title: string): Promise<number> {
  if (!(await isAtCathode(page))) return (await centroidOf(page))[T];
  const cause = `the beam is at a cathode (so marked, or under ${CATHODE_ENERGY} eV), and a snapshot for ${title} would lose its emission times`;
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
