// What a command prints, and where.
import { writeSync } from 'node:fs';
import type { Notify } from '../errors.js';
import { withOutputs } from '../files/output.js';
import { printable } from '../text/utf8.js';
import { Progress } from './progress.js';

/** Results go to standard output; all else goes to standard error. */
export class Terminal {
  isQuiet = false;
  private readonly progress = new Progress(() => !this.isQuiet);

  readonly notify: Notify = (note) => this.tell([`note: ${note}`]);

  tell(lines: readonly string[]): void {
    if (!this.isQuiet) this.say(lines);
  }

  fail(message: string): void {
    this.say([`sdds-beam: ${message}`]);
  }

  /** Control characters in the lines are made visible, so no file can steer the terminal. */
  print(lines: readonly string[], path = '-'): Promise<void> {
    return this.printAll([lines], path);
  }

  printAll(
    parts: AsyncIterable<readonly string[]> | Iterable<readonly string[]>,
    path = '-',
  ): Promise<void> {
    return withOutputs([path], async (output) => {
      let position = 0;
      for await (const lines of parts) {
        const bytes = Buffer.from(textOf(lines));
        this.progress.clear();
        await output.write(bytes, position);
        position += bytes.length;
      }
    });
  }

  say(lines: readonly string[]): void {
    this.progress.clear();
    const bytes = Buffer.from(textOf(lines));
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

function textOf(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** Rows of cells as lines with aligned columns. */
export function aligned(
  rows: readonly string[][],
  isRight: (column: number) => boolean = () => false,
  least?: number[],
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = widthsOfCells(cells, least);
  return cells.map((row) =>
    row
      .map((cell, i) => (isRight(i) ? cell.padStart(widths[i]) : cell.padEnd(widths[i])))
      .join('  ')
      .trimEnd(),
  );
}

export function widthsOfCells(rows: readonly string[][], least: number[] = []): number[] {
  return (rows[0] ?? least).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), least[column] ?? 0),
  );
}
