// The functions that give a beam.
import type { Source } from '../beam/beam.js';
import { KINETIC_ENERGY_OPTION } from '../beam/kinetic-energy.js';
import { SCAN_OPTION } from '../edit/scan.js';
import { BUNCHED_BEAM_FIELDS } from '../elegant/bunched-beam/fields.js';
import { jobSource } from '../elegant/job.js';
import { RUN_FIELDS } from '../elegant/run-fields.js';
import { SDDS_BEAM_FIELDS } from '../elegant/sdds-beam/fields.js';
import {
  CUT_OPTIONS,
  INPUT_OPTIONS,
  type InputOptions,
  NOTIFY_OPTION,
  READING_OPTIONS,
} from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import { type BeamColumns, type ColumnsOptions, columnsSource } from '../formats/memory/read.js';
import { fileOf, filesOf, type Input } from '../io/file-names.js';
import {
  checkOptions,
  type FieldsOf,
  type OptionsOf,
  type OptionTable,
  picked,
} from '../options/table.js';
import { type Beam, JOB_OPTIONS, Pipeline, type PrepareFields } from './beam.js';

export const GENERATE_OPTIONS = {
  species: {
    type: 'text',
    value: 'NAME',
    help: 'The particle: electron (the default), proton, ...',
  },
  ...KINETIC_ENERGY_OPTION,
  where: CUT_OPTIONS.where,
  ...SCAN_OPTION,
  ...NOTIFY_OPTION,
} as const satisfies OptionTable;

export const GENERATE_FIELDS = {
  ...RUN_FIELDS,
  p_central: {
    ...RUN_FIELDS.p_central,
    help: 'The reference momentum as beta*gamma, and the mean one unless Po is given',
  },
  n_steps: {
    ...RUN_FIELDS.n_steps,
    help: 'The bunches to write, a page each; one that is the same at every step is written once',
  },
  charge: { ...RUN_FIELDS.charge, help: 'The charge of each bunch' },
  ...BUNCHED_BEAM_FIELDS,
} as const;

export const PREPARE_FIELDS = { ...RUN_FIELDS, ...SDDS_BEAM_FIELDS };

/** The fields of `&sdds_beam`, under their own names. */
export type PrepareOptions = PrepareFields &
  OptionsOf<typeof READING_OPTIONS> & {
    input?: Input | readonly Input[] | undefined;
    input_list?: string | undefined;
  };

/** The fields of `&bunched_beam`, under their own names. */
export type GenerateOptions = FieldsOf<typeof GENERATE_FIELDS> & OptionsOf<typeof GENERATE_OPTIONS>;

/** Reads a file of any format, which its content tells. `-` is standard input. */
export function readBeam(input: Input, options: InputOptions = {}): Beam {
  const source =
    (allowsMissing: boolean): Source =>
    (run) => {
      checkOptions(options, INPUT_OPTIONS);
      return fileSource(fileOf(input), { ...options, allowsMissing })(run);
    };
  return new Pipeline(source(false), options, source(true));
}

/** Makes one page of arrays, which are read when the beam is used and are never changed. */
export function beamFrom(columns: BeamColumns, options: ColumnsOptions = {}): Beam {
  return new Pipeline(columnsSource(columns, options), options);
}

/** Prepares a beam as `&sdds_beam` does. */
export function prepareBeam(options: PrepareOptions): Beam {
  return new Pipeline((run) => {
    checkOptions(options, { ...READING_OPTIONS, ...JOB_OPTIONS }, PREPARE_FIELDS);
    return jobSource({
      kind: 'sdds_beam',
      options: { ...picked(options, PREPARE_FIELDS), input: undefined },
      inputs: options.input === undefined ? undefined : filesOf(options.input),
      reading: picked(options, READING_OPTIONS),
      ...picked(options, JOB_OPTIONS),
    })(run);
  }, options);
}

/** Makes a beam as `&bunched_beam` does. */
export function generateBeam(options: GenerateOptions): Beam {
  return new Pipeline((run) => {
    checkOptions(options, GENERATE_OPTIONS, GENERATE_FIELDS);
    const { species, where, scan, kineticEnergy } = options;
    return jobSource({
      kind: 'bunched_beam',
      options: picked(options, GENERATE_FIELDS),
      reading: { species, where },
      scan,
      kineticEnergy,
    })(run);
  }, options);
}
