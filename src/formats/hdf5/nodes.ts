// The groups, datasets and attributes of an HDF5 file.
import { ARRAY_TYPES, viewOf } from '../../io/bytes.js';
import type { Values } from '../../sdds/values.js';
import { inNaturalOrder } from '../../text/natural-order.js';
import { decodeText } from '../../text/utf8.js';
import type { ArrayType } from '../../wasm/memory.js';
import type { Hdf5Module } from './h5wasm.js';
import { Hdf5Handle } from './library.js';

export type Hdf5Node = Hdf5Group | Hdf5Dataset;
export type Metadata = ReturnType<Hdf5Module['get_dataset_metadata']>;

/** HDF5's classes of types. */
export const [INTEGER, FLOAT, STRING] = [0, 1, 3];
const [GROUP, DATASET] = [0, 1];
/** An attribute or a single value that is larger is not one of those that we look for. */
const MOST_VALUE_BYTES = 1 << 20;

const HOLDERS = new Map<string, unknown>(Object.entries(ARRAY_TYPES));

class Attributed {
  private names: string[] | undefined;

  constructor(
    readonly handle: Hdf5Handle,
    readonly path: string,
  ) {}

  /** An attribute's values. There are none if it is absent, or neither numbers nor text. */
  attribute(name: string): (string | number)[] {
    const { handle, path } = this;
    this.names ??= handle.call((library, id) => library.get_attribute_names(id, path));
    if (!this.names.includes(name)) return [];
    const metadata = handle.call((library, id) => library.get_attribute_metadata(id, path, name));
    return valuesOf(handle, metadata, (library, id, address) =>
      library.get_attribute_data(id, path, name, address),
    );
  }
}

export class Hdf5Group extends Attributed {
  private members: string[] | undefined;

  keys(): string[] {
    return (this.members ??= this.handle.call((library, id) =>
      library.get_names(id, this.path, false),
    ));
  }

  member(name: string): Hdf5Node | undefined {
    if (!this.keys().includes(name)) return undefined;
    const path = this.pathOf(name);
    const type = this.handle.call((library, id) => library.get_type(id, path));
    if (type === GROUP) return new Hdf5Group(this.handle, path);
    return type === DATASET ? new Hdf5Dataset(this.handle, path) : undefined;
  }

  private pathOf(name: string): string {
    return `${this.path === '/' ? '' : this.path}/${name}`;
  }
}

export class Hdf5Dataset extends Attributed {
  get metadata(): Metadata {
    return this.handle.call((library, id) => library.get_dataset_metadata(id, this.path));
  }
}

/** The typed array for numbers of a dataset's type, if there is one. */
export function holderOf({ type, size, signed }: Metadata): ArrayType<Values> | undefined {
  const letter = type === FLOAT ? 'f' : type !== INTEGER ? '' : signed ? 'i' : 'u';
  return HOLDERS.get(`${letter}${size}`) as ArrayType<Values> | undefined;
}

export function childOf(group: Hdf5Node | undefined, path: string): Hdf5Node | undefined {
  let node = group;
  for (const name of path.split('/').filter((part) => part !== '' && part !== '.')) {
    node = isGroup(node) ? node.member(name) : undefined;
  }
  return node;
}

export function isGroup(node: Hdf5Node | undefined): node is Hdf5Group {
  return node instanceof Hdf5Group;
}

/** The groups whose names match, in the order of the numbers in their names. */
export function numberedGroups(group: Hdf5Group, pattern = /./): Hdf5Group[] {
  const names = group.keys().filter((name) => pattern.test(name));
  return names
    .sort(inNaturalOrder)
    .map((name) => group.member(name))
    .filter(isGroup);
}

/** An attribute that is one value, or an array of one. */
export function attributeOf(node: Hdf5Node, name: string): string | number | undefined {
  return node.attribute(name).at(0);
}

/** The first value of a small dataset. */
export function scalarOf(group: Hdf5Group, name: string): string | number | undefined {
  const node = childOf(group, name);
  if (!node || isGroup(node)) return undefined;
  return valuesOf(node.handle, node.metadata, (library, id, address) =>
    library.get_dataset_data(id, node.path, null, null, null, address),
  ).at(0);
}

function valuesOf(
  handle: Hdf5Handle,
  metadata: Metadata,
  read: (library: Hdf5Module, id: bigint, address: bigint) => unknown,
): (string | number)[] {
  const { type, size, vlen, total_size: length } = metadata;
  const holder = holderOf(metadata);
  if (!(size * length <= MOST_VALUE_BYTES && length > 0) || (!holder && type !== STRING)) return [];
  return handle.withBlock(size * length, (library, id, address) => {
    library.HEAPU8.fill(0, address, address + size * length);
    read(library, id, BigInt(address));
    const heap = library.HEAPU8;
    if (holder) {
      return Array.from<unknown, number>(
        new holder(heap.buffer as ArrayBuffer, address, length),
        Number,
      );
    }
    return Array.from({ length }, (_, i) => {
      // A string of variable length is a pointer to bytes that end in 0.
      const start = vlen ? viewOf(heap).getUint32(address + 4 * i, true) : address + size * i;
      const text =
        start === 0
          ? ''
          : decodeText(
              heap,
              start,
              Math.min(heap.indexOf(0, start), vlen ? Infinity : start + size),
            );
      if (vlen) library._free(start);
      return text;
    });
  });
}
