// Opens files and pipes for writing, so that a failure loses nothing.
import type { Notify } from '../errors.js';
import { encodeText, printable } from '../text/utf8.js';
import { Lease } from '../wasm/memory.js';
import type { ByteSink } from './bytes.js';
import { splitCompression } from './compression-kind.js';
import { type FileRef, MemoryFile } from './file-names.js';
import { host } from './host.js';
import { MemoryStore } from './memory-store.js';

/** A destination that keeps its old content until `commit`. */
export interface Output extends ByteSink {
  /** Other threads can write to this descriptor. */
  readonly fd?: number;
  /** If true, control characters would steer a terminal. */
  readonly isTerminal?: boolean;
  /** Refuses at once what would end in a full disk. */
  requireRoom?(bytes: number): void;
  /** Ends the writing. Every fault that is still to come shows here, not in `commit`. */
  finish(): Promise<void>;
  commit(): Promise<void>;
  abort(): Promise<void>;
}

/** A name ending in .gz, .xz or .lzma compresses, and so does a given transform stream. */
export async function openOutput(
  file: FileRef,
  compressor?: object,
  notify?: Notify,
): Promise<Output> {
  const codec = compressor ?? splitCompression(String(file)).compression;
  let output = typeof file === 'string' ? await host.createFile(file, notify) : memoryOutput(file);
  try {
    if (codec) output = await host.compress(output, codec);
  } catch (error) {
    await output.abort();
    throw error;
  }
  const lease = new Lease();
  const release = (): void => lease.release();
  return {
    ...output,
    lease,
    finish: () => output.finish().then(release),
    abort: () => output.abort().finally(release),
  };
}

/** Replaces all the files or, if `write` fails, none of them. */
export async function withOutputs<T>(
  files: FileRef[],
  write: (...outputs: Output[]) => Promise<T>,
  notify?: Notify,
): Promise<T> {
  const outputs: Output[] = [];
  try {
    for (const file of files) outputs.push(await openOutput(file, undefined, notify));
    const result = await write(...outputs);
    for (const output of outputs) await output.finish();
    for (const output of outputs) await output.commit();
    return result;
  } catch (error) {
    for (const output of outputs) await output.abort();
    throw error;
  }
}

export function writeWhole(
  file: FileRef,
  content: Uint8Array | string,
  notify?: Notify,
): Promise<void> {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  return withOutputs([file], (output) => output.write(bytes, 0), notify);
}

/** Writes text for people. Control characters are made visible, so no file can steer a terminal. */
export function writeLines(
  file: FileRef,
  parts: AsyncIterable<readonly string[]> | Iterable<readonly string[]>,
  notify?: Notify,
): Promise<void> {
  const write = async (output: Output): Promise<void> => {
    let position = 0;
    for await (const lines of parts) {
      const bytes = encodeText(lines.map((line) => `${printable(line)}\n`).join(''));
      await output.write(bytes, position);
      position += bytes.length;
    }
  };
  return withOutputs([file], write, notify);
}

function memoryOutput(file: MemoryFile): Output {
  const store = new MemoryStore(file.name);
  return {
    name: file.name,
    seekable: true,
    direct: store,
    newStore: host.newStore,
    write: (bytes, position) => store.write(bytes, position),
    finish: () => Promise.resolve(),
    commit: () => Promise.resolve(void (file.content = store.bytes.slice())),
    abort: () => Promise.resolve(),
  };
}
