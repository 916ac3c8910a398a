// xz and lzma where lzma-native does not load. This codec works on whole buffers, so it needs more memory.
import type { Duplex } from 'node:stream';

/** Each piece becomes an xz stream of its own, and a file may hold any number of them. */
const PIECE_BYTES = 1 << 24;
const FOOTER_BYTES = 12;

type Kind = 'xz' | 'lzma';

export async function secondCompressor(kind: Kind): Promise<Duplex> {
  const codec = (await import('@napi-rs/lzma'))[kind];
  return buffered(kind === 'xz' ? PIECE_BYTES : Infinity, async (bytes) => [
    await codec.compress(bytes),
  ]);
}

/** `requireSize` refuses content that expands too far. An xz file states its size beforehand. */
export async function secondDecompressor(
  kind: Kind,
  requireSize: (packed: number, unpacked: number) => void,
): Promise<Duplex> {
  const codec = (await import('@napi-rs/lzma'))[kind];
  return buffered(Infinity, async (bytes) => {
    const streams = (kind === 'xz' && streamsIn(bytes)) || [{ bytes, size: 0 }];
    requireSize(
      bytes.length,
      streams.reduce((sum, { size }) => sum + size, 0),
    );
    const parts = [];
    for (const stream of streams) {
      parts.push(
        await codec.decompress(stream.bytes).catch((error: Error) => {
          throw Object.assign(
            error,
            /failed to fill whole buffer/.test(error.message) && { name: 'LZMA_BUF_ERROR' },
          );
        }),
      );
    }
    requireSize(bytes.length, parts[0].length);
    return parts;
  });
}

async function buffered(
  pieceBytes: number,
  convert: (bytes: Buffer) => Promise<Buffer[]>,
): Promise<Duplex> {
  const { Transform } = await import('node:stream');
  let [held, size] = [[] as Buffer[], 0];
  const drain = (stream: Duplex, done: (error?: Error) => void): void => {
    const bytes = Buffer.concat(held);
    [held, size] = [[], 0];
    convert(bytes).then((parts) => {
      for (const part of parts) stream.push(part);
      done();
    }, done);
  };
  return new Transform({
    transform(chunk: Buffer, _, done) {
      held.push(Buffer.from(chunk));
      if ((size += chunk.length) >= pieceBytes) drain(this, done);
      else done();
    },
    flush(done) {
      drain(this, done);
    },
  });
}

/**
 * Walks back from the end. A footer gives the length of the index before it, and the index the
 * packed and unpacked sizes of the blocks before that. Undefined if the file does not add up.
 */
function streamsIn(file: Buffer): { bytes: Buffer; size: number }[] | undefined {
  const streams = [];
  for (let end = file.length; end > 0;) {
    while (end >= 4 && file.readUInt32LE(end - 4) === 0) end -= 4;
    if (end < 2 * FOOTER_BYTES || file.toString('latin1', end - 2, end) !== 'YZ') return undefined;
    const index = end - FOOTER_BYTES - 4 * (file.readUInt32LE(end - 8) + 1);
    let at = index + 1;
    const next = (): number => {
      let value = 0;
      for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
        value += ((byte = file[at++] ?? 0) & 127) * scale;
      }
      return value;
    };
    let [start, size] = [index - FOOTER_BYTES, 0];
    for (let blocks = next(); blocks > 0 && at < end; blocks--) {
      start -= 4 * Math.ceil(next() / 4);
      size += next();
    }
    if (!(start >= 0)) return undefined;
    streams.unshift({ bytes: file.subarray(start, end), size });
    end = start;
  }
  return streams;
}
