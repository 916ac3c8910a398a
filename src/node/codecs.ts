// Node's codecs: gzip by zlib, and the writing of xz and lzma by lzma-native or else by a second codec.
import { availableParallelism } from 'node:os';
import { type Duplex, Transform } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import type { LzmaOptions } from 'lzma-native';
import { type ByteSource, chunksOf } from '../io/bytes.js';
import type { Compression } from '../io/compression-kind.js';
import { CorruptData, CutOffData } from '../io/lzma.js';
import type { Output } from '../io/output.js';
import { UnsupportedXz } from '../io/xz.js';
import { LIMITS } from '../limits.js';
import { STREAM } from './create-file.js';

/** liblzma's flag for reading several streams in a row. The typings mistake it for its name. */
const LZMA_CONCATENATED = 0x08 as unknown as 'CONCATENATED';
/** liblzma's fastest match finder. */
const LZMA_MF_HC3 = 0x03;
const MOST_THREADS = 4;
/** The second codec makes an xz stream of each such piece, and a file may hold any number of them. */
const PIECE_BYTES = 1 << 24;

export async function compressed(output: Output, given: Compression | object): Promise<Output> {
  const codec = typeof given === 'string' ? await createCompressor(given) : (given as Duplex);
  const drained = (async (): Promise<void> => {
    let position = 0;
    for await (const chunk of codec as AsyncIterable<Uint8Array>) {
      await output.write(chunk, position);
      position += chunk.length;
    }
  })();
  let abandon: (error: unknown) => void = () => {};
  drained.catch((error: unknown) => abandon(error));
  return {
    ...STREAM,
    name: output.name,
    // A failed drain destroys the codec, which then may never call back.
    write: (bytes) =>
      new Promise((resolve, reject) => {
        abandon = reject;
        if (codec.destroyed) resolve(drained);
        else codec.write(Buffer.from(bytes), (error) => resolve(error ? drained : undefined));
      }),
    async finish() {
      codec.end();
      await drained;
      await output.finish();
    },
    commit: () => output.commit(),
    async abort() {
      codec.destroy();
      await drained.catch(() => {});
      await output.abort();
    },
  };
}

/** Doubles barely compress, so the fastest settings lose little. */
async function createCompressor(kind: Compression): Promise<Duplex> {
  if (kind === 'gzip') return createGzip({ level: 1, chunkSize: 1 << 18 });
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

/** This codec works on whole buffers, so it needs more memory. */
async function secondCompressor(kind: 'xz' | 'lzma'): Promise<Duplex> {
  const codec = (await import('@napi-rs/lzma'))[kind];
  let [held, size] = [[] as Buffer[], 0];
  const drain = (done: (error?: Error | null, bytes?: Buffer) => void): void => {
    const bytes = Buffer.concat(held);
    [held, size] = [[], 0];
    codec.compress(bytes).then((packed) => done(null, packed), done);
  };
  return new Transform({
    transform(chunk: Buffer, _, done) {
      held.push(chunk);
      if ((size += chunk.length) >= PIECE_BYTES && kind === 'xz') drain(done);
      else done();
    },
    flush: drain,
  });
}

export function gunzip(source: ByteSource): AsyncGenerator<Uint8Array> {
  return fedByHand(createGunzip({ chunkSize: 1 << 18 }), source, 1 << 16);
}

export async function* unpackRareXz(source: ByteSource): AsyncGenerator<Uint8Array> {
  const lzma = await nativeLzma();
  if (!lzma) throw new UnsupportedXz('its filter or checksum needs the package lzma-native');
  const codec = lzma.createStream('streamDecoder', {
    memlimit: LIMITS.decompressorBytes,
    flags: LZMA_CONCATENATED,
  });
  yield* fedByHand(codec, source, 1 << 12);
}

/** lzma-native ignores back-pressure, and a piped stream would drop the sound bytes that come before a fault. */
async function* fedByHand(
  codec: Duplex,
  source: ByteSource,
  pieceBytes: number,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let failure: NodeJS.ErrnoException | undefined;
  let hasEnded = false;
  let wake = (): void => {};
  codec.on('data', (chunk: Uint8Array) => ready.push(chunk));
  codec.on('error', (error) => {
    failure ??= error;
    wake();
  });
  codec.on('end', () => {
    hasEnded = true;
    wake();
  });
  async function* step(feed: (done: () => void) => void): AsyncGenerator<Uint8Array> {
    // The codec works on its own thread while what it gave before is used.
    const before = ready.splice(0);
    const fed = new Promise<void>((resolve) => feed((wake = resolve)));
    yield* before;
    await fed;
    if (!failure) return;
    yield* ready;
    throw /BUF_ERROR/.test(`${failure.code} ${failure.name}`) ? new CutOffData() : failure;
  }
  try {
    for await (const piece of chunksOf(source, pieceBytes)) {
      if (hasEnded) {
        yield* ready;
        throw new CorruptData('other bytes follow it');
      }
      yield* step((done) => codec.write(piece, (error) => error ?? done()));
    }
    if (!hasEnded) yield* step(() => codec.end());
    yield* ready;
  } finally {
    codec.destroy();
  }
}
