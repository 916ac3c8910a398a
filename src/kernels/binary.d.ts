// scripts/build.js compiles kernels/ and puts the result here.

/** The WebAssembly module, in base 64. */
export declare const BINARY: string;
