// Examines paths, and tells whether two are one file.
import { readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

const MOST_LINKS = 40;

/** A path that cannot be examined counts as absent. */
export function statPath(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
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

export function isSamePath(output: string, input: string): boolean {
  if (output === '-') return false;
  if (input !== '-' && finalPath(output) === finalPath(input)) {
    return statPath(output)?.isFile() ?? true;
  }
  const [written, read] = [statPath(output), statPath(input === '-' ? '/dev/stdin' : input)];
  return (
    !!written?.isFile() &&
    written.ino !== 0 &&
    written.ino === read?.ino &&
    written.dev === read.dev
  );
}
