// The operations that sources and several stages share.
import { dataError, listed, type Notify } from '../errors.js';
import { firstNotFinite, transformValues } from '../wasm/columns.js';
import { BATCH_ROWS, type ColumnDefinition } from '../sdds/model.js';
import { isFloating } from '../sdds/values.js';
import type { BeamPage } from './beam.js';
import { defineOperation, type Operation } from './operation.js';
import { COORDINATE_NAMES, EXTRAS, IDS, NO_IDS, NO_PARTS } from './particles.js';

/** Gives the IDs `first`, `first` + 1, ... */
export const numberRows = defineOperation(
  'numberRows',
  { countsRows: true, provides: IDS },
  (first: number, lease, parts) => {
    const ids = parts & IDS ? lease.array(BigUint64Array, BATCH_ROWS) : NO_IDS;
    return (batch, before) => {
      batch.id = ids;
      batch.numberFrom(first + before);
    };
  },
);

/** Each coordinate v becomes scale·v + shift. */
export interface Shift {
  scale?: readonly number[];
  shift: readonly number[];
  idShift?: number;
}

export const shiftRows = defineOperation(
  'shiftRows',
  {},
  ({ scale, shift, idShift = 0 }: Shift) =>
    (batch) => {
      for (let i = 0; i < 6; i++) {
        batch.transform(i, scale?.[i] ?? 1, shift[i]);
        // A smaller shift is lost in the rounding of any value that it could make infinite.
        if (
          Math.abs(shift[i]) < 1e290 ||
          firstNotFinite(batch.coordinates[i], batch.count) === batch.count
        ) {
          continue;
        }
        throw dataError(COORDINATE_NAMES[i], `a shift by ${shift[i]} leaves no finite number`);
      }
      batch.raiseIds(idShift);
    },
);

/** For each new extra column: the index of an old one, or a constant. */
export type ExtraChoice = number | { constant: number };

export const chooseExtras = defineOperation(
  'chooseExtras',
  (choices: ExtraChoice[]) => ({
    provides: choices.some((choice) => typeof choice === 'number') ? NO_PARTS : EXTRAS,
  }),
  (choices, lease, parts) => {
    const wanted = parts & EXTRAS ? choices : [];
    const constants = wanted.map((choice) =>
      typeof choice === 'number' ? undefined : lease.doubles(BATCH_ROWS),
    );
    return (batch) => {
      batch.extras = wanted.map((choice, i) =>
        typeof choice === 'number'
          ? batch.extras[choice]
          : constants[i]!.fill(choice.constant, 0, batch.count),
      );
    };
  },
);

/** Multiplies the weights, which are 1 where there are none. */
export function scaleWeights(factor: number): Operation {
  return {
    start(lease) {
      const own = lease.doubles(BATCH_ROWS);
      return (batch) => {
        if (batch.weight) transformValues(batch.weight, batch.count, factor, 0);
        else batch.weight = own.fill(factor, 0, batch.count);
      };
    },
  };
}

/** The page with just these extra columns. One that it lacks is filled with NaN, or 0 if it is of integers. */
export function withExtras(page: BeamPage, extras: readonly ColumnDefinition[]): BeamPage {
  const old = page.layout.extras;
  if (old.length === extras.length && extras.every(({ name }, i) => name === old[i].name)) {
    return page;
  }
  const choices = extras.map(({ name, type }) => {
    const index = old.findIndex((column) => column.name === name);
    return index >= 0 ? index : { constant: isFloating(type) ? NaN : 0 };
  });
  return {
    ...page,
    layout: { ...page.layout, extras },
    particles: page.particles.through(chooseExtras(choices)),
  };
}

/** The page after a filter, with the share of the charge that passed. */
export async function filtered(
  page: BeamPage,
  filter: Operation,
  particles = page.particles.through(filter),
): Promise<BeamPage> {
  const [before, after] = await particles.flowsAround(filter);
  return {
    ...page,
    particles,
    charge: before.weight > 0 ? page.charge * (after.weight / before.weight) : page.charge,
  };
}

/** For a file whose columns are those of its `first` page. */
export function withColumnsOf(first: BeamPage, page: BeamPage, notify: Notify): BeamPage {
  const fitted = withExtras(page, first.layout.extras);
  if (fitted !== page) {
    const [own, kept] = [page, first].map(({ layout }) =>
      listed(layout.extras.map(({ name }) => name)),
    );
    notify(
      `${page.origin}: its further columns (${own}) are cut or filled to those of the first page (${kept})`,
    );
  }
  return fitted;
}
