// Bytes in memory, as a source and a sink.
import type { DirectFile, NewStore, Store } from './bytes.js';

/** Bytes in memory, as a source, a sink or both. */
export class MemoryStore implements Store {
  readonly seekable = true;
  readonly newStore: NewStore = newMemoryStore;
  size: number;

  constructor(
    readonly name: string,
    private buffer: Uint8Array = new Uint8Array(0),
  ) {
    this.size = buffer.length;
  }

  get bytes(): Uint8Array {
    return this.buffer.subarray(0, this.size);
  }

  get direct(): DirectFile {
    return this;
  }

  read(into: Uint8Array, position: number): Promise<number> {
    return Promise.resolve(this.readSync(into, position));
  }

  write(bytes: Uint8Array, position: number): Promise<void> {
    return Promise.resolve(this.writeSync(bytes, position));
  }

  readSync(into: Uint8Array, position: number): number {
    const part = this.buffer.subarray(position, Math.min(position + into.length, this.size));
    into.set(part);
    return part.length;
  }

  writeSync(bytes: Uint8Array, position: number): void {
    const end = position + bytes.length;
    if (end > this.buffer.length) {
      const larger = new Uint8Array(Math.max(end, 2 * this.buffer.length));
      larger.set(this.bytes);
      this.buffer = larger;
    }
    this.buffer.set(bytes, position);
    this.size = Math.max(this.size, end);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export function newMemoryStore(): Store {
  return new MemoryStore('memory');
}
