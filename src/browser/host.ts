// The host in a browser: a path is a URL to fetch, scratch space is memory, and there is one thread.
import { dataError, SddsBeamError, usageError } from '../errors.js';
import { type ByteSource, chunksOf } from '../io/bytes.js';
import type { Compression } from '../io/compression-kind.js';
import type { Host } from '../io/host.js';
import { MemoryStore, newMemoryStore } from '../io/memory-store.js';
import type { Output } from '../io/output.js';
import { chunksOfStream, contentSource } from '../io/web-content.js';

/** The parts of a page's interface that are used, so that no typings of the DOM are needed. */
declare const Image: new () => {
  src: string;
  width: number;
  height: number;
  decode(): Promise<void>;
};
declare const OffscreenCanvas: new (
  width: number,
  height: number,
) => {
  getContext(kind: '2d'): { drawImage(image: object, ...box: number[]): void };
  convertToBlob(): Promise<Blob>;
};

/** Pixels per SVG unit. */
const ZOOM = 3;

export const platformHost: Host = {
  pathOfUrl: (url) => url.href,
  async openFile(path) {
    const response = await fetch(path).catch((cause: unknown) => {
      throw new SddsBeamError('io', `${path}: cannot read: the request failed`, { cause });
    });
    return contentSource(path, response, newMemoryStore);
  },
  createFile: (path) =>
    Promise.reject(usageError(`${path}: a browser has no paths; write to a MemoryFile`)),
  stat: () => undefined,
  isSameFile: (output, input) => output === input,
  listFolder: () => Promise.resolve([]),
  glob: () => Promise.resolve([]),
  newStore: newMemoryStore,
  memory: () => 2 ** 32,
  gunzip,
  compress,
  pngOf,
  runShell: () => Promise.reject(usageError('a browser has no shell')),
  pause: () =>
    new Promise((resolve) => {
      // A timer would be slowed down in a tab that is hidden.
      const { port1, port2 } = new MessageChannel();
      (port1 as unknown as { onmessage: () => void }).onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }),
};

async function* gunzip(source: ByteSource): AsyncGenerator<Uint8Array> {
  const chunks = chunksOf(source, 1 << 15);
  const input = new ReadableStream<ArrayBuffer | Uint8Array<ArrayBuffer>>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value.slice());
    },
  });
  try {
    yield* chunksOfStream(input.pipeThrough(new DecompressionStream('gzip')));
  } catch (error) {
    // The browser does not say which it is.
    throw error instanceof SddsBeamError
      ? error
      : dataError(source.name, 'the gzip data is cut off or corrupt');
  }
}

function compress(output: Output, codec: Compression | object): Promise<Output> {
  if (codec !== 'gzip') throw usageError(`${output.name}: a browser compresses only as .gz`);
  const store = new MemoryStore(output.name);
  return Promise.resolve({
    ...output,
    direct: store,
    write: (bytes, position) => store.write(bytes, position),
    async finish() {
      const packed = new Blob([store.bytes.slice()])
        .stream()
        .pipeThrough(new CompressionStream('gzip'));
      await output.write(new Uint8Array(await new Response(packed).arrayBuffer()), 0);
      await output.finish();
    },
  });
}

async function pngOf(svg: string): Promise<Uint8Array> {
  if (typeof Image === 'undefined') throw usageError('a worker cannot draw PNG; write SVG');
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const [width, height] = [ZOOM * image.width, ZOOM * image.height];
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d').drawImage(image, 0, 0, width, height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
