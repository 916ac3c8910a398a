// What a browser holds files in, as sources of bytes.
import { SddsBeamError, usageError } from '../errors.js';
import { reportActivity } from './activity.js';
import type { ByteSource, Chunks, NewStore } from './bytes.js';
import type { Content } from './file-names.js';
import { MemoryStore } from './memory-store.js';
import { StreamSource } from './stream-source.js';

/** The parts of the web's interfaces that are used, so that no typings of the DOM are needed. */
export interface WebBlob {
  readonly size: number;
  readonly name?: string;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

export interface WebStream {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Uint8Array | undefined }>;
    cancel(): Promise<void>;
  };
}

export interface WebResponse {
  readonly ok: boolean;
  readonly status: number;
  readonly url: string;
  readonly body: WebStream | null;
}

export function contentSource(name: string, content: Content, newStore: NewStore): ByteSource {
  if (content instanceof ArrayBuffer) return new MemoryStore(name, new Uint8Array(content));
  if (content instanceof Uint8Array) return new MemoryStore(name, content);
  if ('size' in content && 'slice' in content) return blobSource(content, name);
  if ('ok' in content) return new StreamSource(name, bodyOf(content), newStore());
  if ('getReader' in content) return new StreamSource(name, chunksOfStream(content), newStore());
  if (Symbol.asyncIterator in content || Symbol.iterator in content) {
    return new StreamSource(name, content, newStore());
  }
  throw usageError('an input must be a path, a URL, bytes, a Blob, a Response or chunks of bytes');
}

/** A `File` or a `Blob` is read in place, piece by piece. */
function blobSource(blob: WebBlob, name: string): ByteSource {
  return {
    name,
    size: blob.size,
    async read(into, position) {
      const bytes = new Uint8Array(
        await blob.slice(position, position + into.length).arrayBuffer(),
      );
      into.set(bytes);
      reportActivity({ action: 'reading', name, done: position + bytes.length, total: blob.size });
      return bytes.length;
    },
    close: () => Promise.resolve(),
  };
}

function bodyOf({ ok, status, url, body }: WebResponse): Chunks {
  if (!ok) {
    throw new SddsBeamError(
      'io',
      `${url || 'the response'}: cannot read: the HTTP status is ${status}`,
    );
  }
  return body ? chunksOfStream(body) : [];
}

export async function* chunksOfStream(stream: WebStream): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let value; (value = (await reader.read()).value);) yield value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}
