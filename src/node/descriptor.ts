// Whole reads and writes at a place in a file.
import { readSync, writeSync } from 'node:fs';
import { systemError } from './system-error.js';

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

export function writeFully(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(fd, bytes, done, bytes.length - done, position + done);
  }
}
