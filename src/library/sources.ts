// The functions that give a beam.
import type { Source } from '../beam/beam.js';
import { RUN_FIELDS } from '../beam/run-fields.js';
import { picked, requireKnownOptions } from '../errors.js';
import { pathOf } from '../files/paths.js';
import type { OptionsOf } from '../namelist/fields.js';
import { columnsSource, type BeamColumns, type ColumnsOptions } from '../sources/columns.js';
import { readCommandFile, type CommandFileOptions } from '../sources/command-file/read.js';
import { fileSource, INPUT_OPTION_NAMES, type InputOptions } from '../sources/file.js';
import { BUNCHED_BEAM_FIELDS } from '../sources/generate/fields.js';
import { jobSource } from '../sources/job.js';
import { SDDS_BEAM_FIELDS } from '../stages/prepare/fields.js';
import { Pipeline, type Beam, type PrepareFields, type RunOptions } from './beam.js';
import { pathsOf, type Execution, type FileName } from './execution.js';

/** The fields of `&sdds_beam`, under their own names. */
export interface PrepareOptions extends PrepareFields, Omit<InputOptions, 'p_central' | 'charge'> {
  input?: FileName | readonly FileName[] | undefined;
  input_list?: string | undefined;
}

/** The fields of `&bunched_beam`, under their own names. */
export interface GenerateOptions
  extends
    OptionsOf<typeof BUNCHED_BEAM_FIELDS>,
    RunOptions,
    Pick<InputOptions, 'species' | 'notify'> {}

/** A file of any format, which its content tells. `-` is standard input. */
export function readBeam(path: FileName, options: InputOptions = {}): Beam {
  const source = (allowsMissing: boolean): Source =>
    lazySource(options, INPUT_OPTION_NAMES, () =>
      fileSource(pathOf(path), { ...options, allowsMissing }),
    );
  return new Pipeline(source(false), options, source(true));
}

/** One page from arrays, which are read when the beam is used and are never changed. */
export function beamFrom(columns: BeamColumns, options: ColumnsOptions = {}): Beam {
  return new Pipeline(columnsSource(columns, options), options);
}

/** Prepares a beam as `&sdds_beam` does. */
export function prepareBeam(options: PrepareOptions): Beam {
  const fields = Object.keys({ ...SDDS_BEAM_FIELDS, ...RUN_FIELDS });
  return lazyBeam(options, [...fields, ...INPUT_OPTION_NAMES, 'scan', 'keepColumns'], () => {
    const { input, scan, keepColumns, p_central: _, charge: _charge, ...reading } = options;
    const inputs = input === undefined ? undefined : pathsOf(input);
    return jobSource({
      kind: 'sdds_beam',
      options: { ...picked(options, fields), input: undefined },
      inputs,
      reading,
      scan,
      keepColumns,
    });
  });
}

/** Makes a beam as `&bunched_beam` does. */
export function generateBeam(options: GenerateOptions): Beam {
  const fields = Object.keys({ ...BUNCHED_BEAM_FIELDS, ...RUN_FIELDS });
  return lazyBeam(options, [...fields, 'scan', 'species', 'notify'], () =>
    jobSource({
      kind: 'bunched_beam',
      options: picked(options, fields),
      reading: { species: options.species },
      scan: options.scan,
    }),
  );
}

/** The beam that an elegant command file describes. */
export function runCommandFile(path: FileName, options: CommandFileOptions = {}): Beam {
  const known = [
    ...INPUT_OPTION_NAMES.filter((name) => !(name in RUN_FIELDS)),
    'charge',
    'twiss',
    'macros',
    'beam',
    'allowShell',
    'scan',
    'keepColumns',
  ];
  return lazyBeam(
    options,
    known,
    async () => (await readCommandFile(pathOf(path), options)).source,
  );
}

function lazyBeam(
  options: Execution,
  known: readonly string[],
  make: () => Source | Promise<Source>,
): Beam {
  return new Pipeline(lazySource(options, known, make), options);
}

/** Faults in the options come from the sink, like all others. */
function lazySource(
  options: object,
  known: readonly string[],
  make: () => Source | Promise<Source>,
): Source {
  return async (run) => {
    requireKnownOptions(options, known);
    return (await make())(run);
  };
}
