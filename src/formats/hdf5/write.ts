// Writes HDF5 files of groups, attributes and plain lists. The library takes longer to load than such a file takes to write.
import { dataError } from '../../errors.js';
import { type ByteSink, bytesOf, type DirectFile } from '../../io/bytes.js';
import { copyAll } from '../../io/output-buffer.js';
import { encodeText } from '../../text/utf8.js';
import {
  type Append,
  attributeMessage,
  datasetMessages,
  objectHeader,
  type Stored,
  superblock,
  SUPERBLOCK_BYTES,
  symbolTable,
} from './structures.js';

/** A number is a float64, a bigint an int64, and a typed array a list of its type. */
export type Attribute =
  string | number | bigint | Float64Array | BigInt64Array | BigUint64Array | { uint32: number };

/** An attribute must fit a message of 64 KiB. */
const LONGEST_TEXT = 60_000;
const MOST_PENDING = 1 << 16;

/** The file's room. Small structures are gathered, and written together. */
class Space {
  end = SUPERBLOCK_BYTES;
  private pending: number[] = [];

  constructor(readonly file: DirectFile) {}

  readonly append: Append = (bytes) => {
    if (this.pending.length > MOST_PENDING) this.flush();
    for (const byte of bytes) this.pending.push(byte);
    return (this.end += bytes.length) - bytes.length;
  };

  reserve(size: number): number {
    this.flush();
    return (this.end += size) - size;
  }

  flush(): void {
    if (this.pending.length > 0) {
      this.file.writeSync?.(Uint8Array.from(this.pending), this.end - this.pending.length);
    }
    this.pending = [];
  }
}

export class NewNode {
  protected messages: number[][] = [];
  private address: number | undefined;

  constructor(protected readonly space: Space) {}

  /** Strings get a fixed length, since the Python reader decodes them from bytes. */
  setAttributes(attributes: Record<string, Attribute>): this {
    for (const [name, value] of Object.entries(attributes)) {
      const values = storedOf(value);
      if (values.byteLength > LONGEST_TEXT) {
        throw dataError(`the attribute ${name}`, `HDF5 holds at most ${LONGEST_TEXT} bytes there`);
      }
      this.messages.push(attributeMessage(name, values, values === value));
    }
    return this;
  }

  /** Writes its header, after which it cannot change, and returns its address. */
  close(): number {
    this.address ??= this.space.append(
      objectHeader([...this.ownMessages(), ...this.messages.splice(0)]),
    );
    return this.address;
  }

  protected ownMessages(): number[][] {
    return [];
  }
}

/** A path may lead through groups that were made before. */
export class NewGroup extends NewNode {
  private readonly members = new Map<string, NewNode>();

  createGroup(path: string): NewGroup {
    return this.add(path, new NewGroup(this.space));
  }

  /** Of float64, or of uint64. */
  createList(path: string, length: number, isInteger = false): ListWriter {
    return this.add(path, new ListWriter(this.space, length, isInteger));
  }

  createDataset(path: string, values: Float64Array): void {
    this.createList(path, values.length).add(values, values.length);
  }

  protected override ownMessages(): number[][] {
    const addresses = new Map([...this.members].map(([name, node]) => [name, node.close()]));
    this.members.clear();
    return [symbolTable(addresses, this.space.append, () => this.space.end)];
  }

  private add<N extends NewNode>(path: string, node: N): N {
    const [first, rest] = path.split(/\/(.*)/s);
    if (rest) return (this.members.get(first) as NewGroup).add(rest, node);
    this.members.set(first, node);
    return node;
  }
}

/** A dataset that is written from its start to its end. */
export class ListWriter extends NewNode {
  private position: number;

  constructor(space: Space, length: number, isInteger: boolean) {
    super(space);
    this.position = space.reserve(8 * length);
    this.messages = datasetMessages(
      isInteger ? new BigUint64Array(0) : new Float64Array(0),
      length,
      this.position,
    );
  }

  add(values: Float64Array | BigUint64Array, count: number): void {
    this.space.file.writeSync?.(bytesOf(values.subarray(0, count)), this.position);
    this.position += 8 * count;
  }
}

export async function writeHdf5(
  output: ByteSink,
  write: (root: NewGroup) => Promise<void> | void,
): Promise<void> {
  const store = output.newStore();
  try {
    const space = new Space(output.direct ?? store);
    const root = new NewGroup(space);
    await write(root);
    const address = root.close();
    space.flush();
    space.file.writeSync?.(Uint8Array.from(superblock(address, space.end)), 0);
    if (!output.direct) await copyAll(store, output);
  } finally {
    await store.close();
  }
}

function storedOf(value: Attribute): Stored {
  if (typeof value === 'string') return encodeText(value || '\0');
  if (typeof value === 'number') return Float64Array.of(value);
  if (typeof value === 'bigint') return BigInt64Array.of(value);
  return 'uint32' in value ? Uint32Array.of(value.uint32) : value;
}
