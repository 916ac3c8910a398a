import { closeSync, readSync } from 'node:fs';
import type { ByteSource } from '../io/bytes.js';
import { report, yieldIfBusy } from './activity.js';
import { systemError } from './system-error.js';

/** A regular file. Blocking reads measure faster than reads on the thread pool. */
export class FileSource implements ByteSource {
  private open = true;

  constructor(
    readonly name: string,
    private readonly fd: number,
    readonly size: number,
  ) {}

  async read(into: Uint8Array, position: number): Promise<number> {
    await yieldIfBusy();
    if (!this.open) throw new Error(`${this.name} has been closed`);
    const count = readFully(this.name, this.fd, into, position, this.size);
    report({ action: 'reading', name: this.name, done: position + count, total: this.size });
    return count;
  }

  close(): Promise<void> {
    if (this.open) closeSync(this.fd);
    this.open = false;
    return Promise.resolve();
  }
}

/** Reads nothing past `size`, so that two passes agree on a file that is still growing. */
export function readFully(
  name: string,
  fd: number,
  into: Uint8Array,
  position: number,
  size: number,
): number {
  const wanted = Math.min(into.length, size - position);
  let filled = 0;
  try {
    while (filled < wanted) {
      const count = readSync(fd, into, filled, wanted - filled, position + filled);
      if (count === 0) break;
      filled += count;
    }
  } catch (error) {
    throw systemError(name, 'read', error);
  }
  return filled;
}
