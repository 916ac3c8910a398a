// A stream as a source that can be read from any position.
import type { ByteSource, Chunks, Store } from './bytes.js';

/**
 * Makes a stream replayable: what has been read is kept in a store. Nothing is pulled ahead of
 * need, so a bad header is refused before the rest arrives.
 */
export class StreamSource implements ByteSource {
  private readonly chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  private chunk: Uint8Array = new Uint8Array(0);
  private chunkStart = 0;
  private keeping = true;
  private ended = false;
  private failed = false;
  private failure: { error: unknown } | undefined;

  constructor(
    readonly name: string,
    chunks: Chunks,
    private readonly store: Store,
    private readonly release: () => Promise<void> | void = () => {},
  ) {
    this.chunks =
      Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** After a fault has been thrown, the bytes before it count as the whole. */
  get size(): number | undefined {
    return this.ended || this.failed ? this.chunkStart : undefined;
  }

  /** The bytes before a fault are delivered first; the read that needs more throws. */
  async read(into: Uint8Array, position: number): Promise<number> {
    let filled = position < this.store.size ? await this.store.read(into, position) : 0;
    while (filled < into.length) {
      const offset = position + filled - this.chunkStart;
      if (offset < 0) throw new Error(`${this.name} can be read only once`);
      if (offset < this.chunk.length) {
        const part = this.chunk.subarray(offset, offset + into.length - filled);
        into.set(part, filled);
        filled += part.length;
      } else if (!(await this.advance())) {
        break;
      }
    }
    if (filled > 0 || !this.failure) return filled;
    this.failed = true;
    throw this.failure.error;
  }

  forwardOnly(): void {
    this.keeping = false;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
    await this.store.close();
    await this.release();
  }

  private async advance(): Promise<boolean> {
    if (this.ended || this.failure) return false;
    this.chunkStart += this.chunk.length;
    this.chunk = new Uint8Array(0);
    try {
      const next = await this.chunks.next();
      if (next.done) {
        this.ended = true;
        return false;
      }
      if (this.keeping) await this.store.write(next.value, this.chunkStart);
      this.chunk = next.value;
      return true;
    } catch (error) {
      this.failure = { error };
      return false;
    }
  }
}
