// Opens files, pipes and content for reading, and takes off compression and text encodings.
import { dataError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { Lease } from '../wasm/memory.js';
import { type ByteSource, chunksOf } from './bytes.js';
import { compressionOf } from './compression-kind.js';
import { type FileRef, MemoryFile } from './file-names.js';
import { host } from './host.js';
import { MemoryStore, newMemoryStore } from './memory-store.js';
import { asPlainText } from './plain-text.js';
import { StreamSource } from './stream-source.js';
import { ONE_THREAD, Threads } from './threads.js';
import { contentSource } from './web-content.js';

/** Its readers' buffers lie in the kernels' memory, and so are good only until it is closed. */
export async function openInput(
  file: FileRef,
  maxExpansion?: number,
  threads?: Threads,
): Promise<ByteSource> {
  if (typeof file !== 'string') await makeReplayable(file);
  const source = await openUnleased(file, maxExpansion, threads);
  const [lease, close] = [new Lease(), source.close.bind(source)];
  return Object.assign(source, { lease, close: () => close().finally(() => lease.release()) });
}

export async function openUnleased(
  file: FileRef,
  maxExpansion: number = LIMITS.expansionRatio,
  threads: Threads = ONE_THREAD,
): Promise<ByteSource> {
  const raw =
    typeof file === 'string'
      ? await host.openFile(file)
      : contentSource(file.name, file.content, host.newStore);
  let source = raw;
  try {
    const compression = await compressionOf(raw);
    if (compression) {
      const { decompressed } = await import('./decompress.js');
      // Rare kinds of xz are read again from their start.
      if (compression !== 'xz') raw.forwardOnly?.();
      source = new StreamSource(
        raw.name,
        decompressed(raw, compression, maxExpansion, threads),
        host.newStore(),
        () => raw.close(),
      );
    }
    return Object.assign(await asPlainText(source, host.newStore), { compression });
  } catch (error) {
    await source.close();
    throw error;
  }
}

export async function withInput<T>(
  file: FileRef,
  use: (source: ByteSource) => Promise<T>,
): Promise<T> {
  const source = await openInput(file);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

export function readWhole(file: FileRef, mostBytes: number): Promise<Uint8Array> {
  return withInput(file, (source) => allBytesOf(source, mostBytes));
}

async function allBytesOf(source: ByteSource, mostBytes = Infinity): Promise<Uint8Array> {
  const store = new MemoryStore(source.name);
  for await (const chunk of chunksOf(source, 1 << 16)) {
    store.writeSync(chunk, store.size);
    if (store.size > mostBytes) {
      throw dataError(source.name, `it is longer than the limit of ${mostBytes} bytes`);
    }
  }
  return store.bytes;
}

/** A beam is opened anew for each sink, so a stream is first read into memory. */
async function makeReplayable(file: MemoryFile): Promise<void> {
  const source = contentSource(file.name, file.content, newMemoryStore);
  if (!(source instanceof StreamSource)) return;
  source.forwardOnly();
  file.content = await allBytesOf(source);
}
