import type { ParticleColumns, Particles } from '../beam/particles.js';
import { copyInto, newValues, type Scalar } from '../sdds/values.js';
import { BEAM_COLUMNS } from '../beam/to-table.js';
import { byName } from '../sdds/model.js';
import { type Job, JobRun } from './job.js';
import { pageParameters, writeJob, type WriteOptions } from './write-job.js';

/** One page of a beam. Its particles can be read, also twice, until the next bunch is asked for. */
export interface Bunch {
  /** As in the SDDS file: `Step`, `pCentral`, `Charge`, `Particles`, `Species`, any scanned fields. */
  parameters: Record<string, Scalar>;
  /** In constant memory. The next batch overwrites the arrays. */
  batches(): AsyncIterable<ParticleColumns>;
  /** All particles at once. */
  columns(): Promise<ParticleColumns>;
}

/** Nothing is read until it is iterated or written. Each time starts afresh. */
export interface BeamStream extends AsyncIterable<Bunch> {
  /** Writes SDDS, and replaces an old file only once the new one is whole. */
  write(path: string, options?: WriteOptions): Promise<{ pages: number; particles: number }>;
}

/** `load` is told which files are about to be written, and may refuse them. */
export function streamOf(load: (outputs: string[]) => Job | Promise<Job>): BeamStream {
  return {
    async *[Symbol.asyncIterator]() {
      const run = new JobRun(await load([]), false);
      for await (const scanned of run.steps()) {
        const { step } = scanned;
        yield bunchOf(pageParameters(run, scanned), step.shape.count, () => step.batches());
      }
    },
    async write(path, options = {}) {
      const job = await load(options.hist === undefined ? [path] : [path, options.hist]);
      const { pages, particles } = await writeJob(job, path, options);
      return { pages, particles };
    },
  };
}

function bunchOf(
  parameters: Bunch['parameters'],
  count: number,
  particles: () => AsyncIterable<Particles>,
): Bunch {
  return {
    parameters,
    async *batches() {
      for await (const batch of particles()) yield batch.columns();
    },
    async columns() {
      const whole = byName(BEAM_COLUMNS, ({ type }) => newValues(type, count));
      let at = 0;
      for await (const batch of particles()) {
        for (const [name, values] of Object.entries(batch.columns()))
          copyInto(whole[name], at, values);
        at += batch.count;
      }
      return whole as ParticleColumns;
    },
  };
}
