// Which columns of an SDDS table make a beam, and its rows as batches of particles.
import { defineOperation } from '../../beam/operation.js';
import { EXTRAS, IDS, P, Particles, type Parts } from '../../beam/particles.js';
import { asIds, rowPlace, type RowPlace } from '../../beam/validate.js';
import { dataError, option } from '../../errors.js';
import { BATCH_ROWS, type PageStream } from '../../sdds/model.js';
import { asDoubles, isBig, type Values } from '../../sdds/values.js';
import type { Lease } from '../../wasm/memory.js';

/** Plain data: the names of the columns to read. */
export interface ColumnPlan {
  /** In the places of the six coordinates. Undefined where the table has none. */
  coordinates: (string | undefined)[];
  /** To SI units and βγ. */
  factors: number[];
  id: string | undefined;
  extras: string[];
}

/** From row `skip` on. */
export async function* particlesOfRows(
  page: PageStream,
  plan: ColumnPlan,
  place: string,
  parts: Parts,
  lease: Lease,
  skip = 0,
): AsyncGenerator<Particles> {
  const id = parts & IDS ? plan.id : undefined;
  const extras = parts & EXTRAS ? plan.extras : [];
  const names = [...plan.coordinates, id, ...extras].filter((name) => name !== undefined);
  const spares: Float64Array[] = [];
  const spare = (slot: number): Float64Array => (spares[slot] ??= lease.doubles(BATCH_ROWS));
  const doubles = (values: Values, slot: number): Float64Array =>
    values instanceof Float64Array ? values : asDoubles(values, spare(slot));
  let spareIds: BigUint64Array | undefined;
  let before = skip;
  for await (const { columns, rows } of page.batches({ columns: names, skip })) {
    const batch = new Particles(
      rows,
      plan.coordinates.map((name, i) =>
        name === undefined ? spare(i).fill(i === P ? 1 : 0, 0, rows) : doubles(columns[name], i),
      ),
    );
    plan.factors.forEach((factor, i) => batch.transform(i, factor, 0));
    if (id !== undefined) {
      const ids = columns[id];
      batch.id =
        ids instanceof BigUint64Array
          ? ids
          : asIds(
              ids,
              (spareIds ??= lease.array(BigUint64Array, BATCH_ROWS)),
              rowPlace(place, before),
            );
    }
    batch.extras = extras.map((name, i) => {
      const values = doubles(columns[name], 6 + i);
      if (isBig(columns[name])) requireExact(values, name, rowPlace(place, before));
      return values;
    });
    before += rows;
    yield batch;
  }
}

function requireExact(integers: Float64Array, name: string, place: RowPlace): void {
  const row = integers.findIndex((value) => !Number.isSafeInteger(value));
  if (row >= 0) {
    throw dataError(
      `${place(row)}, column ${name}`,
      `an integer of 2^53 or more cannot be carried exactly; leave the column out with convert ${option('columns')}`,
    );
  }
}

/** Turns r, pr, pz, pphi and t into the coordinates of each ring's particle at the angle 0. */
export const ringsAtAngleZero = defineOperation(
  'ringsAtAngleZero',
  {},
  () =>
    ({ coordinates, count }) => {
      const [, pr, pz, pphi, , p] = coordinates;
      for (let i = 0; i < count; i++) {
        p[i] = Math.sqrt(pr[i] * pr[i] + pz[i] * pz[i] + pphi[i] * pphi[i]);
        pr[i] /= pz[i];
        pphi[i] /= pz[i];
        pz[i] = 0;
      }
    },
);
