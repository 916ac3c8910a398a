// scripts/build.js compiles assembly/ and puts the result here.

/** The WebAssembly modules of the kernels, and of the LZMA decoder. */
export declare const BINARY: Uint8Array, LZMA_BINARY: Uint8Array;
