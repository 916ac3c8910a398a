// The progress bar.
import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import { printable } from '../api/front-end.js';
import { type Activity, watchProgress } from '../index.js';

const [DELAY_MS, INTERVAL_MS] = [1000, 100];

/** When activities go on together, the later one in this list is shown. */
const RANKS: Activity['action'][] = ['writing', 'reading', 'processing', 'drawing', 'analysing'];

/** Shows file traffic on a terminal, once the work has taken a second. */
export class Progress {
  private bar: CliProgress.SingleBar | undefined;
  private due = Date.now() + DELAY_MS;
  private leader = { rank: 0, until: 0 };
  private readonly stopWatching = watchProgress((activity) => this.update(activity));

  constructor(private readonly isWanted: () => boolean) {}

  /** Makes way for other output. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  close(): void {
    this.clear();
    this.stopWatching();
  }

  private update({ action, name, done, total }: Activity): void {
    if (action === 'printing') return this.clear();
    const now = Date.now();
    const rank = RANKS.indexOf(action);
    if (rank < this.leader.rank && now < this.leader.until) return;
    this.leader = { rank, until: action === 'analysing' ? Infinity : now + DELAY_MS };
    if (now < this.due || !this.isWanted() || !process.stderr.isTTY) return;
    this.due = now + INTERVAL_MS;
    const isBytes = action === 'reading' || action === 'writing';
    const amount = isBytes ? `${Math.round(done / 1e6)} MB` : `${done} of ${total}`;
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
