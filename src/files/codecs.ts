import type { Duplex } from 'node:stream';
import { dataError, SddsBeamError } from '../errors.js';
import { type ByteSource, chunksOf } from '../io/bytes.js';
import type { Compression } from '../io/compression-kind.js';
import { LIMITS } from '../limits.js';

/** liblzma's flag for reading several streams in a row. The typings mistake it for its name. */
const LZMA_CONCATENATED = 0x08 as unknown as 'CONCATENATED';

/** Doubles barely compress, so the fastest settings lose little. */
export async function createCompressor(kind: Compression): Promise<Duplex> {
  if (kind === 'gzip')
    return (await import('node:zlib')).createGzip({ level: 1, chunkSize: 1 << 18 });
  const lzma = (await import('lzma-native')).default;
  // lzma-native takes the number 0 for no preset, and then uses the slow 6.
  const preset = (kind === 'xz' ? Object(0) : 0) as 0;
  return lzma.createStream(kind === 'xz' ? 'easyEncoder' : 'aloneEncoder', {
    preset,
    bufsize: 1 << 18,
  });
}

async function createDecompressor(kind: Compression): Promise<Duplex> {
  if (kind === 'gzip') return (await import('node:zlib')).createGunzip({ chunkSize: 1 << 16 });
  const lzma = (await import('lzma-native')).default;
  const memlimit = LIMITS.decompressorBytes;
  return kind === 'xz'
    ? lzma.createStream('streamDecoder', { memlimit, flags: LZMA_CONCATENATED })
    : lzma.createStream('aloneDecoder', { memlimit });
}

/**
 * Feeds the decompressor by hand, in small pieces: lzma-native ignores back-pressure, and a piped
 * stream would drop the sound bytes that come before a fault.
 */
export async function* decompress(
  source: ByteSource,
  kind: Compression,
): AsyncGenerator<Uint8Array> {
  const codec = await createDecompressor(kind);
  const ready: Uint8Array[] = [];
  let failure: Error | undefined;
  let ended = false;
  let wake = (): void => {};
  codec.on('data', (chunk: Uint8Array) => ready.push(chunk));
  codec.on('error', (error) => {
    failure ??= error;
    wake();
  });
  codec.on('end', () => {
    ended = true;
    wake();
  });
  let [consumed, produced] = [0, 0];

  async function* step(feed: (done: () => void) => void): AsyncGenerator<Uint8Array> {
    await new Promise<void>((resolve) => feed((wake = resolve)));
    for (const chunk of ready.splice(0)) {
      produced += chunk.length;
      yield chunk;
    }
    if (failure) throw damaged(source.name, kind, failure);
    if (produced > LIMITS.freeExpansionBytes && produced > consumed * LIMITS.expansionRatio) {
      const cause = `it expands more than ${LIMITS.expansionRatio} times; if that is right, unpack it first`;
      throw dataError(source.name, cause);
    }
  }

  try {
    for await (const piece of chunksOf(source, kind === 'gzip' ? 1 << 15 : 1 << 12)) {
      if (ended) throw dataError(source.name, `other bytes follow the ${kind} data`);
      consumed += piece.length;
      yield* step((done) => codec.write(piece, (error) => error ?? done()));
    }
    if (!ended) yield* step(() => codec.end());
  } finally {
    codec.destroy();
  }
}

function damaged(name: string, kind: Compression, error: Error): SddsBeamError {
  const code = String((error as NodeJS.ErrnoException).code);
  const cutOff = code === 'Z_BUF_ERROR' || error.name === 'LZMA_BUF_ERROR';
  return cutOff
    ? new SddsBeamError('truncated', `${name}: the ${kind} data is cut off`)
    : dataError(name, `the ${kind} data is corrupt (${error.message})`);
}
