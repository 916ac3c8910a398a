// Statistics of many files, on one thread or on several.
import type { Run } from '../beam/run.js';
import {
  counted,
  dataError,
  listed,
  requireKnownOptions,
  requireWhole,
  SddsBeamError,
  usageError,
} from '../errors.js';
import { reportActivity } from '../files/activity.js';
import { findFiles, isOtherKind } from '../files/find-files.js';
import { sameFile } from '../files/paths.js';
import type { ColumnDefinition } from '../sdds/model.js';
import {
  ANALYSIS_OPTION_NAMES,
  checkAnalysisOptions,
  type AnalysisOptions,
} from '../sinks/statistics/rows.js';
import {
  mergeTables,
  parseShard,
  shardParameters,
  withInputIndex,
} from '../sinks/statistics/shards.js';
import { StatsSpool } from '../sinks/statistics/spool.js';
import { rowsOf, summaryOf, wholeBlock, type StatsTable } from '../sinks/statistics/table.js';
import { checkInputOptions, INPUT_OPTION_NAMES, type InputOptions } from '../sources/file.js';
import { pathsOf, withRun, type FileName } from './execution.js';
import { scheduled } from './file-tasks.js';
import { findInputs } from './inputs.js';

export interface StatsOptions extends AnalysisOptions, InputOptions {
  /** In place of the rows: their mean, standard deviation, minimum, median and maximum. */
  summary?: boolean | undefined;
  /** Files to read at once. Without it, `threads`, or one per core if there is enough to read. */
  jobs?: number | undefined;
  /** `K/N`: only every N-th file, from the K-th on. */
  shard?: string | undefined;
  /** The inputs are SDDS tables that were written before, such as shards. */
  merge?: boolean | undefined;
}

export interface Statistics {
  columns: ColumnDefinition[];
  rows: Record<string, number | string>[];
  /** One message for each file that could not be read. */
  failures: string[];
}

export interface Gathered {
  /** Before any summary. Good until the run ends. */
  table: StatsTable;
  /** For the page of an SDDS file. */
  parameters: Record<string, string>;
  failures: string[];
  /** False if every file failed. */
  isUsable: boolean;
}

/** Of files, folders and globs. A bad file does not stop the rest, so look at `failures`. */
export async function statistics(
  inputs: FileName | readonly FileName[],
  options: StatsOptions = {},
): Promise<Statistics> {
  requireKnownOptions(options, [
    ...ANALYSIS_OPTION_NAMES,
    ...INPUT_OPTION_NAMES,
    'summary',
    'jobs',
    'shard',
    'merge',
  ]);
  return withRun(options, {}, async (run) => {
    const { table, failures } = await gatherStatistics(pathsOf(inputs), options, run);
    const whole = await wholeBlock(options.summary ? await summaryOf(table) : table);
    return { columns: whole.columns, rows: rowsOf(whole), failures };
  });
}

export async function gatherStatistics(
  inputs: readonly string[],
  options: StatsOptions,
  run: Run,
): Promise<Gathered> {
  const {
    summary,
    jobs,
    shard: share,
    merge,
    notify: _,
    threads: _threads,
    ...taskOptions
  } = options;
  checkAnalysisOptions(options);
  checkInputOptions(options);
  if (jobs !== undefined) requireWhole('jobs', jobs, 1);
  if (share !== undefined && (summary || merge)) {
    throw usageError(
      'a shard takes neither a summary nor a merge; ask for the summary when merging',
    );
  }
  if (merge) {
    const paths = (await findFiles(inputs)).map(({ path }) => path);
    const isOldOutput = (path: string): boolean =>
      !inputs.includes(path) && run.outputs.some((output) => sameFile(output.path, path));
    for (const path of paths)
      if (!isOldOutput(path)) run.willRead(path, 'a table that it is made from', 'statistics');
    await findInputs(
      inputs.filter((path) => !paths.includes(path)),
      options,
      run,
    );
    return {
      table: await mergeTables(paths.filter((path) => !isOldOutput(path))),
      parameters: {},
      failures: [],
      isUsable: true,
    };
  }
  const shard = share === undefined ? undefined : parseShard(share);
  const files = await findInputs(inputs, options, run);
  const indices = [...files.keys()].filter(
    (index) => !shard || index % shard.count === shard.number - 1,
  );
  const blocksOf = scheduled(
    indices.map((index) => ({ path: files[index].path, options: taskOptions })),
    jobs,
    run,
  );
  const table = run.keep(new StatsSpool());
  const [failures, others] = [[] as string[], [] as string[]];
  for (const [i, index] of indices.entries()) {
    try {
      await table.add(
        (async function* () {
          for await (const block of blocksOf(i)) yield shard ? withInputIndex(block, index) : block;
        })(),
      );
    } catch (error) {
      if (!(error instanceof SddsBeamError) || (error.code === 'usage' && files.length === 1)) {
        throw error;
      }
      if (isOtherKind(files[index], error)) others.push(files[index].path);
      else if (failures.at(-1) !== error.message || error.code !== 'usage') {
        failures.push(error.message);
      }
    }
    if (indices.length > 1) {
      reportActivity({ action: 'analysing', name: 'files', done: i + 1, total: indices.length });
    }
  }
  if (others.length > 0) {
    run.notify(`skipped ${counted(others.length, 'file')} without a beam: ${listed(others, 5)}`);
  }
  if (!shard && table.rowCount + failures.length === 0) {
    throw dataError(listed(inputs), 'no beam was found there');
  }
  const parameters = shard
    ? await shardParameters(shard, [files.map(({ path }) => path), taskOptions])
    : {};
  return { table, parameters, failures, isUsable: table.rowCount > 0 || shard !== undefined };
}
