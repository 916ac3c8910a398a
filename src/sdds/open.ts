import { SddsBeamError, usageError } from '../errors.js';
import type { ByteSource, Chunks } from '../io/bytes.js';
import { compressionOf } from '../io/compression-kind.js';
import { MemoryStore, newMemoryStore } from '../io/memory-store.js';
import { asPlainText } from '../io/plain-text.js';
import { StreamSource } from '../io/stream-source.js';
import { SddsDecoder, type DecodeOptions } from './decode/reader.js';
import type { Dataset, Encoding } from './model.js';
import type * as OnDisk from './on-disk.js';
import { select, type Selection } from './select.js';

/** The content of a file: whole, or in chunks of any size, as from a Node or web stream. */
export type Content = Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface ReadOptions extends DecodeOptions, Selection {
  /** Gives the plain content for a path, in place of our own opening and decompression. */
  opener?: (path: string) => Content | Promise<Content>;
}

/** An open file. Only the header has been read. */
export interface SddsReader extends Dataset {
  readonly version: number;
  readonly encoding: Encoding;
  close(): Promise<void>;
}

/** Opens a path (`-` is standard input) or content, to read pages and batches as they are needed. */
export async function openSdds(
  input: string | Content,
  options: ReadOptions = {},
): Promise<SddsReader> {
  const source = await sourceOf(input, options.opener);
  try {
    const decoder =
      typeof input === 'string' && (await loadOnDisk())
        ? await (await onDisk()).decodeFile(source, options)
        : await SddsDecoder.open(source, options);
    if (options.pages !== undefined) await decoder.verifyChecksum();
    const { version, encoding } = decoder;
    return { ...select(decoder, options), version, encoding, close: () => source.close() };
  } catch (error) {
    await source.close();
    throw error;
  }
}

export async function onDisk(): Promise<typeof OnDisk> {
  const loaded = await loadOnDisk();
  if (loaded) return loaded;
  throw new SddsBeamError('io', 'paths and compression need Node; elsewhere, give plain bytes');
}

/** A bundler for browsers puts an empty module here, as package.json tells it to. */
async function loadOnDisk(): Promise<typeof OnDisk | undefined> {
  const loaded = await import('./on-disk.js').catch(() => undefined);
  return loaded && 'openInput' in loaded ? loaded : undefined;
}

async function sourceOf(
  input: string | Content,
  opener: ReadOptions['opener'],
): Promise<ByteSource> {
  if (typeof input !== 'string') return fromContent('SDDS data', input);
  return opener ? fromContent(input, await opener(input)) : (await onDisk()).openUnleased(input);
}

async function fromContent(name: string, content: Content): Promise<ByteSource> {
  let raw: ByteSource;
  if (content instanceof ArrayBuffer) raw = new MemoryStore(name, new Uint8Array(content));
  else if (content instanceof Uint8Array) raw = new MemoryStore(name, content);
  else if (!isChunks(content)) {
    throw usageError('SDDS input must be a path, bytes or chunks of bytes');
  } else {
    raw = new StreamSource(name, content, ((await loadOnDisk())?.newTempStore ?? newMemoryStore)());
  }
  return (await compressionOf(raw))
    ? (await onDisk()).unwrap(raw)
    : asPlainText(raw, newMemoryStore);
}

function isChunks(content: unknown): content is Chunks {
  const object = Object(content) as object;
  return Symbol.asyncIterator in object || Symbol.iterator in object;
}
