import {
  type Batch,
  BATCH_ROWS,
  type ColumnDefinition,
  type Dataset,
  layoutOf,
  type PageStream,
  type ParameterDefinition,
} from '../sdds/model.js';
import type { Scalar } from '../sdds/values.js';
import { type Beam, type BeamPage, identified, idSlotsOf, numericParameter } from './beam.js';
import { COORDINATES, P, type Particles } from './particles.js';
import { ELECTRON } from './species.js';
import { bunchOf, type Step } from './step.js';
import { survey } from './survey.js';

export const BEAM_COLUMNS: ColumnDefinition[] = [
  ...COORDINATES.map((coordinate) => ({ ...coordinate, type: 'double' as const })),
  { name: 'particleID', type: 'ulong64' },
];
const BUNCH_COLUMN: ColumnDefinition = {
  name: 'bunch',
  type: 'long64',
  description: 'Bunch number, from 0',
};
const WEIGHT_COLUMN: ColumnDefinition = {
  name: 'q',
  type: 'double',
  units: 'C',
  description: 'Charge of the macroparticle',
};

const STANDARD: ParameterDefinition[] = [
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
const TRAIN: ParameterDefinition[] = [
  { name: 'Bunches', type: 'long', description: 'Number of bunches' },
  { name: 'FiducialBunch', type: 'long', description: 'Bunch that rf is phased to' },
  { name: 'tFiducial', type: 'double', units: 's', description: 'Mean t of the fiducial bunch' },
];
const SPECIES: ParameterDefinition = {
  name: 'Species',
  type: 'string',
  description: 'Kind of particle',
};

export function isStandardParameter(name: string): boolean {
  return [...STANDARD, SPECIES].some((item) => item.name.toLowerCase() === name.toLowerCase());
}

/** The definitions for a file of steps like this one. */
export function stepLayout(step: Step): {
  parameters: ParameterDefinition[];
  columns: ColumnDefinition[];
} {
  return {
    parameters: [
      ...STANDARD,
      ...(step.train ? TRAIN : []),
      ...(step.species === ELECTRON ? [] : [SPECIES]),
    ],
    columns: step.train ? [...BEAM_COLUMNS, BUNCH_COLUMN] : BEAM_COLUMNS,
  };
}

export function stepParameters(step: Step): Record<string, Scalar> {
  const { train } = step;
  return {
    Step: step.number,
    pCentral: step.pCentral,
    Charge: step.charge,
    Particles: step.shape.count,
    IDSlotsPerBunch: step.idSlotsPerBunch,
    ...(train && {
      Bunches: step.bunches,
      FiducialBunch: train.fiducialBunch,
      tFiducial: train.tFiducial,
    }),
    Species: step.species.name,
  };
}

/** Makes the `bunch` column, in one reused array. */
export function bunchNumberer(): (batch: Particles, slots: number) => BigInt64Array {
  const numbers = new BigInt64Array(BATCH_ROWS);
  const words = new Uint32Array(numbers.buffer);
  return (batch, slots) => {
    for (let row = 0; row < batch.count; row++) {
      const bunch = bunchOf(batch.idAt(row), slots);
      words[2 * row] = bunch >>> 0;
      words[2 * row + 1] = bunch / 2 ** 32;
    }
    return numbers.subarray(0, batch.count);
  };
}

/** A beam with elegant's columns and parameters, then its own. With `withCharges`, also `q`. */
export function tableFromBeam(beam: Beam, withCharges = false): Dataset {
  const own = beam.parameters.filter(({ name }) => !isStandardParameter(name));
  const parameters = [...STANDARD, ...(beam.namesSpecies ? [SPECIES] : []), ...own];
  const columns = withCharges ? [...BEAM_COLUMNS, WEIGHT_COLUMN] : BEAM_COLUMNS;
  return {
    name: beam.name,
    layout: layoutOf({ parameters, columns }),
    async *pages() {
      for await (const page of beam.pages()) yield await pageFromBeam(page, withCharges);
    },
  };
}

async function pageFromBeam(page: BeamPage, withCharges: boolean): Promise<PageStream> {
  const rowCount = await page.countParticles();
  const parameters = {
    ...page.parameters,
    Step: Math.trunc(numericParameter(page, 'Step') ?? page.number),
    pCentral:
      numericParameter(page, 'pCentral') ??
      (await survey(page.batches(false), false)).shape.mean[P],
    Charge: page.charge,
    Particles: rowCount,
    IDSlotsPerBunch: idSlotsOf(page),
    Species: page.species.name,
  };
  return {
    number: page.number,
    parameters,
    arrays: {},
    rowCount,
    countRows: () => Promise.resolve(rowCount),
    async *batches({ skip = 0 } = {}): AsyncGenerator<Batch> {
      const equal = withCharges
        ? new Float64Array(Math.min(rowCount, BATCH_ROWS)).fill(page.charge / rowCount)
        : undefined;
      let before = 0;
      for await (const batch of identified(page)) {
        const from = Math.min(Math.max(skip - before, 0), batch.count);
        before += batch.count;
        const all = { ...batch.columns(), ...(equal && { q: batch.weight ?? equal }) };
        const parts = Object.entries(all).map(([name, values]) => [
          name,
          values.subarray(from, batch.count),
        ]);
        if (from < batch.count) {
          yield {
            rows: batch.count - from,
            columns: Object.fromEntries(parts) as Batch['columns'],
          };
        }
      }
    },
  };
}
