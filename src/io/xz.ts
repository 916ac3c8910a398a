// The .xz format: streams of blocks of LZMA2 chunks, each with its checksum.
import { Crc } from '../wasm/crc.js';
import { type ByteSource, startsWith, viewOf } from './bytes.js';
import { Cursor } from './cursor.js';
import { CHUNK_INPUT, CorruptData, CutOffData, LzmaWindow } from './lzma.js';
import { MemoryStore } from './memory-store.js';
import { Threads } from './threads.js';
import { BlocksAhead, type BlockTask } from './xz-ahead.js';

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const [CRC32, CRC64] = [1, 4];
const LZMA2_FILTER = 0x21;

/** Thrown before any output for a filter or a checksum that only a native library has. */
export class UnsupportedXz extends Error {}

export async function* unpackXz(source: ByteSource, threads: Threads): AsyncGenerator<Uint8Array> {
  const cursor = new Cursor(source);
  do {
    const header = await take(cursor, 12);
    if (!startsWith(header, MAGIC)) throw new CorruptData('other bytes follow it');
    requireCrc(header.subarray(6));
    const [check, sizes] = [header[7], [] as number[]];
    if (![0, CRC32, CRC64].includes(check)) {
      throw new UnsupportedXz('its checksum is neither CRC-32 nor CRC-64');
    }
    const checkBytes = check === CRC64 ? 8 : 4 * check;
    const ahead = new BlocksAhead(source, cursor.position, checkBytes, threads);
    while ((await look(cursor, 1))[0] !== 0) {
      const block = await ahead.blockAt(cursor.position);
      if (block) {
        yield block.bytes;
        cursor.seek(cursor.position + padded(block.sizes[0]));
      }
      sizes.push(...(block?.sizes ?? (yield* unpackBlock(cursor, checkBytes))));
    }

    const index = [0, ...[sizes.length / 2, ...sizes].flatMap(bytesOfNumber)];
    const stored = await take(cursor, padded(index.length) + 4);
    requireCrc(stored);
    if (!startsWith(stored, index)) throw new CorruptData('its index does not fit its blocks');
    const footer = await take(cursor, 12);
    const isSound =
      new Crc(4).add(footer.subarray(4, 10)).matches(footer) &&
      footer[9] === check &&
      footer[10] === 0x59 &&
      footer[11] === 0x5a;
    if (!isSound) throw new CorruptData('its footer is damaged');
    while ((await cursor.fill(4)) && cursor.view.getUint32(cursor.at) === 0) cursor.at += 4;
  } while (await cursor.fill(1));
}

/** A worker's task. A block that is larger than its header says makes it throw. */
export async function unpackXzBlock({ packed, into, checkBytes }: BlockTask): Promise<number[]> {
  const source = new MemoryStore('a block', packed);
  const chunks = unpackBlock(new Cursor(source, CHUNK_INPUT), checkBytes);
  for (let at = 0; ;) {
    const next = await chunks.next();
    if (next.done) return next.value;
    into.set(next.value, at);
    at += next.value.length;
  }
}

/** Returns what the index must say of the block: its size without padding, and that of its content. */
async function* unpackBlock(
  cursor: Cursor,
  checkBytes: number,
): AsyncGenerator<Uint8Array, number[]> {
  const start = cursor.position;
  const header = await take(cursor, 4 * ((await look(cursor, 1))[0] + 1));
  requireCrc(header);
  let at = 2;
  // Two bits of the flags announce sizes, which the index repeats.
  for (const flag of [0x40, 0x80]) if (header[1] & flag) while (header[at++] >= 0x80);
  if ((header[1] & 3) !== 0 || header[at] !== LZMA2_FILTER) {
    throw new UnsupportedXz('it has a filter other than LZMA2');
  }
  const window = LzmaWindow.withDictionary(
    (2 + (header[at + 2] & 1)) * 2 ** (11 + (header[at + 2] >> 1)),
  );

  const crc = checkBytes === 0 ? undefined : new Crc(checkBytes as 4 | 8);
  let size = 0;
  for await (const bytes of unpackChunks(cursor, window)) {
    crc?.add(bytes);
    size += bytes.length;
    yield bytes;
  }
  window.release();
  const length = cursor.position - start;
  const tail = await take(cursor, padded(length) - length + checkBytes);
  if (crc && !crc.matches(tail.subarray(-checkBytes))) throw new CorruptData('a checksum is wrong');
  return [length + checkBytes, size];
}

/** A chunk's first byte is 0 at the end, 1 or 2 for stored bytes, and from 0x80 on says what to reset. */
async function* unpackChunks(cursor: Cursor, window: LzmaWindow): AsyncGenerator<Uint8Array> {
  let properties: number | undefined;
  for (let control; (control = (await take(cursor, 1))[0]) !== 0;) {
    if (control === 1 || control >= 0xe0) {
      window.clear();
      properties = undefined;
    }
    const low = viewOf(await take(cursor, 2)).getUint16(0) + 1;
    if (control <= 2) {
      yield window.put(await take(cursor, low));
      continue;
    }
    const [size, length] = [
      ((control & 0x1f) << 16) + low,
      viewOf(await take(cursor, 2)).getUint16(0) + 1,
    ];
    if (control >= 0xc0) properties = (await take(cursor, 1))[0];
    if (control < 0x80 || properties === undefined || properties >= 225) {
      throw new CorruptData('a chunk is damaged');
    }
    if (control >= 0xa0) window.decoder.resetModel(properties);

    const isWhole = await cursor.fill(length);
    const packed = cursor.bytes.subarray(cursor.at, Math.min(cursor.at + length, cursor.end));
    const { bytes, used } = window.decode(packed, size, { isFirst: true, isWhole });
    if (isWhole && (used !== length || bytes.length !== size)) {
      throw new CorruptData('a chunk has the wrong size');
    }
    yield bytes;
    if (!isWhole) throw new CutOffData();
    cursor.at += length;
  }
}

async function look(cursor: Cursor, count: number): Promise<Uint8Array> {
  if (!(await cursor.fill(count))) throw new CutOffData();
  return cursor.bytes.subarray(cursor.at, cursor.at + count);
}

async function take(cursor: Cursor, count: number): Promise<Uint8Array> {
  const bytes = await look(cursor, count);
  cursor.at += count;
  return bytes;
}

/** The last four bytes are the CRC-32 of the others. */
function requireCrc(bytes: Uint8Array): void {
  if (!new Crc(4).add(bytes.subarray(0, -4)).matches(bytes.subarray(-4))) {
    throw new CorruptData('a header is damaged');
  }
}

function padded(length: number): number {
  return 4 * Math.ceil(length / 4);
}

/** Seven bits to a byte, the lowest first. */
function bytesOfNumber(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...bytesOfNumber(Math.floor(value / 128))];
}
