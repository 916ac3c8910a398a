// The exported operations under their names in Python.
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
  PICTURE_OPTIONS,
  plainUnit,
  PREPARE_FIELDS,
  READING_OPTIONS,
  readSdds,
  REFERENCE_OPTIONS,
  RUN_OUTPUT_OPTIONS,
  SPECTRUM_OPTIONS,
  TABLE_OPTIONS,
  WRITE_OPTIONS,
} from '../../api/front-end.js';
import {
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
import { pictureOf, type PythonOperation, RECORD, ROWS, STAGE_FIELDS } from './operation.js';

const { format: _, ...TABLE_FILE } = TABLE_OPTIONS;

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

/** A batch gives only messages, so the first file is read again for the code of its error. */
async function reportFailures(
  failures: string[],
  areAll: boolean,
  paths: string[],
  options: InputOptions,
): Promise<void> {
  if (!areAll || failures.length === 0) {
    return failures.forEach((failure) => options.notify?.(failure));
  }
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
