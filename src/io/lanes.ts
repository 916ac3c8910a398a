// Writes columns that arrive together one after another.
import type { Store } from './bytes.js';
import { OutputBuffer } from './output-buffer.js';

/**
 * Writes data that arrives interleaved but is stored one run after another, such as the columns of
 * a column-major table, in constant memory.
 */
export interface Lanes {
  /** Adds to one lane whatever `encode` puts into the buffer that it is given. */
  add(lane: number, encode: (out: OutputBuffer) => void): Promise<void>;
  /** Leaves the output positioned after the last lane. */
  finish(): Promise<void>;
  close(): Promise<void>;
}

const BUFFERED_BYTES = 1 << 22;

/** Lanes of known sizes go straight to their places in a file; all others wait in a store. */
export function openLanes(out: OutputBuffer, count: number, sizes?: number[]): Lanes {
  const total = sizes?.reduce((sum, size) => sum + size, 0) ?? 0;
  return sizes && out.sink.seekable && total > BUFFERED_BYTES
    ? new PlacedLanes(out, sizes, total)
    : new SpooledLanes(out, count);
}

class PlacedLanes implements Lanes {
  private readonly buffers: OutputBuffer[];

  constructor(
    private readonly out: OutputBuffer,
    sizes: number[],
    private readonly total: number,
  ) {
    let start = out.position;
    this.buffers = sizes.map((size) => {
      start += size;
      return new OutputBuffer(out.sink, start - size, BUFFERED_BYTES / sizes.length);
    });
  }

  async add(lane: number, encode: (out: OutputBuffer) => void): Promise<void> {
    const buffer = this.buffers[lane];
    encode(buffer);
    if (buffer.full) await buffer.flush();
  }

  async finish(): Promise<void> {
    for (const buffer of this.buffers) await buffer.finish();
    await this.out.skip(this.total);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

class SpooledLanes implements Lanes {
  private readonly store: Store;
  private readonly spool: OutputBuffer;
  /** Per lane, the start and end of each of its pieces in the store. */
  private readonly pieces: number[][];

  constructor(
    private readonly out: OutputBuffer,
    count: number,
  ) {
    this.store = out.sink.newStore();
    this.spool = new OutputBuffer(this.store);
    this.pieces = Array.from({ length: count }, () => []);
  }

  async add(lane: number, encode: (out: OutputBuffer) => void): Promise<void> {
    const start = this.spool.position;
    encode(this.spool);
    this.pieces[lane].push(start, this.spool.position);
    if (this.spool.full) await this.spool.flush();
  }

  async finish(): Promise<void> {
    const spilled = this.spool.position > this.spool.at;
    if (spilled) await this.spool.finish();
    for (const bounds of this.pieces) {
      for (let i = 0; i < bounds.length; i += 2) {
        if (spilled) await this.out.copy(this.store, bounds[i], bounds[i + 1]);
        else this.out.put(this.spool.bytes.subarray(bounds[i], bounds[i + 1]));
      }
    }
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
