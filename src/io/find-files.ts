// Expands folders and globs into files.
import { hasCode } from '../errors.js';
import { inNaturalOrder } from '../text/natural-order.js';
import { type FileRef, inFolder, statOf } from './file-names.js';
import { host } from './host.js';

export interface FoundFile {
  path: FileRef;
  /** True if it came from a folder, where files of other kinds are to be expected. */
  isOptional: boolean;
}

/** A folder gives the files directly in it, and a glob what it matches. A glob without a match stays, to be reported. */
export async function findFiles(given: readonly FileRef[]): Promise<FoundFile[]> {
  const groups: FoundFile[][] = [];
  for (const name of given) {
    const isGlob = typeof name === 'string' && !statOf(name) && /[*?[{]/.test(name);
    const matches = isGlob ? (await host.glob(name)).sort(inNaturalOrder) : [];
    for (const path of matches.length > 0 ? matches : [name]) {
      if (typeof path !== 'string' || !statOf(path)?.isDirectory()) {
        groups.push([{ path, isOptional: false }]);
      } else {
        const names = (await host.listFolder(path)).filter((entry) => !entry.startsWith('.'));
        const paths = names
          .map((entry) => inFolder(path, entry))
          .filter((entry) => statOf(entry)?.isFile());
        groups.push(paths.sort(inNaturalOrder).map((entry) => ({ path: entry, isOptional: true })));
      }
    }
  }
  return groups.flat();
}

/** A file in a folder that is sound but of another kind. A damaged beam is never passed over. */
export function isOtherKind({ path, isOptional }: FoundFile, error: unknown): boolean {
  const isNamedAsBeam = /\.(sdds|out|bun|h5|gdf)(\.(gz|xz|lzma))?$/i.test(String(path));
  return (
    isOptional &&
    (hasCode(error, 'not-a-beam') || (hasCode(error, 'unknown-format') && !isNamedAsBeam))
  );
}
