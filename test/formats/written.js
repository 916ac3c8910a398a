import { FORMATS } from '../../dist/formats/index.js';

/** What a format must be told. */
export const WRITING = { 'impact-z': { frequency: 1e9 }, tracewin: { frequency: 1e9 } };
export const READING = {
  'opal-emitted': { from: 'opal-emitted' },
  'impact-z': { from: 'impact-z', frequency: 1e9, p_central: 0.1 },
};

/** Every format that we write: a file's name, the options to write it, and those to read it back, if it can be. */
export const WRITTEN_FORMATS = [
  ...['sdds', 'sdds.gz', 'sdds.xz', 'sdds.lzma'].map((extension) => ({
    name: `beam.${extension}`,
    writing: {},
    reading: {},
  })),
  ...FORMATS.filter(({ write, isOnlyWritten }) => write && !isOnlyWritten).map(
    ({ name, extensions }) => ({
      name: `${name}.${extensions[0] ?? 'h5'}`,
      writing: { to: name, ...WRITING[name] },
      reading: { from: name, ...READING[name], ...(name === 'impact-z' && { p_central: 1e4 }) },
    }),
  ),
];
