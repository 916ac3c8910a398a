// The beam that a job's file describes.
import {
  COMMAND_FILE_OPTIONS,
  type CommandFileOptions,
  readCommandFile,
} from '../elegant/command-file/read.js';
import { option, usageError } from '../errors.js';
import { READING_OPTIONS } from '../formats/input-options.js';
import { WRITE_OPTIONS, type WriteOptions } from '../formats/output.js';
import { type FileName, fileOf, type Input } from '../io/file-names.js';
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

/** Gives the beam that an elegant command file describes. */
export function runCommandFile(input: Input, options: CommandFileOptions = {}): Beam {
  return new Pipeline(async (run) => {
    checkOptions(options, JOB_FILE_OPTIONS);
    return (await readCommandFile(fileOf(input), options)).source(run);
  }, options);
}

/** Writes that beam, by default with its histograms and under the names that the file implies. */
export async function runJob(
  input: Input,
  options: RunOptions = {},
): Promise<WriteResult & { output: FileName; hist: FileName | undefined }> {
  checkOptions(options, { ...JOB_FILE_OPTIONS, ...WRITE_OPTIONS, ...RUN_OUTPUT_OPTIONS });
  const { output: given, noHist } = options;
  if (options.hist && noHist)
    throw usageError(`give ${option('hist')} or ${option('noHist')}, not both`);
  const job = await readCommandFile(fileOf(input), picked(options, JOB_FILE_OPTIONS));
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
