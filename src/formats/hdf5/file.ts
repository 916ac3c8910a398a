// Opens HDF5 files, through h5wasm.
import { dataError } from '../../errors.js';
import { type ByteSource, startsWith, type Store } from '../../io/bytes.js';
import { copyAll } from '../../io/output-buffer.js';
import { Hdf5Handle } from './library.js';
import { Hdf5List, Windows } from './list.js';
import { childOf, Hdf5Dataset, Hdf5Group, isGroup } from './nodes.js';
import { SIGNATURE } from './structures.js';

const LARGEST_USER_BLOCK = 1 << 20;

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
  return new Hdf5File(await Hdf5Handle.open(source.name, bytes));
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
