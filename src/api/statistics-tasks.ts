// Takes the statistics of each file of a batch, on this thread or on workers.
import { withSibling } from '../analysis/statistics/campaign.js';
import type { AnalysisOptions } from '../analysis/statistics/options.js';
import { analyse } from '../analysis/statistics/rows.js';
import type { StatsBlock } from '../analysis/statistics/table.js';
import { Run } from '../beam/run.js';
import { asMemoryRefusal, type ErrorCode, type Notify, once, SddsBeamError } from '../errors.js';
import type { InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import { type FileRef, isPipe, statOf } from '../io/file-names.js';
import { host } from '../io/host.js';
import { ONE_THREAD, Threads } from '../io/threads.js';
import { particlesOf } from './execution.js';

/** Plain data. */
export interface FileTask {
  path: FileRef;
  options: AnalysisOptions & Omit<InputOptions, 'notify'>;
  sibling: string | undefined;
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

/** Gives the blocks of each task, which must be asked for in order. */
export function scheduled(
  tasks: FileTask[],
  jobs: number | undefined,
  run: Run,
): (index: number) => AsyncIterable<StatsBlock> {
  const bytes = tasks.reduce((sum, { path }) => sum + (statOf(path)?.size ?? 0), 0);
  const isWorthThreads = bytes > BYTES_FOR_THREADS || tasks.length > FILES_FOR_THREADS;
  const workers = Math.min(
    jobs ?? run.threads.asked ?? (isWorthThreads ? (host.threads?.cores() ?? 1) : 1),
    tasks.length,
  );
  if (workers <= 1 || !host.threads) {
    return (index) => blocksOfFile(tasks[index], run.notify, jobs === 1 ? ONE_THREAD : run.threads);
  }
  const results: Promise<FileResult>[] = [];
  return async function* (index) {
    for (const task of tasks.slice(index + results.length, index + FILES_AHEAD * workers)) {
      // Standard input and files in memory belong to this thread.
      const result =
        isPipe(task.path) || typeof task.path !== 'string'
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
  { path, options, sibling }: FileTask,
  notify: Notify,
  threads: Threads,
): AsyncGenerator<StatsBlock> {
  const run = new Run({ notify, threads, target: 'weighted', outputs: [] });
  try {
    const pages = await particlesOf(fileSource(path, { ...options, allowsMissing: true }), run);
    yield* analyse(
      sibling ? withSibling(pages, sibling, notify) : pages,
      String(path),
      options,
      notify,
    );
  } catch (error) {
    throw asMemoryRefusal(error, String(path));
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
