// Progress reports, and pauses in long work.
import { channel } from 'node:diagnostics_channel';

export interface Activity {
  action: 'reading' | 'writing' | 'processing' | 'drawing' | 'analysing';
  name: string;
  /** Bytes so far, or the things that `name` names. */
  done: number;
  total?: number;
}

/** File traffic is published here, so that progress needs no callback in every stage. */
export const activity = channel('sdds-beam:activity');

export function reportActivity(event: Activity): void {
  if (activity.hasSubscribers) activity.publish(event);
}

const LONGEST_TURN_MS = 20;
let lastTurn = Date.now();

/** Lets signals and timers run between blocking calls. */
export async function yieldIfBusy(): Promise<void> {
  if (Date.now() - lastTurn < LONGEST_TURN_MS) return;
  await new Promise(setImmediate);
  lastTurn = Date.now();
}
