// Starts and ends the run behind each call of the library.
import { mapPages, type Pages, requireParticles, type Source } from '../beam/beam.js';
import { Run, type RunSetup } from '../beam/run.js';
import { asMemoryRefusal, listed, once } from '../errors.js';
import type { InputOptions } from '../formats/input-options.js';
import { outputFormat, WRITE_OPTIONS, writeBeam, type WriteOptions } from '../formats/output.js';
import type { WriteSummary } from '../formats/summary.js';
import { type FileName, fileOf } from '../io/file-names.js';
import { Threads } from '../io/threads.js';
import { checkOptions } from '../options/table.js';

export type Execution = Pick<InputOptions, 'notify' | 'threads'>;

/** What writing a beam gives. */
export interface WriteResult {
  pages: number;
  particles: number;
  /** It is there if the option `summary` asks for it. */
  summary?: WriteSummary;
}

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
  const threads = new Threads(asked);
  const run = new Run({ notify: once(notify), threads, target: 'weighted', outputs: [], ...setup });
  run.keep(threads);
  return run;
}

/** Writes the beam of a source. With `keepsInputs`, not even a beam may take the place of one. */
export async function writeSource(
  source: Source,
  output: FileName,
  options: WriteOptions,
  execution: Execution,
  keepsInputs = false,
): Promise<WriteResult> {
  checkOptions(options, WRITE_OPTIONS);
  const path = fileOf(output);
  const format = outputFormat(path, options.to);
  const setup: Partial<RunSetup> = {
    target: format?.holds.weights ? 'weighted' : 'unweighted',
    outputs: [
      { path, replaces: keepsInputs ? undefined : (format?.name ?? 'sdds') },
      ...(options.hist === undefined ? [] : [{ path: fileOf(options.hist) }]),
    ],
    needsRanges: options.hist !== undefined,
    settings: format?.takes,
  };
  const summary = await withRun(execution, setup, async (run) =>
    writeBeam(await particlesOf(source, run), path, options, run),
  );
  return {
    pages: summary.pages,
    particles: summary.particles,
    ...(options.summary && { summary }),
  };
}

/** Refuses spiffe rings, which only `prepare` takes. */
export async function particlesOf(source: Source, run: Run): Promise<Pages> {
  return mapPages(await source(run), requireParticles);
}
