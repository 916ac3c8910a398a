// Opens files and pipes for reading.
import { closeSync, createReadStream, fstatSync, openSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { dataError, SddsBeamError } from '../errors.js';
import { chunksOf, type ByteSource } from '../io/bytes.js';
import { compressionOf } from '../io/compression-kind.js';
import { asPlainText } from '../io/plain-text.js';
import { StreamSource } from '../io/stream-source.js';
import { Lease } from '../kernels/memory.js';
import { LIMITS } from '../limits.js';
import { FileSource } from './file-source.js';
import { attempt, systemError } from './system-error.js';
import { newTempStore } from './temp-store.js';

export interface UnpackOptions {
  /** How many times its size compressed data may expand. 1000, if absent. */
  maxExpansion?: number | undefined;
}

/** Its readers' buffers lie in the kernels' memory, and so are good only until it is closed. */
export async function openInput(path: string, options?: UnpackOptions): Promise<ByteSource> {
  const source = await openUnleased(path, options);
  const [lease, close] = [new Lease(), source.close.bind(source)];
  return Object.assign(source, { lease, close: () => close().finally(() => lease.release()) });
}

/** Opens a file, a pipe or `-`, and takes off compression and text encodings. */
export async function openUnleased(path: string, options?: UnpackOptions): Promise<ByteSource> {
  return unwrap(await openRaw(path), options);
}

/** Takes off compression and text encodings. The source is closed if that fails. */
export async function unwrap(
  raw: ByteSource,
  { maxExpansion = LIMITS.expansionRatio }: UnpackOptions = {},
): Promise<ByteSource> {
  let source = raw;
  try {
    const compression = await compressionOf(raw);
    if (compression) {
      const { decompress } = await import('./codecs.js');
      raw.forwardOnly?.();
      const chunks = decompress(raw, compression, maxExpansion);
      source = new StreamSource(raw.name, chunks, newTempStore(), () => raw.close());
    }
    return Object.assign(await asPlainText(source, newTempStore), { compression });
  } catch (error) {
    await source.close();
    throw error;
  }
}

export async function withInput<T>(
  path: string,
  use: (source: ByteSource) => Promise<T>,
  options?: UnpackOptions,
): Promise<T> {
  const source = await openInput(path, options);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

export async function readWhole(path: string, mostBytes: number): Promise<Uint8Array> {
  return withInput(path, async (source) => {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of chunksOf(source, 1 << 16)) {
      size += chunk.length;
      if (size > mostBytes) {
        throw dataError(path, `it is longer than the limit of ${mostBytes} bytes`);
      }
      parts.push(chunk.slice());
    }
    return Buffer.concat(parts);
  });
}

async function openRaw(path: string): Promise<ByteSource> {
  if (path === '-' || path === '/dev/stdin') return fromStream('standard input', process.stdin);
  if (path.includes('\0')) throw dataError(JSON.stringify(path), 'this is not a file name');
  return attempt(path, 'read', () => {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new SddsBeamError('io', `${path}: this is a folder, not a file`);
    if (!stats.isFile()) return fromStream(path, createReadStream(path));
    const fd = openSync(path, 'r');
    try {
      return new FileSource(path, fd, fstatSync(fd).size);
    } catch (error) {
      closeSync(fd);
      throw error;
    }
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
