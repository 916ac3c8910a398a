// Collects small writes into large ones.
import { viewOf, type ByteSink, type ByteSource } from './bytes.js';

/**
 * Collects bytes for a sink. Encoders `reserve` room, write at `bytes[at]` and call `flush` when
 * `full`. Two buffers take turns, so encoding goes on while the last one is being written.
 */
export class OutputBuffer {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = viewOf(this.bytes);
  at = 0;
  private spare: Uint8Array = new Uint8Array(0);
  private writing: Promise<void> = Promise.resolve();

  constructor(
    readonly sink: ByteSink,
    /** The sink position of `bytes[0]`. */
    private base = 0,
    private readonly flushBytes = 1 << 18,
    private readonly lease = base === 0 ? sink.lease : undefined,
  ) {}

  get position(): number {
    return this.base + this.at;
  }

  get full(): boolean {
    return this.at >= this.flushBytes;
  }

  reserve(count: number): void {
    if (this.at + count <= this.bytes.length) return;
    const size = Math.max(this.at + count, 2 * this.bytes.length, 4096);
    const larger = this.lease?.bytes(size) ?? new Uint8Array(size);
    larger.set(this.bytes.subarray(0, this.at));
    this.use(larger);
  }

  put(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** Copies a range of a source through this buffer. */
  async copy(source: ByteSource, start: number, end: number): Promise<void> {
    for (let position = start; position < end;) {
      const count = Math.min(end - position, this.flushBytes);
      this.reserve(count);
      const read = await source.read(this.bytes.subarray(this.at, this.at + count), position);
      if (read === 0) return;
      this.at += read;
      position += read;
      if (this.full) await this.flush();
    }
  }

  /** Starts writing what has been collected. A failure surfaces in a later `flush` or `finish`. */
  async flush(): Promise<void> {
    await this.writing;
    if (this.at === 0) return;
    const collected = this.bytes;
    this.writing = this.sink.write(collected.subarray(0, this.at), this.base);
    this.writing.catch(() => {});
    this.base += this.at;
    this.at = 0;
    // A file has taken the bytes already, and one buffer stays in the cache where two would not.
    if (this.sink.seekable) return this.writing;
    this.use(this.spare);
    this.spare = collected;
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.writing;
  }

  /** Leaves a gap that other buffers fill. For seekable sinks only. */
  async skip(count: number): Promise<void> {
    await this.flush();
    this.base += count;
  }

  private use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }
}

export async function copyAll(source: ByteSource, sink: ByteSink): Promise<void> {
  const out = new OutputBuffer(sink);
  await out.copy(source, 0, Infinity);
  await out.finish();
}
