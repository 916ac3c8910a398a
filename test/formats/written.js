import { FORMATS } from '../../dist/formats/index.js';

/** Every format that we write: a file's name, the options to write it, and those to read it back, if it can be. */
export const WRITTEN_FORMATS = [
  ...['sdds', 'sdds.gz', 'sdds.xz', 'sdds.lzma'].map((extension) => ({
    name: `beam.${extension}`,
    writing: {},
    reading: {},
  })),
  ...FORMATS.filter(({ write }) => write).map(({ name, extensions }) => ({
    name: `${name}.${extensions[0] ?? 'h5'}`,
    writing: { to: name },
    reading: { from: name },
  })),
];
