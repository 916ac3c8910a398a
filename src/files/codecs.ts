// Compression: gzip by Node, and xz and lzma by lzma-native or else by a second codec.
import { availableParallelism } from 'node:os';
import type { Duplex } from 'node:stream';
import type { LzmaOptions } from 'lzma-native';
import { dataError, SddsBeamError } from '../errors.js';
import { chunksOf, type ByteSource } from '../io/bytes.js';
import type { Compression } from '../io/compression-kind.js';
import { LIMITS } from '../limits.js';
import { secondCompressor, secondDecompressor } from './second-lzma.js';

/** liblzma's flag for reading several streams in a row. The typings mistake it for its name. */
const LZMA_CONCATENATED = 0x08 as unknown as 'CONCATENATED';

/** liblzma's fastest match finder. */
const LZMA_MF_HC3 = 0x03;
const MOST_THREADS = 4;

/** Doubles barely compress, so the fastest settings lose little. */
export async function createCompressor(kind: Compression): Promise<Duplex> {
  if (kind === 'gzip') {
    return (await import('node:zlib')).createGzip({ level: 1, chunkSize: 1 << 18 });
  }
  const lzma = await nativeLzma();
  if (!lzma) return secondCompressor(kind);
  if (kind === 'lzma') return lzma.createStream('aloneEncoder', { preset: 0 });
  // One stream of fixed blocks, so the bytes do not depend on the threads. The model (lp, pb) is
  // for values of 8 bytes, and the search for repeats, which particles hardly have, is shallow.
  const options = {
    dictSize: 1 << 16,
    lc: 1,
    lp: 3,
    pb: 3,
    mf: LZMA_MF_HC3,
    niceLen: 64,
    depth: 1,
  };
  const filters = [{ id: 'LZMA_FILTER_LZMA2', options }];
  const threads = Math.min(availableParallelism(), MOST_THREADS);
  return lzma.createStream('streamEncoder', {
    filters,
    threads,
    blockSize: 1 << 20,
  } as LzmaOptions);
}

/** Undefined where it is not installed, or its binary is not for this machine. */
function nativeLzma(): Promise<typeof import('lzma-native') | undefined> {
  return import('lzma-native').then(
    ({ default: lzma }) => lzma,
    () => undefined,
  );
}

function expansionError(name: string, most: number): SddsBeamError {
  return dataError(
    name,
    `it expands more than ${most} times; if that is right, raise the limit with --max-expansion`,
  );
}

async function createDecompressor(
  kind: Compression,
  name: string,
  maxExpansion: number,
): Promise<Duplex> {
  if (kind === 'gzip') return (await import('node:zlib')).createGunzip({ chunkSize: 1 << 16 });
  const lzma = await nativeLzma();
  if (!lzma) {
    return secondDecompressor(kind, (packed, unpacked) => {
      if (unpacked > Math.max(packed * maxExpansion, LIMITS.freeExpansionBytes)) {
        throw expansionError(name, maxExpansion);
      }
    });
  }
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
  maxExpansion: number,
): AsyncGenerator<Uint8Array> {
  const codec = await createDecompressor(kind, source.name, maxExpansion);
  const ready: Uint8Array[] = [];
  let failure: Error | undefined;
  let [consumed, produced, ended] = [0, 0, false];
  let wake = (): void => {};
  codec.on('data', (chunk: Uint8Array) => {
    produced += chunk.length;
    ready.push(chunk);
  });
  codec.on('error', (error) => {
    failure ??= error;
    wake();
  });
  codec.on('end', () => {
    ended = true;
    wake();
  });
  async function* step(feed: (done: () => void) => void): AsyncGenerator<Uint8Array> {
    await new Promise<void>((resolve) => feed((wake = resolve)));
    if (produced > consumed * maxExpansion && !ended && !failure) {
      // Held back until it is clear whether the file ends, so that nobody works through a bomb.
      if (produced <= LIMITS.freeExpansionBytes) return;
      throw expansionError(source.name, maxExpansion);
    }
    yield* ready.splice(0);
    if (failure) throw damaged(source.name, kind, failure);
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
  if (error instanceof SddsBeamError) return error;
  const code = String((error as NodeJS.ErrnoException).code);
  const cutOff = code === 'Z_BUF_ERROR' || error.name === 'LZMA_BUF_ERROR';
  return cutOff
    ? new SddsBeamError('truncated', `${name}: the ${kind} data is cut off`)
    : dataError(name, `the ${kind} data is corrupt (${error.message})`);
}
