// A file or a pipe as a source of bytes.
import { closeSync, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { dataError, SddsBeamError } from '../errors.js';
import { reportActivity } from '../io/activity.js';
import type { ByteSource, DirectFile } from '../io/bytes.js';
import { type SharedFile, yieldIfBusy } from '../io/host.js';
import { StreamSource } from '../io/stream-source.js';
import { readFully } from './descriptor.js';
import { attempt, systemError } from './system-error.js';
import { newTempStore } from './temp-store.js';

/** A regular file. Blocking reads measure faster than reads on the thread pool. */
export class FileSource implements ByteSource {
  private open = true;

  constructor(
    readonly name: string,
    readonly fd: number,
    readonly size: number,
  ) {}

  get shared(): SharedFile {
    return { name: this.name, fd: this.fd, size: this.size };
  }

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

export async function openPath(path: string): Promise<ByteSource> {
  if (path === '-' || path === '/dev/stdin') return fromStream('standard input', process.stdin);
  if (path.includes('\0')) throw dataError(JSON.stringify(path), 'this is not a file name');
  return attempt(path, 'read', () => {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new SddsBeamError('io', `${path}: this is a folder, not a file`);
    if (!stats.isFile()) return fromStream(path, createReadStream(path));
    const fd = openSync(path, 'r');
    return new FileSource(path, fd, fstatSync(fd).size);
  });
}

function fromStream(name: string, stream: Readable): ByteSource {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* stream as AsyncIterable<Uint8Array>;
    } catch (error) {
      throw systemError(name, 'read', error);
    }
  }
  return new StreamSource(name, chunks(), newTempStore());
}
