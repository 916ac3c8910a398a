// The bytes of HDF5's oldest structures, which every version of its library reads. All are little-endian.
import { bytesOf } from '../../io/bytes.js';
import { encodeText } from '../../text/utf8.js';

export const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
export const SUPERBLOCK_BYTES = 96;
/** A leaf of a group's tree holds twice the first number of names, and a node twice the second of children. */
const [LEAF_K, NODE_K] = [4, 16];
const [LEAF_BYTES, NODE_BYTES] = [8 + 80 * LEAF_K, 32 + 32 * NODE_K];
const NOWHERE = new Array<number>(8).fill(0xff);
const MESSAGE_TYPES = { dataspace: 1, datatype: 3, layout: 8, attribute: 12, symbolTable: 17 };

/** A `Uint8Array` is one string. */
export type Stored = Uint8Array | Uint32Array | Float64Array | BigInt64Array | BigUint64Array;
type Bytes = number[];
/** Puts bytes at the end of the file, and returns their address. */
export type Append = (bytes: Bytes) => number;

function whole(value: number, size = 8): Bytes {
  const bytes = [];
  for (let rest = value; bytes.length < size; rest = Math.floor(rest / 256)) bytes.push(rest % 256);
  return bytes;
}

function padded(bytes: Bytes, size = 8 * Math.ceil(bytes.length / 8)): Bytes {
  return bytes.concat(new Array<number>(size - bytes.length).fill(0));
}

function letters(text: string): Bytes {
  return [...encodeText(text)];
}

function message(type: keyof typeof MESSAGE_TYPES, body: Bytes): Bytes {
  const data = padded(body);
  return [...whole(MESSAGE_TYPES[type], 2), ...whole(data.length, 6), ...data];
}

/** Without a length, it is a scalar's. */
function dataspace(length: number | undefined): Bytes {
  return length === undefined ? padded([1]) : [...padded([1, 1]), ...whole(length)];
}

/** The version and the class, three bytes of flags, the size, and the places of the bits. Strings are UTF-8 of a fixed length. */
function datatype(values: Stored): Bytes {
  if (values instanceof Uint8Array) return [0x13, 0x11, 0, 0, ...whole(values.length, 4)];
  const bits = [...whole(values.BYTES_PER_ELEMENT, 4), 0, 0, 8 * values.BYTES_PER_ELEMENT, 0];
  if (values instanceof Float64Array) {
    return [0x11, 0x20, 63, 0, ...bits, 52, 11, 0, 52, ...whole(1023, 4)];
  }
  return [0x10, values instanceof BigInt64Array ? 8 : 0, 0, 0, ...bits];
}

export function attributeMessage(name: string, values: Stored, isList: boolean): Bytes {
  const parts = [
    [...letters(name), 0],
    datatype(values),
    dataspace(isList ? values.length : undefined),
  ];
  return message(
    'attribute',
    [1, 0].concat(
      ...parts.map((part) => whole(part.length, 2)),
      ...parts.map((part) => padded(part)),
      [...bytesOf(values)],
    ),
  );
}

/** For `length` values of the type of `model`, in one piece from `address` on. */
export function datasetMessages(model: Stored, length: number, address: number): Bytes[] {
  const place = [
    3,
    1,
    ...(length > 0 ? whole(address) : NOWHERE),
    ...whole(length * model.BYTES_PER_ELEMENT),
  ];
  return [
    message('dataspace', dataspace(length)),
    message('datatype', datatype(model)),
    message('layout', place),
  ];
}

export function objectHeader(messages: Bytes[]): Bytes {
  const body = ([] as Bytes).concat(...messages);
  return [1, 0, ...whole(messages.length, 2), ...whole(1, 4), ...whole(body.length)].concat(body);
}

/** Writes a heap of the members' names and a B-tree of them, and returns the group's message. `end` is where the next bytes go. */
export function symbolTable(
  members: ReadonlyMap<string, number>,
  append: Append,
  end: () => number,
): Bytes {
  // The heap starts with the empty name, which is the first key of the tree.
  const start = append(whole(0));
  const entries = [...members]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, address]) => ({ key: append(padded([...letters(name), 0])) - start, address }));
  // A free list that starts at 1 is empty.
  const heap = append([
    ...padded(letters('HEAP')),
    ...whole(end() - start),
    ...whole(1),
    ...whole(start),
  ]);

  const inGroupsOf = <T>(size: number, items: T[]): T[][] =>
    Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
      items.slice(i * size, (i + 1) * size),
    );
  let children = inGroupsOf(2 * LEAF_K, entries).map((leaf) => ({
    key: leaf[leaf.length - 1].key,
    address: append(
      padded(
        [...letters('SNOD'), 1, 0, ...whole(leaf.length, 2)].concat(
          ...leaf.map(({ key, address }) => padded([...whole(key), ...whole(address)], 40)),
        ),
        LEAF_BYTES,
      ),
    ),
  }));
  for (let level = 0; level === 0 || children.length > 1; level++) {
    const nodes = children.length > 0 ? inGroupsOf(2 * NODE_K, children) : [[]];
    children = nodes.map((node, i) => {
      const siblings = [-1, 1].flatMap((side) =>
        nodes[i + side] ? whole(end() + side * NODE_BYTES) : NOWHERE,
      );
      const head = [
        ...letters('TREE'),
        0,
        level,
        ...whole(node.length, 2),
        ...siblings,
        ...whole(nodes[i - 1]?.at(-1)?.key ?? 0),
      ];
      return {
        key: node.at(-1)?.key ?? 0,
        address: append(
          padded(
            head.concat(...node.map(({ key, address }) => [...whole(address), ...whole(key)])),
            NODE_BYTES,
          ),
        ),
      };
    });
  }
  return message('symbolTable', [...whole(children[0].address), ...whole(heap)]);
}

export function superblock(root: number, size: number): Bytes {
  const settings = [0, 0, 0, 0, 0, 8, 8, 0, ...whole(LEAF_K, 2), ...whole(NODE_K, 6)];
  return padded(
    [
      ...SIGNATURE,
      ...settings,
      ...whole(0),
      ...NOWHERE,
      ...whole(size),
      ...NOWHERE,
      ...whole(0),
      ...whole(root),
    ],
    SUPERBLOCK_BYTES,
  );
}
