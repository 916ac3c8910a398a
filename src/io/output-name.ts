// What an output's name promises about its content.
import { usageError } from '../errors.js';
import { extensionOf } from './compression-kind.js';
import { type FileRef, statOf } from './file-names.js';

const KINDS = Object.entries({
  'a picture': 'svg png jpg jpeg gif bmp tif tiff webp eps',
  'a document': 'pdf html htm doc docx ppt pptx odt',
  'a spreadsheet': 'xls xlsx ods tsv',
  'an archive': 'zip tar tgz bz2 zst 7z',
  'other data':
    'json xml yaml yml mat parquet root pkl nc bp bp4 bp5 h5part hdf sdf vtk vtu feather fits',
  "another code's input": 'seq lte ele',
  'a table or a beam': 'csv sdds',
  'a beam': 'dst pit tfs madx h5 hdf5 gdf npy npz astra ast gpt bmad impact impactt',
}).map(([kind, extensions]) => ({ kind, extensions: extensions.split(' ') }));

/** Refuses a folder, and an extension that is known and not among those that the writer `keeps`. */
export function requireFittingName(file: FileRef, keeps: readonly string[], writes: string): void {
  const path = String(file);
  if (path === '' || /[/\\]$/.test(path) || statOf(file)?.isDirectory()) {
    throw usageError(`${path || 'an empty name'}: the output must be a file, not a folder`);
  }
  const extension = extensionOf(path);
  const promised = KINDS.find(({ extensions }) => extensions.includes(extension));
  if (promised && !keeps.includes(extension)) {
    throw usageError(
      `${path}: the name promises ${promised.kind} (.${extension}), but this writes ${writes}`,
    );
  }
}
