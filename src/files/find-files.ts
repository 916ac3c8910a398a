// Expands folders and globs into files.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { hasCode } from '../errors.js';
import { inNaturalOrder } from '../text/natural-order.js';
import { statOf } from './paths.js';
import { attempt } from './system-error.js';

export interface FoundFile {
  path: string;
  /** True if it came from a folder, where files of other kinds are to be expected. */
  isOptional: boolean;
}

/**
 * Files as given, folders as the files directly in them, and globs as their matches. A
 * pattern that matches nothing stays, to be reported.
 */
export async function findFiles(given: readonly string[]): Promise<FoundFile[]> {
  const groups: FoundFile[][] = [];
  for (const name of given) {
    const stats = statOf(name);
    let paths: string[] = [];
    if (stats?.isDirectory()) {
      const entries = await attempt(name, 'list', () => readdirSync(name));
      paths = entries.filter((entry) => !entry.startsWith('.')).map((entry) => join(name, entry));
    } else if (!stats && /[*?[{]/.test(name)) {
      paths = await (
        await import('tinyglobby')
      ).glob(name, { absolute: name.startsWith('/'), expandDirectories: false });
    }
    const files = paths.filter((path) => statOf(path)?.isFile()).sort(inNaturalOrder);
    const isOptional = stats?.isDirectory() ?? false;
    groups.push(
      files.length > 0 || isOptional
        ? files.map((path) => ({ path, isOptional }))
        : [{ path: name, isOptional }],
    );
  }
  return groups.flat();
}

/** A file in a folder that is sound but of another kind. A damaged beam is never passed over. */
export function isOtherKind({ path, isOptional }: FoundFile, error: unknown): boolean {
  const isNamedAsBeam = /\.(sdds|out|bun|h5|gdf)(\.(gz|xz|lzma))?$/i.test(path);
  return (
    isOptional &&
    (hasCode(error, 'not-a-beam') || (hasCode(error, 'unknown-format') && !isNamedAsBeam))
  );
}
