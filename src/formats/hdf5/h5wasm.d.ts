// The WebAssembly build of the HDF5 library, from h5wasm. scripts/build.js puts it here.

export type Hdf5Module = Awaited<(typeof import('h5wasm'))['ready']>;

export default function instantiate(options: {
  print(): void;
  printErr(): void;
}): Promise<Hdf5Module>;
