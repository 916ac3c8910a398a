// Opens and writes HDF5 files, through h5wasm.
import { dataError } from '../../errors.js';
import { type ByteSink, bytesOf, type ByteSource, startsWith, type Store } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { Hdf5Handle } from './library.js';
import { Hdf5List, Windows } from './list.js';
import { childOf, Hdf5Dataset, Hdf5Group, isGroup } from './nodes.js';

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
  readonly name: string;
  readonly root: Hdf5Group;
  private readonly windows: Windows;

  constructor(private readonly handle: Hdf5Handle) {
    this.name = handle.name;
    this.root = new Hdf5Group(handle, '/');
    this.windows = new Windows(handle);
  }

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
    this.handle.close();
  }
}

/** The library cannot wait for bytes, so a pipe or compressed data is first copied to `store`. */
export async function openHdf5(source: ByteSource, store: () => Store): Promise<Hdf5File> {
  const bytes = source.direct ?? store();
  if (!source.direct) await copyAll(source, bytes as Store);
  return new Hdf5File(await Hdf5Handle.open(source.name, bytes, 'read'));
}

export function hdf5Of({
  hdf5,
  source,
}: {
  hdf5: Hdf5File | undefined;
  source: ByteSource;
}): Hdf5File {
  if (!hdf5) throw dataError(source.name, 'this is not an HDF5 file');
  return hdf5;
}

export async function writeHdf5(
  output: ByteSink,
  write: (root: Hdf5Group) => Promise<void>,
): Promise<void> {
  const store = output.newStore();
  try {
    const handle = await Hdf5Handle.open(output.name, output.direct ?? store, 'write');
    try {
      await write(new Hdf5Group(handle, '/'));
    } finally {
      handle.close();
    }
    if (!output.direct) await copyAll(store, output);
  } finally {
    await store.close();
  }
}

/** A dataset that is written from its start to its end, a whole chunk at a time. */
export class ListWriter {
  readonly dataset: Hdf5Dataset;
  private readonly chunk: Float64Array | BigUint64Array;
  private written = 0;
  private held = 0;

  constructor(
    group: Hdf5Group,
    name: string,
    private readonly length: number,
    isInteger = false,
  ) {
    const rows = Math.ceil(length / Math.ceil(length / CHUNK_ROWS)) || 1;
    this.chunk = isInteger ? new BigUint64Array(rows) : new Float64Array(rows);
    const { handle, path } = (this.dataset = group.createDataset(
      name,
      this.chunk.subarray(0, 0),
      rows,
    ));
    handle.call((library, id) => library.resize_dataset(id, path, [BigInt(length)]));
  }

  add(values: Float64Array | BigUint64Array, count: number): void {
    const { chunk } = this;
    for (let at = 0; at < count;) {
      const rows = Math.min(count - at, chunk.length - this.held);
      bytesOf(chunk).set(bytesOf(values.subarray(at, (at += rows))), 8 * this.held);
      const end = this.written + (this.held += rows);
      if (this.held < chunk.length && end < this.length) continue;
      const { dataset, held, written } = this;
      dataset.handle.withBlock(8 * held, (library, id, address) => {
        library.HEAPU8.set(bytesOf(chunk.subarray(0, held)), address);
        library.set_dataset_data(
          id,
          dataset.path,
          [BigInt(held)],
          [BigInt(written)],
          [1n],
          BigInt(address),
        );
      });
      [this.written, this.held] = [end, 0];
    }
  }
}

async function copyAll(source: ByteSource, sink: ByteSink): Promise<void> {
  const out = new OutputBuffer(sink);
  await out.copy(source, 0, Infinity);
  await out.finish();
}
