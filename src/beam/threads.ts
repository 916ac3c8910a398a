// The worker threads of one run. None starts until it is given work.
import { availableParallelism } from 'node:os';
import type { Tinypool } from 'tinypool';

/** A pass is bound by memory traffic long before a large machine's cores are used up. */
const USUAL_MOST = 4;

export class Threads {
  /** For one pass, the calling thread included. */
  readonly count: number;
  private pool: Promise<Tinypool> | undefined;

  /** `workerFile` exports the functions that `run` names. */
  constructor(
    private readonly workerFile: URL,
    readonly asked?: number,
  ) {
    this.count = asked ?? Math.min(availableParallelism(), USUAL_MOST);
  }

  /** The first call sets the size of the pool. */
  async run<R>(name: string, task: unknown, workers: number): Promise<R> {
    this.pool ??= import('tinypool').then(
      ({ Tinypool }) =>
        new Tinypool({ filename: this.workerFile.href, minThreads: workers, maxThreads: workers }),
    );
    return (await this.pool).run(task, { name }) as Promise<R>;
  }

  /** Settles once the tasks so far are on their way. */
  async started(): Promise<void> {
    await this.pool;
    await new Promise(setImmediate);
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}

export const ONE_THREAD = new Threads(new URL('about:blank'), 1);
