// Finds files, and tells whether two names are one file.
import { existsSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { usageError } from '../errors.js';

const MOST_LINKS = 40;

/** Our own type, so that the package's declarations need no typings of Node. */
export interface FileStats extends Record<'size' | 'ino' | 'dev', number> {
  isFile(): boolean;
  isDirectory(): boolean;
}

/** Like `stat`, but a path that cannot be examined counts as absent. */
export function statOf(path: string): FileStats | undefined {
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

/** Whether writing `output` would change the file behind `input`, by whatever names they go. */
export function sameFile(output: string, input: string): boolean {
  if (output === '-') return false;
  if (input !== '-' && finalPath(output) === finalPath(input)) {
    return statOf(output)?.isFile() ?? true;
  }
  const [written, read] = [statOf(output), statOf(input === '-' ? '/dev/stdin' : input)];
  return (
    !!written?.isFile() &&
    written.ino !== 0 &&
    written.ino === read?.ino &&
    written.dev === read.dev
  );
}

export function isPipe(path: string): boolean {
  return path === '-' || path === '/dev/stdin' || statOf(path)?.isFile() === false;
}

export function pathOf(path: string | URL): string {
  if (typeof path === 'string') return path;
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  throw usageError(`a file is named by a path or a file: URL, not by ${String(path)}`);
}

/** Looks in the working directory, then in `folders`. If nothing is found, the name is unchanged. */
export function findFile(name: string, folders: readonly string[]): string {
  if (name === '-' || isAbsolute(name) || existsSync(name)) return name;
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path)) ?? name;
}

export function requireApart(output: string, input: string, what = 'an input'): void {
  if (sameFile(output, input)) {
    throw usageError(`${output}: writing it would replace ${what}; give another name`);
  }
}
