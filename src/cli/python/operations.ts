// The exported operations under their names in Python. scripts/python.js writes their signatures from this.
import { readFileSync } from 'node:fs';
import {
  ANALYSIS_OPTIONS,
  BATCH_OPTIONS,
  COLUMNS_OPTIONS,
  COMMAND_FILE_OPTIONS,
  COMPARE_OPTIONS,
  CONVERT_OPTIONS,
  DISTGEN_OPTIONS,
  ENCODING_OPTIONS,
  FILE_OPTIONS,
  flagOf,
  FORMAT_OPTIONS,
  GENERATE_FIELDS,
  GENERATE_OPTIONS,
  HALTON_OPTIONS,
  HISTOGRAM_OPTIONS,
  INFO_OPTIONS,
  INPUT_OPTIONS,
  INTERPOLATE_OPTIONS,
  JOB_OPTIONS,
  MATCH_FIELDS,
  MATCH_OPTIONS,
  MERGE_OPTIONS,
  type Option,
  type OptionTable,
  PICTURE_OPTIONS,
  plainUnit,
  PREPARE_FIELDS,
  READING_OPTIONS,
  readSdds,
  REFERENCE_OPTIONS,
  RESAMPLE_OPTIONS,
  RUN_OUTPUT_OPTIONS,
  SPECTRUM_OPTIONS,
  TABLE_OPTIONS,
  TRAIN_OPTIONS,
  WRITE_OPTIONS,
} from '../../api/front-end.js';
import {
  type Beam,
  beamFrom,
  compare,
  convert,
  distgenBeam,
  generateBeam,
  haltonPoints,
  histograms,
  info,
  type InputOptions,
  interpolate,
  matchBeam,
  MemoryFile,
  plot,
  type PlotOptions,
  prepareBeam,
  type PrepareOptions,
  readBeam,
  report,
  runCommandFile,
  runJob,
  SddsBeamError,
  spectrum,
  statistics,
  type StatsOptions,
} from '../../index.js';

export type ParameterKind =
  'input' | 'inputs' | 'output' | 'text' | 'integer' | 'length' | 'beams' | 'columns' | 'settings';

export interface PythonOperation {
  doc: string;
  /** Those that come before the options. A name that ends in ? may be left out. */
  parameters?: Record<string, ParameterKind>;
  options?: OptionTable;
  /** The Python type of the result. Whatever gives a `Beam` is only noted until a sink is called. */
  gives: string;
  /** It gets the beam if it is a method, then the parameters, and last the options. */
  call: (...values: never[]) => unknown;
}

const [ROWS, RECORD] = ['list[dict[str, Any]]', 'dict[str, Any]'];
const COMPARED = {
  compare: { type: 'other', help: 'Further beams, which are drawn over this one' },
} as const;
const { format: _, ...TABLE_FILE } = TABLE_OPTIONS;
const { input: _input, input_list: _list, ...STAGE_FIELDS } = PREPARE_FIELDS;

