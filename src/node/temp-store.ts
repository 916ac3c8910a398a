// Scratch space for what does not fit in memory.
import { closeSync, openSync } from 'node:fs';
import { tmpdir } from 'node:os';
import type { NewStore, Store } from '../io/bytes.js';
import { yieldIfBusy } from '../io/host.js';
import { MemoryStore } from '../io/memory-store.js';
import { readFully, writeFully } from './descriptor.js';
import { systemError } from './system-error.js';
import { removeTempFile, reserveTempPath } from './temp-files.js';

const MEMORY_BYTES = 1 << 22;

export function newTempStore(): Store {
  return new TempStore();
}

/** Memory at first, then a file that has no name and so cannot be left behind. */
class TempStore implements Store {
  readonly name = 'a temporary file';
  readonly seekable = true;
  readonly newStore: NewStore = newTempStore;
  size = 0;
  private memory = new MemoryStore(this.name);
  private fd: number | undefined;

  async read(into: Uint8Array, position: number): Promise<number> {
    await yieldIfBusy();
    return this.readSync(into, position);
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    this.writeSync(bytes, position);
  }

  readSync(into: Uint8Array, position: number): number {
    if (this.fd === undefined) return this.memory.readSync(into, position);
    return readFully(this.name, this.fd, into, position, this.size);
  }

  writeSync(bytes: Uint8Array, position: number): void {
    this.size = Math.max(this.size, position + bytes.length);
    if (this.size <= MEMORY_BYTES) return this.memory.writeSync(bytes, position);
    try {
      this.fd ??= this.spill();
      writeFully(this.fd, bytes, position);
    } catch (error) {
      throw systemError(tmpdir(), 'write a temporary file (TMPDIR chooses the folder)', error);
    }
  }

  close(): Promise<void> {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    return Promise.resolve();
  }

  private spill(): number {
    const path = reserveTempPath();
    try {
      this.fd = openSync(path, 'wx+', 0o600);
    } finally {
      removeTempFile(path);
    }
    writeFully(this.fd, this.memory.bytes, 0);
    this.memory = new MemoryStore(this.name);
    return this.fd;
  }
}
