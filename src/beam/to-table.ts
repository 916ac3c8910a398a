// A beam as an SDDS table, with the columns and parameters that elegant writes.
import type { Notify } from '../errors.js';
import { wordsOf } from '../io/bytes.js';
import { transformValues } from '../wasm/columns.js';
import { Lease } from '../wasm/memory.js';
import {
  BATCH_ROWS,
  byName,
  layoutOf,
  type ColumnDefinition,
  type Dataset,
  type PageStream,
  type ParameterDefinition,
} from '../sdds/model.js';
import {
  isBig,
  newValues,
  partOf,
  type NumberArray,
  type Scalar,
  type Values,
} from '../sdds/values.js';
import { withColumnsOf, withExtras } from './basic-operations.js';
import { noPagesError, type BeamPage, type Pages } from './beam.js';
import type { Operation } from './operation.js';
import { COORDINATES, inUse, P, type Particles } from './particles.js';
import { ELECTRON } from './species.js';

export const BEAM_COLUMNS: readonly ColumnDefinition[] = [
  ...COORDINATES.map((coordinate) => ({ ...coordinate, type: 'double' as const })),
  { name: 'particleID', type: 'ulong64' },
];
export const SPIN_COLUMNS: readonly ColumnDefinition[] = ['spx', 'spy', 'spz'].map((name) => ({
  name,
  type: 'double',
}));
const CHARGE_COLUMN: ColumnDefinition = {
  name: 'q',
  type: 'double',
  units: 'C',
  description: 'Charge of the macroparticle',
};
const WEIGHT_COLUMN: ColumnDefinition = {
  name: 'weight',
  type: 'double',
  description: 'Relative weight',
};

export const STANDARD_PARAMETERS: readonly ParameterDefinition[] = [
  { name: 'Step', type: 'long', description: 'Simulation step' },
  {
    name: 'pCentral',
    type: 'double',
    symbol: 'p$bcen$n',
    units: 'm$be$nc',
    description: 'Reference beta*gamma',
  },
  { name: 'Charge', type: 'double', units: 'C', description: 'Total charge' },
  { name: 'Particles', type: 'long', description: 'Number of particles' },
  { name: 'IDSlotsPerBunch', type: 'long', description: 'Particle IDs reserved for each bunch' },
];
export const SPECIES_PARAMETER: ParameterDefinition = {
  name: 'Species',
  type: 'string',
  description: 'Kind of particle',
};

export function isStandardParameter(name: string): boolean {
  return [...STANDARD_PARAMETERS, SPECIES_PARAMETER].some(
    (item) => item.name.toLowerCase() === name.toLowerCase(),
  );
}

/** For a file of pages like this one. Electrons need not be named. */
export function parameterDefinitionsOf({
  layout: { parameters },
  species,
}: BeamPage): ParameterDefinition[] {
  const own = parameters.filter(
    (item) => item === SPECIES_PARAMETER || !isStandardParameter(item.name),
  );
  const namesSpecies =
    species !== ELECTRON || parameters.some(({ name }) => name.toLowerCase() === 'species');
  return [
    ...STANDARD_PARAMETERS,
    ...(namesSpecies && !own.includes(SPECIES_PARAMETER) ? [SPECIES_PARAMETER] : []),
    ...own,
  ];
}

export async function parameterValuesOf(
  page: BeamPage,
): Promise<Record<string, Scalar> & { Particles: number }> {
  return {
    ...page.parameters,
    Step: page.step,
    pCentral:
      page.pCentral ?? (await page.particles.measure({ moments: 'planes' })).moments.mean[P],
    Charge: page.charge,
    Particles: await page.particles.count(),
    IDSlotsPerBunch: page.idSlots,
    Species: page.species.name,
  };
}

