import type { ParticleColumns } from '../beam/particles.js';
import type { Step } from '../beam/step.js';
import { BEAM_COLUMNS } from '../beam/to-table.js';
import { usageError } from '../errors.js';
import { byName } from '../sdds/model.js';
import { copyInto, newValues, type Scalar } from '../sdds/values.js';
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
  /** Every bunch, in memory. */
  collect(): Promise<{ parameters: Bunch['parameters']; columns: ParticleColumns }[]>;
  /** Writes SDDS, and replaces an old file only once the new one is whole. */
  write(path: string, options?: WriteOptions): Promise<{ pages: number; particles: number }>;
}

/** `load` is told which files are about to be written, and may refuse them. */
export function streamOf(load: (outputs: string[]) => Job | Promise<Job>): BeamStream {
  async function* bunches(): AsyncGenerator<Bunch> {
    const run = new JobRun(await load([]), false);
    for await (const scanned of run.steps()) {
      const bunch = new OpenBunch(pageParameters(run, scanned), scanned.step);
      try {
        yield bunch;
      } finally {
        await bunch.close();
      }
    }
  }
  return {
    [Symbol.asyncIterator]: bunches,
    async collect() {
      const all = [];
      for await (const bunch of bunches()) {
        all.push({ parameters: bunch.parameters, columns: await bunch.columns() });
      }
      return all;
    },
    async write(path, options = {}) {
      const job = await load(options.hist === undefined ? [path] : [path, options.hist]);
      const { pages, particles } = await writeJob(job, path, options);
      return { pages, particles };
    },
  };
}

class OpenBunch implements Bunch {
  private whole: Promise<ParticleColumns> | undefined;
  private isOpen = true;

  constructor(
    readonly parameters: Bunch['parameters'],
    private readonly step: Step,
  ) {}

  async *batches(): AsyncGenerator<ParticleColumns> {
    if (!this.isOpen) {
      throw usageError('a bunch can be read only until the loop over the beam moves on');
    }
    for await (const batch of this.step.batches()) yield batch.columns();
  }

  columns(): Promise<ParticleColumns> {
    return (this.whole ??= this.readWhole());
  }

  /** Waits for columns that were asked for, as by `return bunch.columns()` inside the loop. */
  async close(): Promise<void> {
    await this.whole?.catch(() => {});
    this.isOpen = false;
  }

  private async readWhole(): Promise<ParticleColumns> {
    const whole = byName(BEAM_COLUMNS, ({ type }) => newValues(type, this.step.shape.count));
    let at = 0;
    for await (const batch of this.batches()) {
      for (const [name, values] of Object.entries(batch)) copyInto(whole[name], at, values);
      at += batch.x.length;
    }
    return whole as ParticleColumns;
  }
}
