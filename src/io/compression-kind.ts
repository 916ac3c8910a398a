// Tells compression from first bytes, or from a name.
import { dataError } from '../errors.js';
import { type ByteSource, peek, startsWith } from './bytes.js';
import type { FileRef } from './file-names.js';

export type Compression = 'gzip' | 'xz' | 'lzma';

const READABLE: [Compression, number[]][] = [
  ['gzip', [0x1f, 0x8b]],
  ['xz', [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0]],
  // No magic number: the usual coder properties, then the low byte of the dictionary size.
  ['lzma', [0x5d, 0]],
];

const OTHERS: [string, number[]][] = [
  ['zstd', [0x28, 0xb5, 0x2f, 0xfd]],
  ['bzip2', [0x42, 0x5a, 0x68]],
  ['zip', [0x50, 0x4b, 3, 4]],
  ['lz4', [0x04, 0x22, 0x4d, 0x18]],
  ['7-Zip', [0x37, 0x7a, 0xbc, 0xaf]],
];

export async function compressionOf(source: ByteSource): Promise<Compression | undefined> {
  const head = await peek(source, 256);
  const other = OTHERS.find(([, magic]) => startsWith(head, magic));
  if (other && !isNumpyArchive(head)) {
    const cause = `${other[0]} compression is not supported (gzip, xz and lzma are); unpack it first`;
    throw dataError(source.name, cause);
  }
  return READABLE.find(([, magic]) => startsWith(head, magic))?.[0];
}

/** A zip file whose first member is a NumPy array. The member's name starts at byte 30. */
export function isNumpyArchive(head: Uint8Array): boolean {
  const name = String.fromCharCode(...head.subarray(30, 30 + head[26]));
  return startsWith(head, [0x50, 0x4b, 3, 4]) && name.endsWith('.npy');
}

const BY_SUFFIX: Record<string, Compression> = { gz: 'gzip', xz: 'xz', lzma: 'lzma' };

/** Splits `beam.csv.gz` into `beam.csv` and its compression. */
export function splitCompression(path: string): { plain: string; compression?: Compression } {
  const match = /^(.*)\.(gz|xz|lzma)$/is.exec(path);
  return match
    ? { plain: match[1], compression: BY_SUFFIX[match[2].toLowerCase()] }
    : { plain: path };
}

/** In lower case, without the dot and without any compression. */
export function extensionOf(file: FileRef): string {
  return /\.([^./]+)$/.exec(splitCompression(String(file)).plain)?.[1].toLowerCase() ?? '';
}
