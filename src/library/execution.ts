// Starts and ends the run behind each call of the library.
import { mapPages, type Pages, requireParticles, type Source, type Stage } from '../beam/beam.js';
import { Run, type RunSetup } from '../beam/run.js';
import { Threads } from '../beam/threads.js';
import { asMemoryRefusal, listed, once, requireKnownOptions, requireWhole } from '../errors.js';
import { pathOf } from '../files/paths.js';
import { LIMITS } from '../limits.js';
import { outputFormat, writeBeam, type WriteOptions, type Written } from '../sinks/file.js';
import type { InputOptions } from '../sources/file.js';

export type FileName = string | URL;
export type Execution = Pick<InputOptions, 'notify' | 'threads'>;

/** Both the library and the bundled command have this file's worker beside them. */
const WORKER_FILE = new URL('./worker.js', import.meta.url);

export async function withRun<T>(
  execution: Execution,
  setup: Partial<RunSetup>,
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const run = startRun(execution, setup);
  try {
    return await use(run);
  } catch (error) {
    throw asMemoryRefusal(
      error,
      run.inputs.size > 0 ? listed(run.inputs, 3) : 'the size that the options ask for',
    );
  } finally {
    await run.close();
  }
}

export function startRun({ notify, threads: asked }: Execution, setup: Partial<RunSetup>): Run {
  const threads = new Threads(
    WORKER_FILE,
    asked === undefined
      ? undefined
      : requireWhole('the number of threads', asked, 1, LIMITS.threads),
  );
  const run = new Run({ notify: once(notify), threads, target: 'weighted', outputs: [], ...setup });
  run.keep(threads);
  return run;
}

export function pathsOf(inputs: FileName | readonly FileName[]): string[] {
  return [inputs].flat().map(pathOf);
}

/** Writes the beam of a source. With `keepsInputs`, not even a beam may take the place of one. */
export async function writeSource(
  source: Source,
  output: FileName,
  given: BeamWriteOptions,
  execution: Execution,
  keepsInputs = false,
): Promise<Written> {
  requireKnownOptions(given, ['to', 'hist', 'bins', 'seed']);
  const [path, hist] = [pathOf(output), given.hist === undefined ? undefined : pathOf(given.hist)];
  const format = outputFormat(path, given.to);
  const target = format?.holds.weights ? 'weighted' : 'unweighted';
  const outputs = [
    { path, replaces: keepsInputs ? undefined : (format?.name ?? 'sdds') },
    ...(hist === undefined ? [] : [{ path: hist }]),
  ];
  return withRun(execution, { target, outputs, needsRanges: hist !== undefined }, async (run) =>
    writeBeam(await particlesOf(source, run), path, { ...given, hist }, run),
  );
}

export type BeamWriteOptions = Omit<WriteOptions, 'hist'> & { hist?: FileName | undefined };

/** Refuses spiffe rings, which only `prepare` takes. */
export async function particlesOf(source: Source, run: Run): Promise<Pages> {
  return mapPages(await source(run), requireParticles);
}

export function through(source: Source, ...stages: Stage[]): Source {
  return async (run) => {
    let pages = await particlesOf(source, run);
    for (const stage of stages) pages = await stage(pages, run);
    return pages;
  };
}
