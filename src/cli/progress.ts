import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import { type Activity, activity } from '../files/activity.js';
import { printable } from '../text/utf8.js';

const [DELAY_MS, INTERVAL_MS] = [1000, 100];

/** Shows file traffic on a terminal, once the work has taken a second. */
export class Progress {
  private bar: CliProgress.SingleBar | undefined;
  private due = Date.now() + DELAY_MS;
  private isBatch = false;
  private readonly listener = (event: unknown): void => this.update(event as Activity);

  constructor(private readonly isWanted: () => boolean) {
    activity.subscribe(this.listener);
  }

  /** Makes way for other output. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  close(): void {
    this.clear();
    activity.unsubscribe(this.listener);
  }

  private update({ action, name, done, total }: Activity): void {
    this.isBatch ||= action === 'analysing';
    const isMinor = this.isBatch
      ? action !== 'analysing'
      : action === 'writing' && this.bar?.getTotal() !== 0 && Date.now() < this.due + DELAY_MS;
    if (Date.now() < this.due || isMinor || !this.isWanted() || !process.stderr.isTTY) return;
    this.due = Date.now() + INTERVAL_MS;
    const amount = this.isBatch ? `${done} of ${total}` : `${Math.round(done / 1e6)} MB`;
    const text = `${action} ${printable(name)}, ${amount}`;
    if (!this.bar) {
      const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
      const format: CliProgress.GenericFormatter = (
        _,
        { total: whole, progress },
        payload: { text: string },
      ) =>
        (whole > 0 ? `[${'#'.repeat(Math.round(20 * progress)).padEnd(20, '.')}] ` : '') +
        payload.text;
      this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, fps: 20 });
      this.bar.start(total ?? 0, done, { text });
    }
    this.bar.setTotal(total ?? 0);
    this.bar.update(done, { text });
  }
}