export const FUNCTIONS: Record<string, PythonOperation> = {
  read: {
    doc: 'Gives the beam in a file of any format, which its content tells.',
    parameters: { path: 'input' },
    options: INPUT_OPTIONS,
    gives: 'Beam',
    call: readBeam,
  },
  beam_from: {
    doc: 'Makes one page of copies of the arrays x, xp, y, yp, t and p, and perhaps particleID, weight and others.',
    parameters: { columns: 'columns' },
    options: COLUMNS_OPTIONS,
    gives: 'Beam',
    call: beamFrom,
  },
  generate: {
    doc: 'Makes a beam as &bunched_beam does.',
    options: { ...GENERATE_FIELDS, ...GENERATE_OPTIONS },
    gives: 'Beam',
    call: generateBeam,
  },
  prepare: {
    doc: 'Prepares a beam as &sdds_beam does.',
    parameters: { 'input?': 'inputs' },
    options: {
      ...STAGE_FIELDS,
      input_list: PREPARE_FIELDS.input_list,
      ...JOB_OPTIONS,
      ...READING_OPTIONS,
    },
    gives: 'Beam',
    call: (input: string | undefined, options: PrepareOptions) =>
      prepareBeam({ ...options, input }),
  },
  run: {
    doc: 'Gives the beam that an elegant command file or a distgen file describes.',
    parameters: { path: 'input' },
    options: { ...COMMAND_FILE_OPTIONS, ...READING_OPTIONS },
    gives: 'Beam',
    call: runCommandFile,
  },
  distgen: {
    doc: 'Gives the beam that a distgen file describes, or a dict with the same keys.',
    parameters: { settings: 'settings' },
    options: DISTGEN_OPTIONS,
    gives: 'Beam',
    call: distgenBeam,
  },
  run_job: {
    doc: "Writes a job's beam, by default with its histograms and under the names that the file implies.",
    parameters: { path: 'input' },
    options: {
      ...RUN_OUTPUT_OPTIONS,
      ...COMMAND_FILE_OPTIONS,
      ...WRITE_OPTIONS,
      ...READING_OPTIONS,
    },
    gives: RECORD,
    call: runJob,
  },
  match_beam: {
    doc: 'Reshapes every page of a file, and writes the result.',
    parameters: { path: 'input', output: 'output' },
    options: { ...MATCH_FIELDS, ...INPUT_OPTIONS, ...MATCH_OPTIONS, ...WRITE_OPTIONS },
    gives: RECORD,
    call: matchBeam,
  },
  convert: {
    doc: 'Copies any SDDS table to another encoding or to CSV, and converts any beam to another format.',
    parameters: { path: 'input', output: 'output' },
    options: { ...FORMAT_OPTIONS, ...CONVERT_OPTIONS, ...ENCODING_OPTIONS, ...INPUT_OPTIONS },
    gives: 'None',
    call: convert,
  },
  statistics: {
    doc: 'Gives a row for each page, bunch or slice of files, folders and globs. A bad file among good ones is a warning.',
    parameters: { paths: 'inputs' },
    options: { ...ANALYSIS_OPTIONS, ...BATCH_OPTIONS, ...TABLE_FILE, ...INPUT_OPTIONS },
    gives: ROWS,
    async call(paths: string[], options: StatsOptions) {
      const { columns, rows, failures } = await statistics(paths, options);
      await reportFailures(failures, columns.length === 0, paths, options);
      return rows;
    },
  },
  histograms: {
    doc: 'Gives the parameters and columns of the histograms of each page of any table or beam.',
    parameters: { path: 'input' },
    options: { ...HISTOGRAM_OPTIONS, ...TABLE_FILE, ...INPUT_OPTIONS },
    gives: ROWS,
    call: histograms,
  },
  spectrum: {
    doc: 'Gives the parameters and columns of the bunching factor of each page.',
    parameters: { path: 'input' },
    options: { ...SPECTRUM_OPTIONS, ...TABLE_FILE, ...INPUT_OPTIONS },
    gives: ROWS,
    call: spectrum,
  },
  compare: {
    doc: 'Gives the rows in which two files differ, the likely causes, and the failures beyond the tolerance.',
    parameters: { a: 'input', b: 'input' },
    options: { ...COMPARE_OPTIONS, ...TABLE_FILE, ...INPUT_OPTIONS },
    gives: RECORD,
    call: compare,
  },
  interpolate: {
    doc: 'Interpolates the columns of each page, as sddsinterp does.',
    parameters: { path: 'input' },
    options: { ...INTERPOLATE_OPTIONS, ...INPUT_OPTIONS },
    gives: ROWS,
    call: interpolate,
  },
  halton_points: {
    doc: 'Gives one page with the columns h1, h2 and so on.',
    options: { ...HALTON_OPTIONS, ...TABLE_FILE },
    gives: ROWS,
    call: haltonPoints,
  },
  info: {
    doc: 'Says what each file holds, and whether it is whole.',
    parameters: { paths: 'inputs' },
    options: { headerOnly: INFO_OPTIONS.headerOnly, ...FILE_OPTIONS, ...REFERENCE_OPTIONS },
    gives: ROWS,
    async call(paths: string[], options: InputOptions) {
      const { files, failures } = await info(paths, options);
      await reportFailures(failures, files.length === 0, paths, options);
      return files;
    },
  },
  plot: {
    doc: 'Draws files over each other. It writes SVG or PNG to `output`, if that is given.',
    parameters: { paths: 'inputs', 'output?': 'output' },
    options: { ...PICTURE_OPTIONS, ...INPUT_OPTIONS },
    gives: 'Picture',
    call: (paths: string[], output: string | undefined, options: PlotOptions) =>
      pictureOf(output, (file) => plot(paths, file, options)),
  },
  report: {
    doc: 'Writes one HTML page of pictures and statistics.',
    parameters: { paths: 'inputs', output: 'output' },
    options: INPUT_OPTIONS,
    gives: 'None',
    call: async (paths: string[], output: string, options: InputOptions) =>
      reportFailures((await report(paths, output, options)).failures, false, paths, options),
  },
  read_table: {
    doc: 'Gives each page of any SDDS file as a dict of its parameters, arrays, columns and their units.',
    parameters: { path: 'input' },
    options: { maxExpansion: FILE_OPTIONS.maxExpansion, notify: FILE_OPTIONS.notify },
    gives: ROWS,
    async call(path: string, options: object) {
      const { pages, parameters, arrays, columns } = await readSdds(path, options);
      const units = Object.fromEntries(
        [...arrays, ...parameters, ...columns].map(({ name, units }) => [name, plainUnit(units)]),
      );
      return pages.map((page) => ({ ...page, units }));
    },
  },
};

