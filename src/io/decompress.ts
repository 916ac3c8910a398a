// Unpacks gzip, xz and lzma, under one limit on how far they may expand.
import { dataError, option, SddsBeamError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { ByteSource } from './bytes.js';
import type { Compression } from './compression-kind.js';
import { host } from './host.js';
import { CutOffData, unpackLzma } from './lzma.js';
import { Threads } from './threads.js';
import { unpackXz, UnsupportedXz } from './xz.js';

export async function* decompressed(
  source: ByteSource,
  kind: Compression,
  maxExpansion: number,
  threads: Threads,
): AsyncGenerator<Uint8Array> {
  let [packed, unpacked] = [0, 0];
  const watched: ByteSource = {
    name: source.name,
    get size() {
      return source.size;
    },
    async read(into, position) {
      const count = await source.read(into, position);
      packed = Math.max(packed, position + count);
      return count;
    },
    close: () => source.close(),
  };

  // Suspect bytes are held back until it is clear whether the file ends, so that nobody works through a bomb.
  const held: Uint8Array[] = [];
  try {
    for await (const chunk of chunksIn(watched, kind, threads)) {
      requireExpansion(source.name, packed, (unpacked += chunk.length), maxExpansion);
      if (unpacked > packed * maxExpansion) held.push(chunk.slice());
      else yield* [...held.splice(0), chunk];
    }
    yield* held;
  } catch (error) {
    if (error instanceof SddsBeamError) throw error;
    yield* held;
    if (error instanceof CutOffData) {
      throw new SddsBeamError('truncated', `${source.name}: the ${kind} data is cut off`);
    }
    const verdict = error instanceof UnsupportedXz ? 'cannot be read here' : 'is corrupt';
    throw dataError(source.name, `the ${kind} data ${verdict} (${(error as Error).message})`);
  }
}

export function requireExpansion(
  name: string,
  packed: number,
  unpacked: number,
  most: number,
): void {
  if (unpacked <= Math.max(packed * most, LIMITS.freeExpansionBytes)) return;
  throw dataError(
    name,
    `it expands more than ${most} times; if that is right, raise the limit with ${option('maxExpansion')}`,
  );
}

function chunksIn(
  source: ByteSource,
  kind: Compression,
  threads: Threads,
): AsyncIterable<Uint8Array> {
  if (kind === 'gzip') return host.gunzip(source);
  return kind === 'lzma' ? unpackLzma(source) : anyXz(source, threads);
}

async function* anyXz(source: ByteSource, threads: Threads): AsyncGenerator<Uint8Array> {
  let delivered = 0;
  try {
    for await (const chunk of unpackXz(source, threads)) {
      delivered += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof UnsupportedXz) || !host.unpackRareXz) throw error;
    for await (const chunk of host.unpackRareXz(source)) {
      yield chunk.subarray(Math.min(delivered, chunk.length));
      delivered = Math.max(delivered - chunk.length, 0);
    }
  }
}
