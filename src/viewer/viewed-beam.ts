// A beam on show: its file, and the worker that holds one of its pages.
import type { PageFacts, ViewAxis, ViewRequest, ViewResult } from '../api/front-end.js';
import { embedded } from './dom.js';
import { showProgress } from './messages.js';
import type { Answer, Job, Tasks, Typed } from './worker.js';

const script = new Response(
  new Blob([embedded('worker')]).stream().pipeThrough(new DecompressionStream('gzip')),
)
  .blob()
  .then((code) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' })));

/** A worker that has started before it is needed. */
let spare = newWorker();

async function newWorker(): Promise<Worker> {
  return new Worker(await script);
}

export class ViewedBeam {
  facts!: PageFacts;
  page = 1;
  bunch: number | undefined;
  readonly notes = new Set<string>();
  private readonly worker = spare;
  /** The worker does one task at a time. */
  private latest: Promise<unknown> = Promise.resolve();
  /** The last result of the whole, and that of a selection. */
  private readonly results = new Map<boolean, [request: string, ViewResult]>();
  private readonly closed = new AbortController();

  constructor(
    readonly file: File,
    readonly options: Typed,
  ) {
    spare = newWorker();
  }

  async open(): Promise<void> {
    this.facts = await this.ask('open', this.file, this.options, 1);
  }

  /** A second beam may have fewer pages and other bunches, and then shows what comes closest. */
  async show(wantedPage: number, wantedBunch: number | undefined): Promise<void> {
    const page = Math.min(wantedPage, this.facts.pageCount);
    if (page !== this.page) {
      this.facts = await this.ask('open', this.file, this.options, page, this.facts.pageCount);
      [this.page, this.bunch] = [page, undefined];
      this.results.clear();
    }
    const bunch = this.facts.bunches.find((own) => own === wantedBunch);
    if (bunch === this.bunch) return;
    await this.ask('showBunch', bunch);
    this.bunch = bunch;
    this.results.clear();
  }

  axes(names: string[]): Promise<ViewAxis[]> {
    return this.ask('axes', names);
  }

  async measure(request: ViewRequest): Promise<ViewResult> {
    const [isWhole, text] = [request.where === undefined, JSON.stringify(request)];
    const known = this.results.get(isWhole);
    const result = known?.[0] === text ? known[1] : await this.ask('measure', request);
    this.results.set(isWhole, [text, result]);
    return result;
  }

  async save(job: Job): Promise<{ content: Blob; notes: string[] }> {
    const before = new Set(this.notes);
    const content = await this.ask('save', job);
    const notes = [...this.notes].filter((note) => !before.has(note) && this.notes.delete(note));
    return { content, notes };
  }

  /** Frees its memory, and fails any task with an `AbortError`. */
  close(): void {
    this.closed.abort();
    void this.worker.then((worker) => worker.terminate());
  }

  private ask<K extends keyof Tasks>(
    name: K,
    ...values: Parameters<Tasks[K]>
  ): ReturnType<Tasks[K]> {
    const { signal } = this.closed;
    const answer = this.latest.then(async () => {
      const worker = await this.worker;
      signal.throwIfAborted();
      return new Promise((resolve, reject) => {
        signal.onabort = () => reject(signal.reason as Error);
        worker.onerror = ({ message }) =>
          reject(new Error(`${this.file.name}: the worker failed: ${message}`));
        worker.onmessage = ({ data }: MessageEvent<Answer>) => {
          if ('note' in data) this.notes.add(data.note);
          else if ('progress' in data) showProgress(data.progress);
          else if ('error' in data) reject(new Error(data.error));
          else resolve(data.result);
        };
        worker.postMessage([name, ...values]);
      });
    });
    this.latest = answer.catch(() => {});
    return answer as ReturnType<Tasks[K]>;
  }
}