/** The library's names of the sources, where Python has shorter ones. */
export const ALIASES = {
  read_beam: 'read',
  generate_beam: 'generate',
  prepare_beam: 'prepare',
  run_command_file: 'run',
  distgen_beam: 'distgen',
};

export const METHODS: Record<string, PythonOperation> = {
  where: stage(
    'where',
    'Keeps the particles that satisfy an expression, with their share of the charge.',
    { expression: 'text' },
  ),
  page: stage('page', 'Keeps one page, from 1.', { number: 'integer' }),
  bunch: stage('bunch', 'Keeps one bunch of a train, from 0.', { number: 'integer' }),
  set: stage(
    'set',
    'Assigns "A = EXPR; B = EXPR", all from the old values. A new name adds a column.',
    { assignments: 'text' },
  ),
  drift: stage('drift', 'Drifts by a length in m, or with its unit. It may be negative.', {
    length: 'length',
  }),
  profile: stage('profile', 'Gives the bunch the current profile of a table of t and a density.', {
    table: 'input',
  }),
  match: stage(
    'match',
    'Reshapes each bunch to other Twiss parameters, length or momentum.',
    {},
    { ...MATCH_FIELDS, ...MATCH_OPTIONS },
  ),
  prepare: stage('prepare', 'Does what &sdds_beam does.', {}, { ...STAGE_FIELDS, ...JOB_OPTIONS }),
  merge: stage(
    'merge',
    'Makes one page of all the pages of this beam and the others.',
    { 'others?': 'beams' },
    MERGE_OPTIONS,
  ),
  train: stage('train', 'Copies the bunch into rf buckets.', {}, TRAIN_OPTIONS),
  resample: stage(
    'resample',
    'Brings each page to fewer or more particles of equal weight.',
    {},
    RESAMPLE_OPTIONS,
  ),
  write: {
    ...stage(
      'write',
      'Writes any format. An old file is replaced only once the new one is whole.',
      { path: 'output' },
      WRITE_OPTIONS,
    ),
    gives: RECORD,
  },
  statistics: {
    ...stage('statistics', 'Gives a row for each page, bunch or slice.', {}, ANALYSIS_OPTIONS),
    gives: ROWS,
  },
  histograms: {
    ...stage(
      'histograms',
      'Gives the parameters and columns of the histograms of each page.',
      {},
      HISTOGRAM_OPTIONS,
    ),
    gives: ROWS,
  },
  spectrum: {
    ...stage(
      'spectrum',
      'Gives the parameters and columns of the bunching factor of each page.',
      {},
      SPECTRUM_OPTIONS,
    ),
    gives: ROWS,
  },
  plot: {
    doc: 'Draws the beam. It writes SVG or PNG to `output`, if that is given.',
    parameters: { 'output?': 'output' },
    options: { ...PICTURE_OPTIONS, ...COMPARED },
    gives: 'Picture',
    call: (beam: Beam, output: string | undefined, options: object) =>
      pictureOf(output, (file) => beam.plot(file, options)),
  },
};

/** An option is named as its flag is, and one that is a word of Python's ends in an underscore. */
export function pythonName(key: string, option?: Option): string {
  return flagOf(key, option)
    .replaceAll('-', '_')
    .replace(/^(from|in|as|is|lambda)$/, '$&_');
}

function stage(
  name: keyof Beam,
  doc: string,
  parameters: PythonOperation['parameters'],
  options: OptionTable = {},
): PythonOperation {
  return {
    doc,
    parameters,
    options,
    gives: 'Beam',
    call: (beam: Beam, ...values: never[]) => (beam[name] as PythonOperation['call'])(...values),
  };
}

async function pictureOf(
  output: string | undefined,
  draw: (file: string | MemoryFile) => Promise<void>,
): Promise<Uint8Array> {
  const file = new MemoryFile('picture.svg');
  await draw(output ?? file);
  return output === undefined ? file.bytes : readFileSync(output);
}

/** A batch gives only messages, so the first file is read again for the code of its error. */
async function reportFailures(
  failures: string[],
  areAll: boolean,
  paths: string[],
  options: InputOptions,
): Promise<void> {
  if (!areAll || failures.length === 0)
    return failures.forEach((failure) => options.notify?.(failure));
  const reading = Object.fromEntries(
    Object.entries(options).filter(([key]) => key in INPUT_OPTIONS),
  );
  const error: unknown = await readBeam([paths].flat()[0], reading)
    .statistics()
    .catch((own: unknown) => own);
  throw new SddsBeamError(
    error instanceof SddsBeamError && error.message === failures[0] ? error.code : 'data',
    failures.join('\n'),
  );
}
