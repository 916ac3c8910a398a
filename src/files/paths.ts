import { existsSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';

const MOST_LINKS = 40;

/** Like `stat`, but a path that cannot be examined counts as absent. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Where a write to `path` lands, through symbolic links, even if nothing is there yet. */
export function finalPath(path: string): string {
  let current = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    try {
      current = join(realpathSync.native(dirname(current)), basename(current));
      current = resolve(dirname(current), readlinkSync(current));
    } catch {
      break;
    }
  }
  return resolve(current);
}

export function sameFile(a: string, b: string): boolean {
  return a !== '-' && b !== '-' && finalPath(a) === finalPath(b);
}

/** Looks in the working directory, then in `folders`. If nothing is found, the name is unchanged. */
export function findFile(name: string, folders: readonly string[]): string {
  if (name === '-' || isAbsolute(name) || existsSync(name)) return name;
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path)) ?? name;
}
