// Has worker threads decode blocks of an .xz file ahead of the thread that reads it.
import type { ByteSource } from './bytes.js';
import { Cursor } from './cursor.js';
import { Threads } from './threads.js';

/** Smaller files are done before a thread has started, and larger blocks would take too much memory. */
const [LEAST_FILE_BYTES, MOST_BLOCK_BYTES] = [4 << 20, 4 << 20];

/** Both arrays are shared between the threads. */
export interface BlockTask {
  packed: Uint8Array;
  into: Uint8Array;
  checkBytes: number;
}

export interface UnpackedBlock {
  bytes: Uint8Array;
  /** What the index must say of it. */
  sizes: number[];
}

/** Only a block whose header states its sizes can be found without decoding those before it. */
export class BlocksAhead {
  private readonly scout: Cursor;
  /** By position. The blocks that are left to the reading thread have no result. */
  private readonly planned = new Map<number, Promise<UnpackedBlock | undefined> | undefined>();
  /** They take turns, so that no garbage piles up. One more than is planned is still being read. */
  private readonly buffers: Uint8Array[] = [];
  private number = 0;
  private hasEnded: boolean;

  constructor(
    source: ByteSource,
    first: number,
    private readonly checkBytes: number,
    private readonly threads: Threads,
  ) {
    this.scout = new Cursor(source);
    this.scout.seek(first);
    this.hasEnded = threads.count < 2 || (source.size ?? 0) < LEAST_FILE_BYTES;
  }

  /** Undefined also after any fault, which the reading thread then meets in its place. */
  async blockAt(position: number): Promise<UnpackedBlock | undefined> {
    while (!this.hasEnded && this.planned.size < 2 * this.threads.count) {
      this.hasEnded = !(await this.planNext());
    }
    const result = this.planned.get(position);
    this.planned.delete(position);
    return result;
  }

  private async planNext(): Promise<boolean> {
    const { scout, threads, checkBytes } = this;
    if (
      !(await scout.fill(20)) ||
      scout.bytes[scout.at] === 0 ||
      scout.bytes[scout.at + 1] < 0xc0
    ) {
      return false;
    }
    let at = scout.at + 2;
    const [length, size] = [0, 1].map(() => {
      let value = 0;
      for (let scale = 1, byte = 128; byte >= 128 && scale < 2 ** 35; scale *= 128) {
        value += ((byte = scout.bytes[at++]) % 128) * scale;
      }
      return value;
    });
    if (Math.max(length, size) > MOST_BLOCK_BYTES) return false;
    const { position } = scout;
    const total = 4 * (scout.bytes[scout.at] + 1 + Math.ceil(length / 4)) + checkBytes;
    this.planned.set(position, undefined);
    if (this.number++ % threads.count > 0 && (await scout.fill(total))) {
      const turn = this.number % (2 * threads.count + 2);
      if (!(this.buffers[turn]?.length >= total + size)) {
        this.buffers[turn] = new Uint8Array(new SharedArrayBuffer(total + size + (size >> 3)));
      }
      const [packed, into] = [
        this.buffers[turn].subarray(0, total),
        this.buffers[turn].subarray(total, total + size),
      ];
      packed.set(scout.bytes.subarray(scout.at, scout.at + total));
      const result = threads.run<number[]>(
        'unpackXzBlock',
        { packed, into, checkBytes } satisfies BlockTask,
        threads.count - 1,
      );
      this.planned.set(
        position,
        result.then(
          (sizes) => ({ bytes: into.subarray(0, sizes[1]), sizes }),
          () => undefined,
        ),
      );
    }
    scout.seek(position + total);
    return true;
  }
}
