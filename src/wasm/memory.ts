// The kernels of this thread, and their memory. An array that lies in it is worked on in place;
// any other is copied in for a call and back after it.
import { BINARY } from './binary.js';
import { callbacksOn } from './callbacks.js';
import type { Kernels } from './exports.js';
import { instantiate, PAGE_BYTES } from './instance.js';

/** Any typed array. */
export type Numbers = ArrayBufferView & { length: number; BYTES_PER_ELEMENT: number };

// The memory holds the kernels' own tables, then the copies of one call, then leased arrays.
// Past 64 MiB, V8 would start a full collection.
const [COPIES_START, LEASES_START, MEMORY_BYTES] = [PAGE_BYTES, 16 << 20, 56 << 20];
/** Kernels read a little past an array. It also keeps columns off each other's cache sets. */
const PADDING = 320;

let instance: Kernels | undefined;
let buffer: ArrayBuffer;
let heap: Uint8Array;
let words: Int32Array;
let copiesEnd = COPIES_START;
let leasesEnd = LEASES_START;
const due: { array: Numbers; address: number; count: number }[] = [];
/** The addresses of returned blocks, by the logarithm of their size. */
const freeBlocks: number[][] = [];

/** Call this before taking any address. */
export function kernels(): Kernels {
  if (instance) return instance;
  [instance, buffer] = instantiate<Kernels>(BINARY, MEMORY_BYTES, (own) => ({
    callbacks: callbacksOn(own),
  }));
  [heap, words] = [new Uint8Array(buffer), new Int32Array(buffer)];
  return instance;
}

export function isResident(array: ArrayBufferView): boolean {
  return array.buffer === buffer;
}

/** The address of `count` values, from `first` on, that a kernel reads. */
export function toRead(array: Numbers, count = array.length, first = 0): number {
  const start = array.byteOffset + first * array.BYTES_PER_ELEMENT;
  if (array.buffer === buffer) return start;
  const address = room(count * array.BYTES_PER_ELEMENT);
  heap.set(new Uint8Array(array.buffer, start, count * array.BYTES_PER_ELEMENT), address);
  return address;
}

/** The same for values that it reads and changes. */
export function toChange(array: Numbers, count = array.length): number {
  const address = toRead(array, count);
  if (array.buffer !== buffer) due.push({ array, address, count });
  return address;
}

/** The same for values that it only writes. */
export function toWrite(array: Numbers, count = array.length): number {
  if (array.buffer === buffer) return array.byteOffset;
  const address = room(count * array.BYTES_PER_ELEMENT);
  due.push({ array, address, count });
  return address;
}

/** The address of a list of addresses or other 32-bit words. */
export function listOf(values: readonly number[]): number {
  const address = room(4 * values.length);
  for (let i = 0; i < values.length; i++) words[(address >> 2) + i] = values[i];
  return address;
}

/** Ends a call, and passes its result on. Of each array, at most `written` values are copied back. */
export function done<T>(result: T, written = Infinity): T {
  for (let entry; (entry = due.pop());) {
    const { array, address, count } = entry;
    const bytes = Math.min(count, written) * array.BYTES_PER_ELEMENT;
    new Uint8Array(array.buffer, array.byteOffset, bytes).set(
      heap.subarray(address, address + bytes),
    );
  }
  copiesEnd = COPIES_START;
  return result;
}

function room(bytes: number): number {
  const address = copiesEnd;
  copiesEnd += (bytes + 31) & ~15;
  if (copiesEnd <= LEASES_START - PADDING) return address;
  [due.length, copiesEnd] = [0, COPIES_START];
  throw new RangeError(`a kernel was given more than ${LEASES_START} bytes at once`);
}

/** Arrays in the kernels' memory while there is room, and ordinary ones after that. They are not cleared. */
export class Lease {
  private blocks: [order: number, address: number][] = [];

  bytes(count: number): Uint8Array {
    kernels();
    const order = Math.ceil(Math.log2(Math.max(count, 256)));
    const size = 2 ** order + PADDING;
    let address = freeBlocks[order]?.pop();
    if (address === undefined) {
      if (leasesEnd + size > MEMORY_BYTES) return new Uint8Array(count);
      address = leasesEnd;
      leasesEnd += size;
    }
    this.blocks.push([order, address]);
    return new Uint8Array(buffer, address, count);
  }

  array<A>(type: ArrayType<A>, count: number): A {
    const bytes = this.bytes(count * type.BYTES_PER_ELEMENT);
    return new type(bytes.buffer as ArrayBuffer, bytes.byteOffset, count);
  }

  doubles(count: number): Float64Array {
    return this.array(Float64Array, count);
  }

  /** None of the arrays may be used after this. */
  release(): void {
    for (const [order, address] of this.blocks) (freeBlocks[order] ??= []).push(address);
    this.blocks = [];
  }
}

export interface ArrayType<A> {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): A;
}

/** Work space that is made on first use and kept. Its user must be done with it before any await. */
export function workSpace<T>(make: (lease: Lease) => T): () => T {
  let made: T | undefined;
  return () => (made ??= make(new Lease()));
}
