// One execution of a pipeline: its notes, its threads, and the files that it reads and writes.
import type { Notify } from '../errors.js';
import { type FileRef, isPipe, requireApart } from '../io/file-names.js';
import { Threads } from '../io/threads.js';

export interface RunSetup {
  notify: Notify;
  threads: Threads;
  /** Whether the sink takes weights, does not, or is a caller's arrays, for which `prepare` makes them equal. */
  target: 'weighted' | 'unweighted' | 'memory';
  /** An output may take the place of an input whose format it `replaces`. */
  outputs: readonly { path: FileRef; replaces?: string | undefined }[];
  /** The sink will ask for the extremes, so a stage that measures anyway should take them too. */
  needsRanges?: boolean;
  /** The settings, such as `frequency`, that the output's format uses. */
  settings?: readonly string[] | undefined;
}

/** For a beam whose format is not known yet. */
export const ANY_FORMAT = '*';

interface Closable {
  close(): Promise<void>;
}

export class Run implements RunSetup {
  readonly notify: Notify;
  readonly threads: Threads;
  readonly target: RunSetup['target'];
  readonly outputs: RunSetup['outputs'];
  readonly needsRanges: boolean;
  /** The settings that the format of the output or of an input uses. */
  readonly settingsInUse: Set<string>;
  private readonly held = new Set<Closable>();
  /** The file that was last let go. It is likely to be wanted again. */
  private idle: Closable | undefined;

  constructor({ notify, threads, target, outputs, needsRanges = false, settings }: RunSetup) {
    this.settingsInUse = new Set(settings);
    this.needsRanges = needsRanges;
    [this.notify, this.threads, this.target, this.outputs] = [notify, threads, target, outputs];
  }

  /** The files that are read, for a message that has no better place to name. */
  readonly inputs = new Set<string>();

  /** Refuses an output that would destroy this file. It gives way only to its own `format`. */
  willRead(path: FileRef, what = 'an input', format?: string): void {
    this.inputs.add(String(path));
    for (const { path: output, replaces } of this.outputs) {
      if (!replaces || (format !== replaces && format !== ANY_FORMAT)) {
        requireApart(output, path, what);
      }
    }
  }

  /** Opens a file for as long as any loop reads it, so a long list is never open at once. A pipe stays open. */
  hold<F extends Closable>(
    path: FileRef,
    open: () => Promise<F>,
  ): { acquire(): Promise<F>; release(): Promise<void> } {
    let file: F | undefined;
    let users = 0;
    const entry = {
      close: async (): Promise<void> => {
        const old = file;
        file = undefined;
        this.held.delete(entry);
        await old?.close();
      },
    };
    return {
      acquire: async () => {
        if (this.idle === entry) this.idle = undefined;
        file ??= await open();
        users++;
        this.held.add(entry);
        return file;
      },
      release: async () => {
        if (--users > 0 || isPipe(path)) return;
        await this.idle?.close();
        this.idle = entry;
      },
    };
  }

  /** Closes this at the end of the run. */
  keep<F extends Closable>(thing: F): F {
    this.held.add(thing);
    return thing;
  }

  async close(): Promise<void> {
    for (const entry of this.held) await entry.close();
  }
}
