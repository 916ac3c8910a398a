// A one-dimensional HDF5 dataset of numbers, read in windows of whole chunks.
import type { Dataset as Hdf5Dataset } from 'h5wasm';
import type { RowPlace } from '../../beam/validate.js';
import { dataError } from '../../errors.js';
import { bytesOf } from '../../io/bytes.js';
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
import { guarded } from './nodes.js';

/** The stretch last read of each dataset of a file, the least recent first. */
export type Windows = Map<string, { start: number; values: Values }>;

/** Each call of the library opens the dataset anew, and unpacks every chunk that it touches. */
const WINDOW_ROWS = 8 * BATCH_ROWS;
const MOST_WINDOWS = 24;
/** Filters 1 to 6 are HDF5's own. */
const LAST_BUILT_IN_FILTER = 6;
const [INTEGER, FLOAT] = [0, 1];

export class Hdf5List {
  readonly length: number;
  private readonly windowRows: number;

  constructor(
    private readonly file: string,
    private readonly dataset: Hdf5Dataset,
    private readonly windows: Windows,
  ) {
    const { shape, type, size, chunks } = dataset.metadata;
    const refuse = (cause: string): Error => dataError(file, `${dataset.path} ${cause}`);
    if (shape?.length !== 1 || (type !== INTEGER && type !== FLOAT))
      throw refuse('is not a list of numbers');
    if (size > 8 || (type === FLOAT && size < 4)) {
      throw refuse(
        `holds ${size > 8 ? 'long doubles' : 'half floats'}, which cannot be read; save it as float64`,
      );
    }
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
      dataset.filters.length > 0 ? Math.ceil(WINDOW_ROWS / chunk) * chunk : WINDOW_ROWS;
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
    if (this.dataset.metadata.type === FLOAT || this.dataset.metadata.size < 8) {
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
    const { dataset, windows, windowRows } = this;
    const start = row - (row % windowRows);
    let window = windows.get(dataset.path);
    windows.delete(dataset.path);
    if (window?.start !== start) {
      const end = Math.min(start + windowRows, this.length);
      window = {
        start,
        values: guarded(`${this.file}, ${dataset.path}`, 'data', () =>
          dataset.slice([[start, end]]),
        ) as Values,
      };
    }
    windows.set(dataset.path, window);
    if (windows.size > MOST_WINDOWS) windows.delete([...windows.keys()][0]);
    return window;
  }
}
