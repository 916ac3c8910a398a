// A moving window onto a source.
import type { Lease } from '../wasm/memory.js';
import { viewOf, type ByteSource } from './bytes.js';

const FIRST_WINDOW = 1 << 16;
/** Room past the window, for a closing line end and for loads that read a few bytes ahead. */
const SLACK = 8;
/** A request for this much is met exactly: what is read ahead would only have to be moved. */
const LARGE_READ = 1 << 17;

/**
 * A window onto a source. Decoders read `bytes[at..end)` directly and await only when it runs dry.
 * The window starts small, for the sake of small files, and grows as reading goes on.
 */
export class Cursor {
  bytes: Uint8Array = new Uint8Array(SLACK);
  view: DataView = viewOf(this.bytes);
  at = 0;
  end = 0;
  /** The source position of `bytes[0]`. */
  private base = 0;

  constructor(
    readonly source: ByteSource,
    private readonly fullWindow = 1 << 19,
    private readonly lease: Lease | null = source.lease ?? null,
  ) {}

  get position(): number {
    return this.base + this.at;
  }

  get available(): number {
    return this.end - this.at;
  }

  /** Infinity while the size is unknown. */
  get remaining(): number {
    return (this.source.size ?? Infinity) - this.position;
  }

  seek(position: number): void {
    if (position >= this.base && position <= this.base + this.end) {
      this.at = position - this.base;
    } else {
      this.base = position;
      this.at = this.end = 0;
    }
  }

  /** Makes `count` bytes available, in a window of at least `room`. False if the source ends first. */
  async fill(count: number, room = count): Promise<boolean> {
    while (this.available < count) {
      if (this.available >= this.remaining) return false;
      this.compact(Math.max(count, room));
      const last = room >= LARGE_READ ? Math.max(count, room) : this.bytes.length - SLACK;
      const free = this.bytes.subarray(this.end, last);
      const read = await this.source.read(free, this.base + this.end);
      if (read === 0) return false;
      this.end += read;
    }
    return true;
  }

  private compact(needed: number): void {
    const window = this.bytes.length - SLACK;
    const wanted = Math.max(needed, Math.min(4 * window || FIRST_WINDOW, this.fullWindow));
    if (wanted > window) {
      const larger = this.lease?.bytes(wanted + SLACK) ?? new Uint8Array(wanted + SLACK);
      larger.set(this.bytes.subarray(this.at, this.end));
      this.bytes = larger;
      this.view = viewOf(larger);
    } else {
      this.bytes.copyWithin(0, this.at, this.end);
    }
    this.base += this.at;
    this.end -= this.at;
    this.at = 0;
  }
}
