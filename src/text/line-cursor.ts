// Reads text line by line, without copying it.
import { dataError } from '../errors.js';
import { Cursor } from '../io/cursor.js';
import { LIMITS, mebibytes } from '../limits.js';
import { decodeText } from './utf8.js';

export const LF = 10;

/** A place to come back to. */
export interface Mark {
  position: number;
  line: number;
}

/**
 * A cursor for text. `bytes[at..limit)` holds whole lines, each with its line end, so scanning
 * needs no bounds checks. A last line without an end is given one.
 */
export class LineCursor extends Cursor {
  limit = 0;
  /** The number of the line at `at`, from 1. */
  line = 1;

  get hasLine(): boolean {
    return this.at < this.limit;
  }

  get place(): string {
    return `${this.source.name}, line ${this.line}`;
  }

  mark(): Mark {
    return { position: this.position - Math.max(this.at - this.end, 0), line: this.line };
  }

  restore(mark: Mark): void {
    this.seek(mark.position);
    this.line = mark.line;
    if (this.end === 0) this.limit = 0;
  }

  /** Makes at least one more line available, keeping all from `at`. False at the end of the text. */
  async more(): Promise<boolean> {
    if (this.limit > this.end) return false;
    const known = Math.max(this.limit - this.at, 0);
    for (;;) {
      const before = this.available;
      if (before > LIMITS.lineBytes) {
        throw dataError(
          this.place,
          `a line is longer than the limit of ${mebibytes(LIMITS.lineBytes)}`,
        );
      }
      this.limit = 0;
      // Twice what is held, so that a long line is not scanned over and over.
      const grew = await this.fill(before + 1, 2 * before);
      this.limit = this.end > 0 ? this.bytes.lastIndexOf(LF, this.end - 1) + 1 : 0;
      if (this.limit - this.at > known) return true;
      if (grew) continue;
      if (this.available === known) return false;
      this.bytes[this.end] = LF;
      this.limit = this.end + 1;
      return true;
    }
  }

  /** Moves past spaces, tabs and carriage returns, and returns the byte found there. */
  skipBlanks(): number {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] <= 32 && bytes[at] !== LF && bytes[at] !== 0) at++;
    this.at = at;
    return bytes[at];
  }

  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] !== LF) at++;
    this.at = at + 1;
    this.line++;
  }

  /** The rest of the line, without its end. */
  takeLine(): string {
    const start = this.at;
    this.skipLine();
    const end = this.at > start + 1 && this.bytes[this.at - 2] === 13 ? this.at - 2 : this.at - 1;
    return decodeText(this.bytes, start, end);
  }

  /** Undefined at the end of the text. */
  async readLine(): Promise<string | undefined> {
    return this.hasLine || (await this.more()) ? this.takeLine() : undefined;
  }

  /** The text from `at` to the next blank, for a message. */
  word(): string {
    let end = this.at;
    while (this.bytes[end] > 32 || this.bytes[end] === 0) end++;
    return decodeText(this.bytes, this.at, Math.min(end, this.at + 100));
  }
}
