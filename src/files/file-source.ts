// A regular file as a source of bytes.
import { closeSync } from 'node:fs';
import type { ByteSource, DirectFile } from '../io/bytes.js';
import { reportActivity, yieldIfBusy } from './activity.js';
import { readFully } from './descriptor.js';

/** A regular file. Blocking reads measure faster than reads on the thread pool. */
export class FileSource implements ByteSource {
  private open = true;

  constructor(
    readonly name: string,
    readonly fd: number,
    readonly size: number,
  ) {}

  get direct(): DirectFile {
    return this;
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    await yieldIfBusy();
    return this.readSync(into, position);
  }

  readSync(into: Uint8Array, position: number): number {
    if (!this.open) throw new Error(`${this.name} has been closed`);
    const count = readFully(this.name, this.fd, into, position, this.size);
    reportActivity({
      action: 'reading',
      name: this.name,
      done: position + count,
      total: this.size,
    });
    return count;
  }

  close(): Promise<void> {
    if (this.open) closeSync(this.fd);
    this.open = false;
    return Promise.resolve();
  }
}
