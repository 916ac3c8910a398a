// Sources and sinks of bytes.
import type { Lease } from '../wasm/memory.js';
import type { SharedFile } from './host.js';

/** Bytes that can be reached without waiting, which the HDF5 library needs. */
export interface DirectFile {
  readonly size: number;
  readSync(into: Uint8Array, position: number): number;
  writeSync?(bytes: Uint8Array, position: number): void;
}

/** Bytes that can be read from any position, whatever holds them. */
export interface ByteSource {
  readonly direct?: DirectFile | undefined;
  readonly name: string;
  /** Unknown for a pipe or a compressed file until its end has been reached. */
  readonly size: number | undefined;
  /** It is set for a plain file, which other threads can read too. */
  readonly shared?: SharedFile;
  /** What the bytes were unpacked from. Its checksum is met only at the very end. */
  readonly compression?: string;
  /** If given, readers take their buffers from it, and those are good until the source is closed. */
  readonly lease?: Lease;
  /** Fills `into`, short only where the bytes end, and returns how many it read. */
  read(into: Uint8Array, position: number): Promise<number>;
  /** A promise never to go back, which spares a pipe or a compressed file its spool. */
  forwardOnly?(): void;
  close(): Promise<void>;
}

export interface ByteSink {
  readonly direct?: DirectFile | undefined;
  readonly name: string;
  /** If false, each write must start where the one before it ended. */
  readonly seekable: boolean;
  /** The caller leaves `bytes` alone until the promise settles. */
  write(bytes: Uint8Array, position: number): Promise<void>;
  /** Room for what cannot be written yet. */
  readonly newStore: NewStore;
  /** If given, writers take their buffers from it. */
  readonly lease?: Lease;
}

/** Scratch space that is written, read back and thrown away. */
export interface Store extends ByteSource, ByteSink, DirectFile {
  readonly size: number;
}

export type NewStore = () => Store;

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The first bytes of a source, for telling its kind. */
export async function peek(source: ByteSource, count: number): Promise<Uint8Array> {
  const head = new Uint8Array(count);
  return head.subarray(0, await source.read(head, 0));
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}

/** Yields a source from `start` on, in one reused buffer. */
export async function* chunksOf(
  source: ByteSource,
  chunkBytes: number,
  start = 0,
): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(chunkBytes);
  for (let position = start; ;) {
    const count = await source.read(buffer, position);
    if (count === 0) return;
    position += count;
    yield buffer.subarray(0, count);
  }
}

export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

export function viewOf(values: ArrayBufferView): DataView {
  return new DataView(values.buffer, values.byteOffset, values.byteLength);
}

/** 64-bit integers as pairs of words, low word first, so that loops need no BigInt. */
export function wordsOf(values: BigInt64Array | BigUint64Array): Uint32Array {
  return new Uint32Array(values.buffer, values.byteOffset, values.length * 2);
}

/** The typed arrays, by NumPy's code for their kind and their bytes. */
export const ARRAY_TYPES = {
  f8: Float64Array,
  f4: Float32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  i4: Int32Array,
  u4: Uint32Array,
  i2: Int16Array,
  u2: Uint16Array,
  i1: Int8Array,
  u1: Uint8Array,
};
