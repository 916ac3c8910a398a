// One open file in the HDF5 library, which reads through our own sources and stores.
import { dataError, SddsBeamError } from '../../errors.js';
import { type DirectFile, startsWith, viewOf } from '../../io/bytes.js';
import { mebibytes } from '../../limits.js';
import type { Hdf5Module } from './h5wasm.js';

export type { Hdf5Module };

/** The parts of Emscripten's file system that are used. Its typings leave them out. */
interface VirtualFiles {
  createFile(
    folder: string,
    name: string,
    properties: object,
    reads: boolean,
    writes: boolean,
  ): object;
  unlink(path: string): void;
}

const READ_ONLY = 0;
const REGULAR_FILE = 0o100666;
const [FROM_HERE, FROM_END] = [1, 2];

let shared: Promise<Hdf5Module> | undefined;
let opened = 0;

export class Hdf5Handle {
  private id = -1n;
  private readonly path = `/file${++opened}`;
  private hasFailed = false;

  private constructor(
    readonly name: string,
    private readonly library: Hdf5Module,
  ) {}

  static async open(name: string, bytes: DirectFile): Promise<Hdf5Handle> {
    const handle = new Hdf5Handle(name, await (shared ??= newLibrary(name)));
    handle.call((library) => {
      mount(library, handle.path, bytes);
      handle.id = library.open(handle.path, READ_ONLY, false, -1, -1);
      if (handle.id < 0n) throw new Error('the file is damaged');
    });
    return handle;
  }

  /** An error passes the library's own clean-up, so later files get a new instance of it. */
  call<T>(use: (library: Hdf5Module, id: bigint) => T, place = this.name): T {
    try {
      return use(this.library, this.id);
    } catch (error) {
      this.hasFailed = true;
      shared = undefined;
      if (error instanceof SddsBeamError) throw error;
      throw dataError(place, `cannot read HDF5: ${causeOf(error)}`);
    }
  }

  /** Lends `use` a block of the library's memory. */
  withBlock<T>(size: number, use: (library: Hdf5Module, id: bigint, address: number) => T): T {
    const address = this.allocate(size);
    try {
      return this.call((library, id) => use(library, id, address));
    } finally {
      this.free(address);
    }
  }

  allocate(size: number): number {
    const address = size < 2 ** 31 ? this.call((library) => library._malloc(Math.max(size, 8))) : 0;
    if (!address) {
      throw dataError(
        this.name,
        `a part of it needs ${mebibytes(size)}, which does not fit in memory`,
      );
    }
    return address;
  }

  free(address: number): void {
    if (!this.hasFailed) this.call((library) => library._free(address));
  }

  close(): void {
    if (this.hasFailed) return;
    this.call((library, id) => {
      library.close_file(id);
      (library.FS as unknown as VirtualFiles).unlink(this.path);
    });
  }
}

async function newLibrary(name: string): Promise<Hdf5Module> {
  const { default: instantiate } = await import('./h5wasm.js');
  try {
    const library = await instantiate({ print() {}, printErr() {} });
    library.activate_throwing_error_handler();
    return library;
  } catch (cause) {
    shared = undefined;
    throw new SddsBeamError('io', `${name}: there is not enough memory for the HDF5 library`, {
      cause,
    });
  }
}

function mount(library: Hdf5Module, path: string, bytes: DirectFile): void {
  const view = (heap: Int8Array, at: number, count: number): Uint8Array =>
    new Uint8Array(heap.buffer, at, count);
  const never = new Date(0);
  Object.assign(
    (library.FS as unknown as VirtualFiles).createFile('/', path.slice(1), {}, true, false),
    {
      node_ops: {
        getattr: ({ id }: { id: number }) => ({
          dev: 1,
          ino: id,
          mode: REGULAR_FILE,
          nlink: 1,
          size: bytes.size,
          atime: never,
          mtime: never,
          ctime: never,
        }),
      },
      stream_ops: {
        read(_: unknown, heap: Int8Array, at: number, count: number, position: number) {
          const read = bytes.readSync(view(heap, at, count), position);
          requireSoundHeap(view(heap, at, read));
          return read;
        },

        llseek: (stream: { position: number }, offset: number, whence: number) =>
          offset + (whence === FROM_HERE ? stream.position : whence === FROM_END ? bytes.size : 0),
      },
    },
  );
}

/**
 * The library loops for ever on a global heap with an object of no size. A heap is "GCOL", its size
 * at byte 8, and from byte 16 objects of an index, 6 bytes, a size and the data, padded to 8.
 */
function requireSoundHeap(bytes: Uint8Array): void {
  if (bytes.length < 32 || !startsWith(bytes, [0x47, 0x43, 0x4f, 0x4c, 1, 0, 0, 0])) return;
  const view = viewOf(bytes);
  const end = Math.min(view.getUint32(8, true), bytes.length);
  for (let at = 16; at + 16 <= end;) {
    const size = view.getUint32(at + 8, true);
    const step = view.getUint16(at, true) === 0 ? size : 16 + 8 * Math.ceil(size / 8);
    if (step % 2 ** 32 === 0) throw new Error('a heap of strings is damaged');
    at += step;
  }
}

/** The library's message is a dump of its call stack. */
function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : '';
  if (/^(the file|a heap)/.test(text)) return text;
  return (
    /error message = '([^']+)'/.exec(text)?.[1] ??
    [...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ??
    'the file is damaged, or memory has run out'
  );
}
