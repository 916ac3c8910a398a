// A one-dimensional HDF5 dataset of numbers, read in windows of whole chunks.
import type { Dataset as Hdf5Dataset } from 'h5wasm';
import type { RowPlace } from '../../beam/validate.js';
import { dataError } from '../../errors.js';
import { bytesOf } from '../../io/bytes.js';
import type { ArrayType } from '../../kernels/memory.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import {
  asDoubles,
  copyInto,
  isBig,
  partOf,
  type BigArray,
  type NumberArray,
  type Values,
} from '../../sdds/values.js';
import type { RawBatch } from '../raw/batch.js';
import type { Windows } from './windows.js';

/** Each call of the library opens the dataset anew, and unpacks every chunk that it touches. */
const WINDOW_ROWS = 8 * BATCH_ROWS;
const HOLDERS = new Map<string, unknown>(
  Object.entries({
    f8: Float64Array,
    f4: Float32Array,
    i8: BigInt64Array,
    u8: BigUint64Array,
    i4: Int32Array,
    u4: Uint32Array,
    i2: Int16Array,
    u2: Uint16Array,
    i1: Int8Array,
    u1: Uint8Array,
  }),
);
/** Filters 1 to 6 are HDF5's own. */
const LAST_BUILT_IN_FILTER = 6;
const [INTEGER, FLOAT] = [0, 1];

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
    const { shape, type, size, signed, chunks } = dataset.metadata;
    const refuse = (cause: string): Error => dataError(file, `${dataset.path} ${cause}`);
    if (shape?.length !== 1 || (type !== INTEGER && type !== FLOAT)) {
      throw refuse('is not a list of numbers');
    }
    this.holder = HOLDERS.get(
      `${type === FLOAT ? 'f' : signed ? 'i' : 'u'}${size}`,
    ) as ArrayType<Values>;
    if (!this.holder) {
      throw refuse(
        `holds ${size > 8 ? 'long doubles' : `numbers of ${size} bytes`}, which cannot be read; save it as float64`,
      );
    }
    this.hasWideIntegers = type === INTEGER && size === 8;
    const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (filter) {
      const name = filter.id === 32000 ? 'LZF (lzf)' : filter.name || filter.id;
      throw refuse(
        `is compressed with the filter ${name}, which cannot be read; h5repack -f GZIP=1 makes a file that can`,
      );
    }
    const chunk = chunks?.[0] ?? 1;
    this.length = shape[0];
    this.windowRows =
      dataset.filters.length > 0 || chunk <= WINDOW_ROWS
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
        this.dataset,
        this.holder,
        start,
        Math.min(this.windowRows, this.length - start),
      ),
    };
  }
}
