// Opens a path or content as an SDDS file, in Node or in a browser.
import { requireKnownOptions, SddsBeamError, usageError } from '../errors.js';
import type { ByteSource, NewStore } from '../io/bytes.js';
import { compressionOf } from '../io/compression-kind.js';
import { MemoryStore, newMemoryStore } from '../io/memory-store.js';
import { asPlainText } from '../io/plain-text.js';
import { StreamSource } from '../io/stream-source.js';
import {
  blobSource,
  bodyOf,
  chunksOfStream,
  gunzipped,
  type WebBlob,
  type WebResponse,
  type WebStream,
} from '../io/web-content.js';
import { LIMITS } from '../limits.js';
import { SddsDecoder, type DecodeOptions } from './decode/reader.js';
import type { Dataset, Encoding } from './model.js';
import type * as OnDisk from './on-disk.js';
import { select, type Selection } from './select.js';

/** The content of a file: whole, as a `File`, `Blob` or `Response`, or in chunks of any size. */
export type Content =
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Uint8Array>
  | Iterable<Uint8Array>
  | WebBlob
  | WebResponse
  | WebStream;

const READ_OPTION_NAMES = [
  'endianness',
  'recover',
  'notify',
  'pages',
  'columns',
  'sparse',
  'lastRows',
  'opener',
  'maxExpansion',
];

export interface ReadOptions extends DecodeOptions, Selection {
  /** Gives the plain content for a path, in place of our own opening and decompression. */
  opener?: (path: string) => Content | Promise<Content>;
  /** How many times its size compressed data may expand. 1000, if absent. */
  maxExpansion?: number;
}

/** An open file. Only the header has been read. */
export interface SddsReader extends Dataset {
  readonly version: number;
  readonly encoding: Encoding;
  close(): Promise<void>;
}

/** Opens a path (`-` is standard input) or content, to read pages and batches as they are needed. */
export async function openSdds(
  given: string | URL | Content,
  options: ReadOptions = {},
): Promise<SddsReader> {
  requireKnownOptions(options, READ_OPTION_NAMES);
  const input = given instanceof URL ? (await onDisk()).pathOf(given) : given;
  const source = await sourceOf(input, options);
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
  throw new SddsBeamError(
    'io',
    'paths, xz and lzma need Node; elsewhere, give the content, plain or as gzip',
  );
}

/** A bundler for browsers puts an empty module here, as package.json tells it to. */
async function loadOnDisk(): Promise<typeof OnDisk | undefined> {
  const loaded = await import('./on-disk.js').catch(() => undefined);
  return loaded && 'decodeFile' in loaded ? loaded : undefined;
}

async function sourceOf(input: string | Content, options: ReadOptions): Promise<ByteSource> {
  if (typeof input !== 'string') return fromContent('SDDS data', input, options);
  return options.opener
    ? fromContent(input, await options.opener(input), options)
    : (await onDisk()).openUnleased(input, options);
}

async function fromContent(
  name: string,
  content: Content,
  { maxExpansion = LIMITS.expansionRatio }: ReadOptions,
): Promise<ByteSource> {
  const node = await loadOnDisk();
  const raw = rawSource(name, content, node?.newTempStore ?? newMemoryStore);
  const compression = await compressionOf(raw);
  if (!compression) return asPlainText(raw, newMemoryStore);
  if (node || compression !== 'gzip') return (await onDisk()).unwrap(raw, { maxExpansion });
  const unpacked = new StreamSource(raw.name, gunzipped(raw, maxExpansion), newMemoryStore(), () =>
    raw.close(),
  );
  return Object.assign(await asPlainText(unpacked, newMemoryStore), { compression });
}

function rawSource(name: string, given: Content, newStore: NewStore): ByteSource {
  const content = Object(given) as Content;
  if (content instanceof ArrayBuffer) return new MemoryStore(name, new Uint8Array(content));
  if (content instanceof Uint8Array) return new MemoryStore(name, content);
  if ('size' in content && 'slice' in content) return blobSource(content, name);
  if ('ok' in content) return new StreamSource(content.url || name, bodyOf(content), newStore());
  if ('getReader' in content) return new StreamSource(name, chunksOfStream(content), newStore());
  if (Symbol.asyncIterator in content || Symbol.iterator in content) {
    return new StreamSource(name, content, newStore());
  }
  throw usageError('SDDS input must be a path, bytes, a Blob, a Response or chunks of bytes');
}
