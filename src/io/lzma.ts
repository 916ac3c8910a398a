// The window of the LZMA decoder, and the .lzma format, which is one stream of its symbols.
import { LIMITS, mebibytes } from '../limits.js';
import { LZMA_BINARY } from '../wasm/binary.js';
import type { LzmaDecoder } from '../wasm/exports.js';
import { instantiate } from '../wasm/instance.js';
import type { ByteSource } from './bytes.js';
import { Cursor } from './cursor.js';

/** The decoder's probabilities take up to 6.3 MB. */
const MODEL_BYTES = 7 << 20;
/** An LZMA2 chunk has at most these sizes. */
export const [CHUNK_INPUT, CHUNK_OUTPUT] = [1 << 16, 1 << 21];
/** One symbol reads and writes no more than this. */
export const [SYMBOL_INPUT, SYMBOL_OUTPUT] = [32, 288];
const END_MARKER = -2;

/** Thrown where the data makes no sense. `decompressed` puts the file's name to it. */
export class CorruptData extends Error {}
export class CutOffData extends Error {}

let idle: LzmaWindow | undefined;

/** The output so far lies before `end`. When the room runs out, the dictionary slides back to the start. */
export class LzmaWindow {
  readonly decoder: LzmaDecoder;
  private readonly heap: Uint8Array;
  private readonly input: number;
  private readonly start: number;
  private end: number;

  private constructor(private readonly dictionary: number) {
    const room = dictionary + Math.max(dictionary / 4, 2 * CHUNK_OUTPUT) + CHUNK_OUTPUT;
    const [decoder, buffer] = instantiate<LzmaDecoder>(LZMA_BINARY, MODEL_BYTES + room);
    [this.decoder, this.heap, this.input] = [
      decoder,
      new Uint8Array(buffer),
      decoder.freeAddress(),
    ];
    this.start = this.end = this.input + CHUNK_INPUT + 4 * SYMBOL_INPUT;
  }

  static withDictionary(bytes: number): LzmaWindow {
    if (bytes > LIMITS.decompressorBytes) {
      throw new CorruptData(
        `it asks for more memory than the limit of ${mebibytes(LIMITS.decompressorBytes)}`,
      );
    }
    const window = idle?.dictionary === bytes ? idle : new LzmaWindow(bytes);
    idle = undefined;
    window.clear();
    return window;
  }

  /** Keeps the window for the next block or file. */
  release(): void {
    if (this.dictionary <= 8 << 20) LzmaWindow.keep(this);
  }

  private static keep(window: LzmaWindow): void {
    idle = window;
  }

  clear(): void {
    this.end = this.start;
  }

  /** Adds bytes that were stored as they are. */
  put(bytes: Uint8Array): Uint8Array {
    this.makeRoom();
    this.heap.set(bytes, this.end);
    return this.heap.subarray(this.end, (this.end += bytes.length));
  }

  /** Decodes up to `wanted` bytes. Unless the input `isWhole`, it stops short of its last symbol. */
  decode(
    packed: Uint8Array,
    wanted: number,
    { isFirst, isWhole }: { isFirst: boolean; isWhole: boolean },
  ): { bytes: Uint8Array; used: number; hasEnded: boolean } {
    const { decoder, heap, input } = this;
    this.makeRoom();
    heap.set(packed, input);
    if (isFirst) decoder.startRange(input);
    const limit = input + packed.length - (isWhole ? 0 : SYMBOL_INPUT);
    const status = decoder.decode(
      input + (isFirst ? 5 : 0),
      limit,
      this.start,
      this.end,
      this.end + wanted,
    );
    if (status < 0 && status !== END_MARKER) {
      throw new CorruptData('a match reaches before its start');
    }
    const bytes = heap.subarray(this.end, (this.end = decoder.outputAddress()));
    return { bytes, used: decoder.inputAddress() - input, hasEnded: status === END_MARKER };
  }

  private makeRoom(): void {
    if (this.end + CHUNK_OUTPUT + SYMBOL_OUTPUT <= this.heap.length) return;
    // The decoder takes the low bits of an address for those of the position.
    const shift = 16 * Math.floor((this.end - this.start - this.dictionary) / 16);
    this.heap.copyWithin(this.start, this.start + shift, this.end);
    this.end -= shift;
  }
}

/** The header has the model's byte, the size of the dictionary, and that of the content or all ones. */
export async function* unpackLzma(source: ByteSource): AsyncGenerator<Uint8Array> {
  const cursor = new Cursor(source);
  if (!(await cursor.fill(18))) throw new CutOffData();
  const size = cursor.view.getBigInt64(5, true);
  const window = LzmaWindow.withDictionary(Math.max(cursor.view.getUint32(1, true), 4096));
  window.decoder.resetModel(cursor.bytes[0]);
  cursor.at = 13;
  for (let left = size < 0 ? Infinity : Number(size), isFirst = true; left > 0; isFirst = false) {
    const isWhole = !(await cursor.fill(CHUNK_INPUT));
    const packed = cursor.bytes.subarray(cursor.at, Math.min(cursor.at + CHUNK_INPUT, cursor.end));
    // The last bytes are decoded on their own, so that a cut in them spoils nothing before it.
    const isTail = isWhole && packed.length < 2 * SYMBOL_INPUT + 5;
    const { bytes, used, hasEnded } = window.decode(packed, Math.min(left, CHUNK_OUTPUT), {
      isFirst,
      isWhole: isTail,
    });
    if (used > packed.length) throw new CutOffData();
    cursor.at += used;
    left -= bytes.length;
    if (left < 0 || (hasEnded && left > 0 && left < Infinity)) {
      throw new CorruptData('its size is wrong');
    }
    yield bytes;
    if (hasEnded) break;
  }
  window.release();
}
