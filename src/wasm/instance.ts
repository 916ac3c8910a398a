// Starts a WebAssembly module on a memory of its own.
import { SddsBeamError } from '../errors.js';

/** The part of the WebAssembly interface that is used. Node's typings have none. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export const PAGE_BYTES = 1 << 16;

/** The memory never grows, since that would empty every array in it. Pages that are not touched cost nothing. */
export function instantiate<Exports>(
  binary: Uint8Array,
  bytes: number,
  importsOn: (buffer: ArrayBuffer) => object = () => ({}),
): [Exports, ArrayBuffer] {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  let memory;
  try {
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const remedy =
      'under ulimit -v, raise that limit, and start Node with --disable-wasm-trap-handler';
    throw new SddsBeamError(
      'io',
      `there is not enough memory or address space for WebAssembly; ${remedy}`,
      { cause },
    );
  }
  const imports = { env: { memory }, ...importsOn(memory.buffer) };
  return [
    new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports as Exports,
    memory.buffer,
  ];
}
