// Statistics of many files, on one thread or on several.
import { availableParallelism } from 'node:os';
import { Run } from '../beam/run.js';
import { ONE_THREAD, type Threads } from '../beam/threads.js';
import {
  counted,
  dataError,
  listed,
  once,
  requireKnownOptions,
  requireWhole,
  SddsBeamError,
  usageError,
  type ErrorCode,
  type Notify,
} from '../errors.js';
import { reportActivity } from '../files/activity.js';
import { findFiles, isOtherKind } from '../files/find-files.js';
import { isPipe, sameFile, statOf } from '../files/paths.js';
import type { ColumnDefinition } from '../sdds/model.js';
import {
  analyse,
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
import {
  rowsOf,
  summaryOf,
  wholeBlock,
  type StatsBlock,
  type StatsTable,
} from '../sinks/statistics/table.js';
import {
  checkInputOptions,
  fileSource,
  INPUT_OPTION_NAMES,
  type InputOptions,
} from '../sources/file.js';
import { particlesOf, pathsOf, withRun, type FileName } from './execution.js';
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

type Plane = 'x' | 'y';
type Axis = Plane | `${Plane}p` | 't' | 'delta';
type UsualName =
  | 'Page'
  | 'Bunch'
  | 'Particles'
  | 'Q'
  | 'pAverage'
  | 'Eaverage'
  | 'Ekinetic'
  | 'SE'
  | 'Sz'
  | 'el'
  | 'chirp'
  | `${'C' | 'S'}${Axis}`
  | `${'e' | 'en' | 'ec' | 'ecn' | 'beta' | 'betac' | 'alpha' | 'alphac' | 'eta'}${Plane}`
  | `eta${Plane}p`
  | `${'e' | 'en'}${1 | 2}`
  | `s1${1 | 2 | 3 | 4 | 5 | 6}`
  | `s2${2 | 3 | 4 | 5 | 6}`
  | `s3${3 | 4 | 5 | 6}`
  | `s4${4 | 5 | 6}`
  | 's55'
  | 's56'
  | 's66';
type OptionalName =
  | 'Slice'
  | 'tSlice'
  | 'Current'
  | `Bmag${Plane}`
  | `D${'t' | 'delta'}${50 | 80 | 90 | 95}`
  | 'Dt90Shortest'
  | 'Ipeak'
  | 'FWHMt'
  | `enp${Plane}`
  | `en${Plane}Core`;

/** The statistics by name, and the parameters of the page. */
export type StatisticsRow = Record<UsualName, number> &
  Partial<Record<OptionalName, number>> &
  Record<'File' | 'Species', string> &
  Partial<Record<string, number | string>>;

export interface Gathered {
  /** Before any summary. Good until the run ends. */
  table: StatsTable;
  /** For the page of an SDDS file. */
  parameters: Record<string, string>;
  failures: string[];
  /** False if every file failed. */
  isUsable: boolean;
}

/** Plain data. */
export interface FileTask {
  path: string;
  options: Omit<StatsOptions, 'notify'>;
}

interface FileResult {
  blocks: StatsBlock[];
  notes: string[];
  failure?: { code: ErrorCode; message: string };
}

/** With less than this to read, starting threads costs more than it saves. */
const [BYTES_FOR_THREADS, FILES_FOR_THREADS] = [256 * 2 ** 20, 500];
/** For each thread, so many files are under way before their rows are wanted. */
const FILES_AHEAD = 8;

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
      else failures.push(error.message);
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

/** Gives the blocks of each task, which must be asked for in order. */
function scheduled(
  tasks: FileTask[],
  jobs: number | undefined,
  run: Run,
): (index: number) => AsyncIterable<StatsBlock> {
  const bytes = tasks.reduce((sum, { path }) => sum + (statOf(path)?.size ?? 0), 0);
  const isWorthThreads = bytes > BYTES_FOR_THREADS || tasks.length > FILES_FOR_THREADS;
  const workers = Math.min(
    jobs ?? run.threads.asked ?? (isWorthThreads ? availableParallelism() : 1),
    tasks.length,
  );
  if (workers <= 1) {
    return (index) => blocksOfFile(tasks[index], run.notify, jobs === 1 ? ONE_THREAD : run.threads);
  }
  const results: Promise<FileResult>[] = [];
  return async function* (index) {
    for (const task of tasks.slice(index + results.length, index + FILES_AHEAD * workers)) {
      // Standard input belongs to this thread.
      const result = isPipe(task.path)
        ? analyseFile(task)
        : run.threads.run<FileResult>('analyseFile', task, workers);
      result.catch(() => {});
      results.push(result);
    }
    const { blocks, notes, failure } = await results.shift()!;
    notes.forEach(run.notify);
    if (failure) throw new SddsBeamError(failure.code, failure.message);
    yield* blocks;
  };
}

async function* blocksOfFile(
  { path, options }: FileTask,
  notify: Notify,
  threads: Threads,
): AsyncGenerator<StatsBlock> {
  const run = new Run({ notify, threads, target: 'memory', outputs: [] });
  try {
    yield* analyse(
      await particlesOf(fileSource(path, { ...options, allowsMissing: true }), run),
      path,
      options,
      notify,
    );
  } finally {
    await run.close();
  }
}

/** For a worker thread. */
export async function analyseFile(task: FileTask): Promise<FileResult> {
  const result: FileResult = { blocks: [], notes: [] };
  try {
    for await (const block of blocksOfFile(
      task,
      once((note) => result.notes.push(note)),
      ONE_THREAD,
    )) {
      result.blocks.push(block);
    }
  } catch (error) {
    if (!(error instanceof SddsBeamError)) throw error;
    result.failure = { code: error.code, message: error.message };
  }
  return result;
}
