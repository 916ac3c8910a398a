// scripts/build.js compiles kernels/ and puts the result here.

/** The WebAssembly module. */
export declare const BINARY: Uint8Array;
