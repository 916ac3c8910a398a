import { availableParallelism } from 'node:os';
import { type AnalysisOptions, checkAnalysisOptions } from '../analysis/analyse.js';
import { joinTables, type StatsTable, summaryOf } from '../analysis/stats-table.js';
import { counted, dataError, listed, usageError } from '../errors.js';
import { report } from '../files/activity.js';
import { statOf } from '../files/paths.js';
import { findFiles } from './find-files.js';
import { checkInputOptions, type InputOptions } from './open-beam.js';
import { mergeTables, parseShard, shardParameters, withInputIndex } from './shards.js';
import analyseFile, { type FileResult, type FileTask } from './stats-worker.js';

export interface StatsOptions extends AnalysisOptions, InputOptions {
  /** In place of the rows: their mean, standard deviation, minimum, median and maximum. */
  summary?: boolean;
  /** Worker threads. Without it, one per core if there is enough to read. */
  jobs?: number;
  /** `K/N`: only every N-th file, from the K-th on. */
  shard?: string;
  /** The inputs are SDDS tables that were written before, such as shards. */
  merge?: boolean;
}

export interface StatsRun {
  table: StatsTable;
  /** For the page of an SDDS file. */
  parameters: Record<string, string>;
  /** One message for each file that could not be read. */
  failures: string[];
  /** False if every file failed. */
  isUsable: boolean;
}

/** With less than this to read, starting threads costs more than it saves. */
const [BYTES_FOR_THREADS, FILES_FOR_THREADS] = [256 * 2 ** 20, 500];

/** A bad file does not stop the rest. `output` is left out of folders and globs. */
export async function gatherStatistics(
  inputs: readonly string[],
  options: StatsOptions,
  output?: string,
): Promise<StatsRun> {
  const {
    summary,
    jobs,
    shard: share,
    merge,
    notify,
    per,
    slices,
    widths,
    from,
    species,
    pages,
    p_central,
    charge,
  } = options;
  checkAnalysisOptions(options);
  await checkInputOptions(options);
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1)) {
    throw usageError(`jobs must be a whole number from 1, not ${jobs}`);
  }
  if (share !== undefined && (summary || merge)) {
    throw usageError(
      'a shard takes neither a summary nor a merge; ask for the summary when merging',
    );
  }
  const shard = share === undefined ? undefined : parseShard(share);
  const files = await findFiles(inputs, output);
  const finished = (table: StatsTable): Promise<StatsTable> | StatsTable =>
    summary ? summaryOf(table) : table;
  if (merge) {
    return {
      table: await finished(await mergeTables(files.map(({ path }) => path))),
      parameters: {},
      failures: [],
      isUsable: true,
    };
  }

  const taskOptions = { per, slices, widths, from, species, pages, p_central, charge };
  const indices = [...files.keys()].filter(
    (index) => !shard || index % shard.count === shard.number - 1,
  );
  const results = await runTasks(
    indices.map((index) => ({ file: files[index], options: taskOptions })),
    jobs,
  );
  for (const { notes } of results) notes.forEach((note) => notify?.(note));
  const others = indices
    .filter((_, i) => !results[i].table && !results[i].failure)
    .map((index) => files[index].path);
  if (others.length > 0) {
    notify?.(`skipped ${counted(others.length, 'file')} without a beam: ${listed(others, 5)}`);
  }
  const tables = results.flatMap(({ table }, i) =>
    !table ? [] : shard ? withInputIndex(table, indices[i]) : table,
  );
  const failures = results.flatMap(({ failure }) => failure ?? []);
  if (!shard && tables.length + failures.length === 0) {
    throw dataError(listed(inputs), 'no beam was found there');
  }
  return {
    table: await finished(joinTables(tables)),
    parameters: shard
      ? await shardParameters(shard, [files.map(({ path }) => path), taskOptions])
      : {},
    failures,
    isUsable: tables.length > 0 || shard !== undefined,
  };
}

async function runTasks(tasks: FileTask[], jobs: number | undefined): Promise<FileResult[]> {
  const bytes = tasks.reduce((sum, { file }) => sum + (statOf(file.path)?.size ?? 0), 0);
  const isWorthThreads = bytes > BYTES_FOR_THREADS || tasks.length > FILES_FOR_THREADS;
  const threads = Math.min(jobs ?? (isWorthThreads ? availableParallelism() : 1), tasks.length);
  let done = 0;
  const counting = (result: FileResult): FileResult => {
    if (tasks.length > 1) {
      report({ action: 'analysing', name: 'files', done: ++done, total: tasks.length });
    }
    return result;
  };
  if (threads <= 1) {
    const results = [];
    for (const task of tasks) results.push(counting(await analyseFile(task)));
    return results;
  }
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: new URL('./stats-worker.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
  });
  try {
    // Standard input belongs to this thread.
    const run = (task: FileTask): Promise<FileResult> =>
      task.file.path === '-' ? analyseFile(task) : (pool.run(task) as Promise<FileResult>);
    return await Promise.all(tasks.map(async (task) => counting(await run(task))));
  } finally {
    await pool.destroy();
  }
}
