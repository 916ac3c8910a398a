// Unfinished files, which are removed however the process ends.
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending = new Set<string>();

/** A fresh name, remembered until it is released or removed. Create the file exclusively. */
export function reserveTempPath(folder = tmpdir(), ending = '.tmp'): string {
  const path = join(
    folder,
    `.sdds-beam-${process.pid}-${Math.random().toString(36).slice(2)}${ending}`,
  );
  if (pending.size === 0) process.on('exit', removeTempFiles);
  pending.add(path);
  return path;
}

export function releaseTempPath(path: string): void {
  pending.delete(path);
  if (pending.size === 0) process.off('exit', removeTempFiles);
}

export function removeTempFile(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The error that led here is the one to report.
  }
  releaseTempPath(path);
}

/** Removes all unfinished files, for a process that is about to end. */
export function removeTempFiles(): void {
  for (const path of pending) removeTempFile(path);
}
