// What a browser holds files in, as sources of bytes.
import { dataError, SddsBeamError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { chunksOf, type ByteSource, type Chunks } from './bytes.js';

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

/** A `File` or a `Blob` is read in place, piece by piece. */
export function blobSource(blob: WebBlob, name: string): ByteSource {
  return {
    name: blob.name ?? name,
    size: blob.size,
    async read(into, position) {
      const bytes = new Uint8Array(
        await blob.slice(position, position + into.length).arrayBuffer(),
      );
      into.set(bytes);
      return bytes.length;
    },
    close: () => Promise.resolve(),
  };
}

export function bodyOf({ ok, status, url, body }: WebResponse): Chunks {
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

export async function* gunzipped(
  source: ByteSource,
  maxExpansion: number,
): AsyncGenerator<Uint8Array> {
  const chunks = chunksOf(source, 1 << 15);
  let [packed, unpacked] = [0, 0];
  const input = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) return controller.close();
      packed += next.value.length;
      controller.enqueue(next.value.slice());
    },
  });
  try {
    for await (const chunk of chunksOfStream(input.pipeThrough(new DecompressionStream('gzip')))) {
      if ((unpacked += chunk.length) > Math.max(packed * maxExpansion, LIMITS.freeExpansionBytes)) {
        throw dataError(
          source.name,
          `it expands more than ${maxExpansion} times; if that is right, raise the limit with maxExpansion`,
        );
      }
      yield chunk;
    }
  } catch (error) {
    throw error instanceof SddsBeamError
      ? error
      : dataError(source.name, 'the gzip data is cut off or corrupt');
  }
}
