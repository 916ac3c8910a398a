// What a command prints, and where.
import { writeSync } from 'node:fs';
import { printable, withFlags, writeLines } from '../api/front-end.js';
import { Progress } from './progress.js';

/** Results go to standard output; all else goes to standard error. */
export class Terminal {
  isQuiet = false;
  private readonly progress = new Progress(() => !this.isQuiet);

  /** The indented lines of a note are input for another code. */
  readonly notify = (note: string): void =>
    this.tell(`note: ${withFlags(note)}`.split(/\n(?= {2})/));

  tell(lines: readonly string[]): void {
    if (!this.isQuiet) this.say(lines);
  }

  fail(message: string): void {
    this.say([`sdds-beam: ${withFlags(message)}`]);
  }

  print(lines: readonly string[]): Promise<void> {
    return writeLines('-', [lines]);
  }

  /** Control characters in the lines are made visible, so no file can steer the terminal. */
  say(lines: readonly string[]): void {
    this.progress.clear();
    const bytes = Buffer.from(lines.map((line) => `${printable(line)}\n`).join(''));
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(2, bytes, done);
      } catch (error) {
        // With standard error gone, there is nobody to tell.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      }
    }
  }

  close(): void {
    this.progress.close();
  }
}
