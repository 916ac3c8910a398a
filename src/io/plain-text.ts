// Takes off byte-order marks, UTF-16 and bare carriage returns.
import { dataError } from '../errors.js';
import { chunksOf, peek, startsWith, type ByteSource, type NewStore } from './bytes.js';
import { StreamSource } from './stream-source.js';

const CHUNK = 1 << 16;
const [LF, CR] = [10, 13];

/**
 * Gives text that was saved with a byte-order mark, as UTF-16 or with bare CR line ends as plain
 * UTF-8, so that no reader has to know. Any other source is returned as it is.
 */
export async function asPlainText(source: ByteSource, newStore: NewStore): Promise<ByteSource> {
  const head = await peek(source, 4096);
  const convert = async (chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> => {
    source.forwardOnly?.();
    const converted = new StreamSource(source.name, chunks, newStore(), () => source.close());
    return asPlainText(converted, newStore);
  };
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return convert(chunksOf(source, CHUNK, 3));
  if (startsWith(head, [0xff, 0xfe, 0, 0]) || startsWith(head, [0, 0, 0xfe, 0xff])) {
    throw dataError(source.name, 'the text is in UTF-32; save it as UTF-8');
  }
  const encoding = utf16Kind(head);
  if (encoding) return convert(fromUtf16(source, encoding));
  const bareCr = head.subarray(0, -1).includes(CR) && !head.includes(LF) && !head.includes(0);
  return bareCr ? convert(withLineFeeds(source)) : source;
}

function utf16Kind(head: Uint8Array): string | undefined {
  if (startsWith(head, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(head, [0xfe, 0xff])) return 'utf-16be';
  if (head.length < 12) return undefined;
  const zerosAt = (parity: number): boolean =>
    head.subarray(0, 12).every((byte, i) => (byte === 0) === (i % 2 === parity));
  return zerosAt(1) ? 'utf-16le' : zerosAt(0) ? 'utf-16be' : undefined;
}

async function* fromUtf16(source: ByteSource, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const chunk of chunksOf(source, CHUNK)) {
    yield encoder.encode(decoder.decode(chunk, { stream: true }));
  }
  yield encoder.encode(decoder.decode());
}

async function* withLineFeeds(source: ByteSource): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunksOf(source, CHUNK)) {
    yield chunk.map((byte) => (byte === CR ? LF : byte));
  }
}