/** The page with each particle's charge as the extra column `q` or, without a charge, its `weight`. */
export async function withWeightColumn(page: BeamPage, hasCharge: boolean): Promise<BeamPage> {
  const column = hasCharge ? CHARGE_COLUMN : WEIGHT_COLUMN;
  const { layout, particles } = withExtras(
    page,
    page.layout.extras.filter(({ name }) => name.toLowerCase() !== column.name),
  );
  const factor = hasCharge ? await chargePerWeight(page) : 1;
  const append: Operation = {
    start(lease) {
      const values = lease.doubles(BATCH_ROWS);
      return (batch) => {
        if (batch.weight) values.set(inUse(batch.weight, batch.count));
        transformValues(
          batch.weight ? values : values.fill(1, 0, batch.count),
          batch.count,
          factor,
          0,
        );
        batch.extras = [...batch.extras, values];
      };
    },
  };
  return {
    ...page,
    layout: { ...layout, extras: [...layout.extras, column] },
    particles: particles.through(append),
  };
}

export async function chargePerWeight({
  charge,
  isWeighted,
  particles,
}: BeamPage): Promise<number> {
  const factor = charge / (isWeighted ? (await particles.flow()).weight : await particles.count());
  // Weights that are charges already stay as they are, to the last bit.
  return Math.abs(factor - 1) < 1e-12 ? 1 : factor || 0;
}

/** Gives a batch's values in the order and the types of `BEAM_COLUMNS` and then `extras`. */
export function columnMaker(
  extras: readonly ColumnDefinition[],
  lease: Lease,
): (batch: Particles) => Values[] {
  const holders = extras.map(({ type }) =>
    type === 'double' ? undefined : newValues(type, BATCH_ROWS, lease),
  );
  return ({ coordinates, id, extras: values, count }) => {
    const columns: Values[] = coordinates.map((coordinate) => inUse(coordinate, count));
    columns.push(inUse(id, count));
    holders.forEach((holder, i) =>
      columns.push(holder ? fromDoubles(inUse(values[i], count), holder) : inUse(values[i], count)),
    );
    return columns;
  };
}

function fromDoubles(values: Float64Array, holder: Values): Values {
  if (!isBig(holder)) (holder as NumberArray).set(values);
  else {
    const words = wordsOf(holder);
    for (let row = 0; row < values.length; row++) {
      words[2 * row] = values[row] >>> 0;
      words[2 * row + 1] = Math.floor(values[row] / 2 ** 32);
    }
  }
  return partOf(holder, 0, values.length);
}

export function columnDefinitionsOf({ layout }: BeamPage): ColumnDefinition[] {
  return [...BEAM_COLUMNS, ...layout.extras];
}

export async function tablePageOf(page: BeamPage): Promise<PageStream> {
  const parameters = await parameterValuesOf(page);
  const [rowCount, definitions] = [parameters.Particles, columnDefinitionsOf(page)];
  return {
    number: page.number,
    parameters,
    arrays: {},
    rowCount,
    countRows: () => Promise.resolve(rowCount),
    async *batches({ skip = 0 } = {}) {
      const lease = new Lease();
      try {
        const columnsOf = columnMaker(page.layout.extras, lease);
        let before = 0;
        for await (const batch of page.particles.batches()) {
          const [from, columns] = [Math.max(skip - before, 0), columnsOf(batch)];
          before += batch.count;
          if (from < batch.count) {
            yield {
              rows: batch.count - from,
              columns: byName(definitions, (_, i) => partOf(columns[i], from, batch.count)),
            };
          }
        }
      } finally {
        lease.release();
      }
    },
  };
}

/** The first page gives the layout. */
export async function tableOfBeam(pages: Pages, notify: Notify): Promise<Dataset> {
  for await (const first of pages) {
    return {
      name: pages.name,
      layout: layoutOf({
        parameters: parameterDefinitionsOf(first),
        columns: columnDefinitionsOf(first),
      }),
      async *pages() {
        for await (const page of pages) {
          yield await tablePageOf(withColumnsOf(first, page, notify));
        }
      },
    };
  }
  throw noPagesError(pages.name);
}
