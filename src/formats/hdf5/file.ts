// Opens and writes HDF5 files, through h5wasm.
import { resolve } from 'node:path';
import type { Dataset as Hdf5Dataset, File, Group } from 'h5wasm';
import { dataError } from '../../errors.js';
import { FileSource } from '../../files/file-source.js';
import { withInput } from '../../files/input.js';
import { withOutputs, type Output } from '../../files/output.js';
import { removeTempFile, reserveTempPath } from '../../files/temp-files.js';
import { bytesOf, startsWith, type ByteSink, type ByteSource } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { Probe } from '../format.js';
import { Hdf5List } from './list.js';
import { childOf, guarded, isGroup, translated } from './nodes.js';
import { Windows } from './windows.js';

export type Hdf5Group = Group;
export type Hdf5Node = Group | Hdf5Dataset;

const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const LARGEST_USER_BLOCK = 1 << 20;
/** Rows in a chunk of a dataset that we write. */
const CHUNK_ROWS = 8 * BATCH_ROWS;

/** The signature may follow a user block of 512, 1024, ... bytes. */
export async function isHdf5(source: ByteSource): Promise<boolean> {
  const bytes = new Uint8Array(SIGNATURE.length);
  for (let at = 0; at <= LARGEST_USER_BLOCK; at = 2 * at || 512) {
    if ((await source.read(bytes, at)) === bytes.length && startsWith(bytes, SIGNATURE)) {
      return true;
    }
  }
  return false;
}

export class Hdf5File {
  constructor(
    readonly name: string,
    readonly root: File,
    private readonly windows: Windows,
  ) {}

  /** Lists of one length, which must all be there. */
  lists(group: Hdf5Group, names: readonly string[]): Hdf5List[] {
    let length: number | undefined;
    return names.map((name) => {
      const list = this.optionalList(group, name, length);
      if (!list) throw dataError(this.name, `${group.path} has no dataset ${name}`);
      length = list.length;
      return list;
    });
  }

  optionalList(group: Hdf5Group, name: string, length?: number): Hdf5List | undefined {
    const node = childOf(group, name);
    return node && !isGroup(node) ? this.listOf(node, length) : undefined;
  }

  listOf(dataset: Hdf5Dataset, length?: number): Hdf5List {
    const list = new Hdf5List(this.name, dataset, this.windows);
    if ((length ?? list.length) === list.length) return list;
    throw dataError(
      this.name,
      `${dataset.path} has ${list.length} values, and not the ${length} of its neighbours`,
    );
  }

  close(): void {
    this.windows.close();
    this.root.close();
  }
}

/** The library wants a file, so a pipe or compressed data is first copied to one. */
export async function openHdf5(source: ByteSource): Promise<Hdf5File> {
  const h5 = await loadLibrary();
  const copy = source instanceof FileSource ? undefined : reserveTempPath();
  try {
    if (copy) await withOutputs([copy], (output) => copyAll(source, output));
    return new Hdf5File(
      source.name,
      guarded(source.name, 'data', () => new h5.File(copy ?? resolve(source.name), 'r')),
      new Windows(source.name, await h5.ready),
    );
  } finally {
    if (copy) removeTempFile(copy);
  }
}

export function hdf5Of({ hdf5, source }: Probe): Hdf5File {
  if (!hdf5) throw dataError(source.name, 'this is not an HDF5 file');
  return hdf5;
}

export async function writeHdf5(
  output: Output,
  write: (file: File) => Promise<void>,
): Promise<void> {
  const h5 = await loadLibrary();
  const path = output.tempPath ?? reserveTempPath();
  try {
    const file = guarded(output.name, 'io', () => new h5.File(resolve(path), 'w'));
    try {
      await write(file);
    } catch (error) {
      throw translated(output.name, 'io', error);
    } finally {
      guarded(output.name, 'io', () => file.close());
    }
    if (!output.tempPath) await withInput(path, (source) => copyAll(source, output));
  } finally {
    if (!output.tempPath) removeTempFile(path);
  }
}

/** A dataset that is written from its start to its end, a whole chunk at a time. */
export class ListWriter {
  readonly dataset: Hdf5Dataset;
  private readonly chunk: Float64Array | BigInt64Array;

  private written = 0;
  private held = 0;

  constructor(
    group: Group,
    name: string,
    private readonly length: number,
    isInteger = false,
  ) {
    const rows = Math.ceil(length / Math.ceil(length / CHUNK_ROWS)) || 1;
    this.chunk = isInteger ? new BigInt64Array(rows) : new Float64Array(rows);
    this.dataset = group.create_dataset({
      name,
      data: this.chunk.subarray(0, 0),
      shape: [0],
      maxshape: [null],
      chunks: [rows],
    });
    this.dataset.resize([length]);
  }

  add(values: Float64Array | BigUint64Array, count: number): void {
    const { chunk } = this;
    for (let at = 0; at < count;) {
      const rows = Math.min(count - at, chunk.length - this.held);
      bytesOf(chunk).set(bytesOf(values.subarray(at, (at += rows))), 8 * this.held);
      const end = this.written + (this.held += rows);
      if (this.held < chunk.length && end < this.length) continue;
      this.dataset.write_slice([[this.written, end]], chunk.subarray(0, this.held));
      [this.written, this.held] = [end, 0];
    }
  }
}

async function loadLibrary(): Promise<typeof import('h5wasm')> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  return h5;
}

async function copyAll(source: ByteSource, sink: ByteSink): Promise<void> {
  const out = new OutputBuffer(sink);
  await out.copy(source, 0, Infinity);
  await out.finish();
}
