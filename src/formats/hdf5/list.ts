// A one-dimensional HDF5 dataset of numbers, read in windows of whole chunks.
import type { RowPlace } from '../../beam/validate.js';
import { dataError } from '../../errors.js';
import { bytesOf } from '../../io/bytes.js';
import type { ArrayType } from '../../wasm/memory.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import {
  asDoubles,
  type BigArray,
  copyInto,
  isBig,
  type NumberArray,
  partOf,
  type Values,
} from '../../sdds/values.js';
import type { RawBatch } from '../raw/batch.js';
import { Hdf5Handle } from './library.js';
import { FLOAT, Hdf5Dataset, holderOf, INTEGER } from './nodes.js';

/** Each call of the library opens the dataset anew, and unpacks every chunk that it touches. */
const WINDOW_ROWS = 8 * BATCH_ROWS;
const MOST_WINDOWS = 24;

/** Stretches of a file's datasets, kept in the library's own memory so that nothing is copied twice. */
export class Windows {
  /** By the dataset's path, the least recently used first. */
  private readonly held = new Map<string, { start: number; address: number; bytes: number }>();

  constructor(private readonly handle: Hdf5Handle) {}

  /** The array is good until the next call. Values come in this machine's byte order. */
  rows<A>(path: string, type: ArrayType<A>, start: number, count: number): A {
    const { held, handle } = this;
    const bytes = count * type.BYTES_PER_ELEMENT;
    if (Number(held.get(path)?.bytes) < bytes) this.free(path);
    const window = held.get(path) ?? { start: NaN, address: handle.allocate(bytes), bytes };
    held.delete(path);
    held.set(path, window);
    if (held.size > MOST_WINDOWS) this.free([...held.keys()][0]);
    return handle.call((library, id) => {
      if (window.start !== start) {
        window.start = NaN;
        library.get_dataset_data(
          id,
          path,
          [BigInt(count)],
          [BigInt(start)],
          [1n],
          BigInt(window.address),
        );
        window.start = start;
      }
      return new type(library.HEAPU8.buffer as ArrayBuffer, window.address, count);
    }, `${handle.name}, ${path}`);
  }

  close(): void {
    for (const path of this.held.keys()) this.free(path);
  }

  private free(path: string): void {
    this.handle.free(this.held.get(path)?.address ?? 0);
    this.held.delete(path);
  }
}
/** Filters 1 to 6 are HDF5's own. */
const LAST_BUILT_IN_FILTER = 6;

export class Hdf5List {
  readonly length: number;
  private readonly windowRows: number;
  private readonly holder: ArrayType<Values>;
  private readonly hasWideIntegers: boolean;

  constructor(
    file: string,
    private readonly dataset: Hdf5Dataset,
    private readonly windows: Windows,
  ) {
    const { metadata, handle, path } = dataset;
    const { shape, type, size, chunks } = metadata;
    const filters = handle.call((library, id) => library.get_dataset_filters(id, path));
    const refuse = (cause: string): Error => dataError(file, `${dataset.path} ${cause}`);
    if (shape?.length !== 1 || (type !== INTEGER && type !== FLOAT)) {
      throw refuse('is not a list of numbers');
    }
    this.holder = holderOf(metadata) as ArrayType<Values>;
    if (!this.holder) {
      throw refuse(
        `holds ${size > 8 ? 'long doubles' : `numbers of ${size} bytes`}, which cannot be read; save it as float64`,
      );
    }
    this.hasWideIntegers = type === INTEGER && size === 8;
    const filter = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (filter) {
      const name = filter.id === 32000 ? 'LZF (lzf)' : filter.name || filter.id;
      throw refuse(
        `is compressed with the filter ${name}, which cannot be read; h5repack -f GZIP=1 makes a file that can`,
      );
    }
    const chunk = Math.max(chunks?.[0] ?? 1, 1);
    if (!(shape[0] >= 0)) throw refuse('has a damaged length');
    this.length = shape[0];
    this.windowRows =
      filters.length > 0 || chunk <= WINDOW_ROWS
        ? Math.max(Math.floor(WINDOW_ROWS / chunk), 1) * chunk
        : WINDOW_ROWS;
  }

  get first(): number {
    return Number(this.windowAt(0).values[0]);
  }

  read(start: number, count: number, into: Float64Array): Float64Array {
    this.visit(start, count, (values, at) => {
      if (isBig(values)) asDoubles(values, into.subarray(at));
      else into.set(values as NumberArray, at);
    });
    return into;
  }

  /** Fills a holder that takes the values as they are. */
  copy(start: number, into: Values): Values {
    this.visit(start, into.length, (values, at) => copyInto(into, at, values));
    return into;
  }

  /** Exactly, whatever their size. */
  readIds(start: number, batch: RawBatch, place: RowPlace): void {
    if (!this.hasWideIntegers) {
      return batch.setIds(this.read(start, batch.count, batch.spares[0]), place);
    }
    this.visit(start, batch.count, (values, at) =>
      bytesOf(batch.id).set(bytesOf(values as BigArray), 8 * at),
    );
  }

  private visit(start: number, count: number, use: (values: Values, at: number) => void): void {
    for (let at = 0; at < count;) {
      const window = this.windowAt(start + at);
      const part = partOf(window.values, start + at - window.start, start + count - window.start);
      use(part, at);
      at += part.length;
    }
  }

  private windowAt(row: number): { start: number; values: Values } {
    const start = row - (row % this.windowRows);
    return {
      start,
      values: this.windows.rows(
        this.dataset.path,
        this.holder,
        start,
        Math.min(this.windowRows, this.length - start),
      ),
    };
  }
}
