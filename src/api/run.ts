// The beam that a job's file describes.
import { loadObject } from '../distgen/load.js';
import {
  DISTGEN_OPTIONS,
  type DistgenOptions,
  distgenPages,
  isDistgenFile,
  readDistgenFile,
} from '../distgen/source.js';
import {
  COMMAND_FILE_OPTIONS,
  type CommandFile,
  type CommandFileOptions,
  readCommandFile,
} from '../elegant/command-file/read.js';
import { option, usageError } from '../errors.js';
import { READING_OPTIONS } from '../formats/input-options.js';
import { WRITE_OPTIONS, type WriteOptions } from '../formats/output.js';
import { type FileName, fileOf, type FileRef, type Input } from '../io/file-names.js';
import { checkOptions, type OptionsOf, type OptionTable, picked } from '../options/table.js';
import { type Beam, Pipeline } from './beam.js';
import { type WriteResult, writeSource } from './execution.js';

export const RUN_OUTPUT_OPTIONS = {
  output: {
    type: 'output',
    alias: 'o',
    help: 'The beam; without it, ROOT.beam.sdds and ROOT.hist.sdds are written',
  },
  noHist: { type: 'flag', help: 'Do not write ROOT.hist.sdds' },
} as const satisfies OptionTable;

export type RunOptions = CommandFileOptions & WriteOptions & OptionsOf<typeof RUN_OUTPUT_OPTIONS>;

const JOB_FILE_OPTIONS = { ...READING_OPTIONS, ...COMMAND_FILE_OPTIONS };

/** The ending tells a distgen file from elegant's. */
async function readJob(file: FileRef, options: CommandFileOptions): Promise<CommandFile> {
  if (!isDistgenFile(file)) return readCommandFile(file, options);
  const unused = Object.entries(options).find(
    ([key, value]) =>
      value !== undefined &&
      !(key in DISTGEN_OPTIONS) &&
      !['threads', 'group', 'frequency'].includes(key),
  );
  if (unused) {
    throw usageError(
      `${option(unused[0])} is for elegant's command files, and ${file} is distgen's`,
    );
  }
  return readDistgenFile(file, options);
}

/** Gives the beam that a distgen file describes, or an object with the same keys. */
export function distgenBeam(
  input: Input | Readonly<Record<string, unknown>>,
  options: DistgenOptions = {},
): Beam {
  return new Pipeline(async (run) => {
    checkOptions(options, DISTGEN_OPTIONS);
    const isObject = typeof input === 'object' && Object.getPrototypeOf(input) === Object.prototype;
    if (isObject) return distgenPages(loadObject(input, 'the distgen settings'), '.', options, run);
    return (await readDistgenFile(fileOf(input as Input), options)).source(run);
  }, options);
}

/** Gives the beam that an elegant command file describes, or a distgen file whose name ends in .yaml, .yml or .json. */
export function runCommandFile(input: Input, options: CommandFileOptions = {}): Beam {
  return new Pipeline(async (run) => {
    checkOptions(options, JOB_FILE_OPTIONS);
    return (await readJob(fileOf(input), options)).source(run);
  }, options);
}

/** Writes that beam, by default with its histograms and under the names that the file implies. */
export async function runJob(
  input: Input,
  options: RunOptions = {},
): Promise<WriteResult & { output: FileName; hist: FileName | undefined }> {
  checkOptions(options, { ...JOB_FILE_OPTIONS, ...WRITE_OPTIONS, ...RUN_OUTPUT_OPTIONS });
  const { output: given, noHist } = options;
  if (options.hist && noHist) {
    throw usageError(`give ${option('hist')} or ${option('noHist')}, not both`);
  }
  const job = await readJob(fileOf(input), picked(options, JOB_FILE_OPTIONS));
  const defaults = given === undefined ? job.defaults() : undefined;
  const [output, hist] = [
    given ?? defaults?.output ?? '',
    options.hist ?? (noHist ? undefined : defaults?.hist),
  ];
  const writing = { ...picked(options, WRITE_OPTIONS), to: options.to ?? defaults?.to, hist };
  return {
    ...(await writeSource(job.source, output, writing, options, given === undefined)),
    output,
    hist,
  };
}
