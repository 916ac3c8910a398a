// The worker threads of one run. None starts until it is given work.
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';

/** A pass is bound by memory traffic long before a large machine's cores are used up. */
const USUAL_MOST = 4;

interface Waiting {
  message: { name: string; task: unknown };
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Not a library's pool: a pass is over in a fifth of a second, and one took a third of that to start. */
export class Threads {
  /** For one pass, the calling thread included. */
  readonly count: number;
  /** Each with the task that it is busy with. */
  private readonly workers = new Map<Worker, Waiting | undefined>();
  private readonly queue: Waiting[] = [];

  /** `workerFile` answers each message with `{ result }` or `{ error }`. */
  constructor(
    private readonly workerFile: URL,
    readonly asked?: number,
  ) {
    this.count = asked ?? Math.min(availableParallelism(), USUAL_MOST);
  }

  /** Runs a task on one of up to `most` workers. It is on its way when this returns. */
  run<R>(name: string, task: unknown, most: number): Promise<R> {
    return new Promise((resolve, reject) => {
      this.queue.push({ message: { name, task }, resolve, reject });
      this.start(most);
      for (const [worker, busy] of this.workers) if (!busy) this.feed(worker);
    });
  }

  /** Lets the workers start while this thread does something else. */
  start(count: number): void {
    while (this.workers.size < count) {
      const worker = new (process.getBuiltinModule('node:worker_threads').Worker)(this.workerFile, {
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 8, codeRangeSizeMb: 32 },
      });
      worker.on('message', (answer: { result: unknown } | { error: unknown }) => {
        const waiting = this.workers.get(worker);
        this.feed(worker);
        if ('error' in answer) waiting?.reject(answer.error);
        else waiting?.resolve(answer.result);
      });
      worker.on('error', (error) => {
        for (const waiting of [this.workers.get(worker), ...this.queue.splice(0)]) {
          waiting?.reject(error);
        }
        this.workers.delete(worker);
      });
      this.workers.set(worker, undefined);
      worker.unref();
    }
  }

  close(): Promise<void> {
    // An idle worker holds nothing, so there is no need to wait for its end.
    for (const worker of this.workers.keys()) {
      void worker.terminate();
      worker.unref();
    }
    this.queue.length = 0;
    this.workers.clear();
    return Promise.resolve();
  }

  private feed(worker: Worker): void {
    const next = this.queue.shift();
    if (this.workers.has(worker)) this.workers.set(worker, next);
    if (!next) return worker.unref();
    worker.ref();
    worker.postMessage(next.message);
  }
}

export const ONE_THREAD = new Threads(new URL('about:blank'), 1);
