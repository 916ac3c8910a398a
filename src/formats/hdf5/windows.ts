// Stretches of a file's datasets, kept in the library's own memory so that nothing is copied twice.
import type { Dataset as Hdf5Dataset } from 'h5wasm';
import { dataError } from '../../errors.js';
import type { ArrayType } from '../../kernels/memory.js';
import { mebibytes } from '../../limits.js';
import { guarded } from './nodes.js';

export type Hdf5Module = Awaited<(typeof import('h5wasm'))['ready']>;

const MOST_WINDOWS = 24;

export class Windows {
  /** By the dataset's path, the least recently used first. */
  private readonly held = new Map<string, { start: number; address: number; bytes: number }>();

  constructor(
    private readonly file: string,
    private readonly library: Hdf5Module,
  ) {}

  /** Good until the next call. Values come in this machine's byte order. */
  rows<A>(dataset: Hdf5Dataset, type: ArrayType<A>, start: number, count: number): A {
    const { held, library } = this;
    const bytes = count * type.BYTES_PER_ELEMENT;
    if (Number(held.get(dataset.path)?.bytes) < bytes) this.free(dataset.path);
    const window = held.get(dataset.path) ?? {
      start: NaN,
      address: bytes < 2 ** 31 ? library._malloc(bytes) : 0,
      bytes,
    };
    if (!window.address) {
      throw dataError(
        this.file,
        `${dataset.path} has chunks of ${mebibytes(bytes)}, which do not fit in memory`,
      );
    }
    held.delete(dataset.path);
    held.set(dataset.path, window);
    if (window.start !== start) {
      window.start = NaN;
      guarded(`${this.file}, ${dataset.path}`, 'data', () =>
        library.get_dataset_data(
          dataset.file_id,
          dataset.path,
          [BigInt(count)],
          [BigInt(start)],
          [1n],
          BigInt(window.address),
        ),
      );
      window.start = start;
    }
    if (held.size > MOST_WINDOWS) this.free([...held.keys()][0]);
    return new type(library.HEAPU8.buffer as ArrayBuffer, window.address, count);
  }

  close(): void {
    for (const path of this.held.keys()) this.free(path);
  }

  private free(path: string): void {
    this.library._free(this.held.get(path)?.address ?? 0);
    this.held.delete(path);
  }
}
