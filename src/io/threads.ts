// The worker threads of one run. None starts until it is given work.
import { host, type WorkerThread } from '../io/host.js';

/** A pass is bound by memory traffic long before a large machine's cores are used up. */
const USUAL_MOST = 4;

/** A worker that has nothing to do for this long ends, since it holds 30 MB. */
const LONGEST_IDLE_MS = 250;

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
  private readonly workers = new Map<WorkerThread, Waiting | undefined>();
  private readonly queue: Waiting[] = [];
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly asked?: number) {
    this.count = !host.threads ? 1 : (asked ?? Math.min(host.threads.cores(), USUAL_MOST));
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
    while (host.threads && this.workers.size < count) {
      const worker: WorkerThread = host.threads.start(
        (answer) => {
          const waiting = this.workers.get(worker);
          this.feed(worker);
          if ('error' in answer) waiting?.reject(answer.error);
          else waiting?.resolve(answer.result);
        },
        (error) => {
          for (const waiting of [this.workers.get(worker), ...this.queue.splice(0)]) {
            waiting?.reject(error);
          }
          this.workers.delete(worker);
        },
      );
      this.workers.set(worker, undefined);
    }
  }

  close(): Promise<void> {
    clearTimeout(this.idleTimer);
    for (const worker of this.workers.keys()) worker.close();
    this.queue.length = 0;
    this.workers.clear();
    return Promise.resolve();
  }

  private feed(worker: WorkerThread): void {
    const next = this.queue.shift();
    if (this.workers.has(worker)) this.workers.set(worker, next);
    worker.setBusy(next !== undefined);
    if (next) worker.post(next.message);
    clearTimeout(this.idleTimer);
    if (this.workers.size > 0 && ![...this.workers.values()].some(Boolean)) {
      this.idleTimer = setTimeout(() => void this.close(), LONGEST_IDLE_MS);
    }
  }
}

export const ONE_THREAD = new Threads(1);
