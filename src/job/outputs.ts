import { usageError } from '../errors.js';
import { sameFile } from '../files/paths.js';

/** Only a name that may be foreign makes the list of formats load. */
export async function foreignFormatOf(path: string): Promise<string | undefined> {
  if (!/\.[^./]+$/.test(path) || /\.sdds(\.(gz|xz|lzma))?$/i.test(path)) return undefined;
  return (await import('../formats/index.js')).formatOfPath(path)?.name;
}

/** SDDS under a name such as beam.h5 would mislead every other program. */
export async function requireSddsName(path: string): Promise<void> {
  const format = await foreignFormatOf(path);
  if (format) {
    throw usageError(
      `${path}: this command writes SDDS; give another name, and make ${format} of it with convert`,
    );
  }
}

/** For an output that is not a new version of its input. */
export function requireApart(output: string, others: readonly string[], what = 'an input'): void {
  if (others.some((other) => sameFile(output, other))) {
    throw usageError(`${output}: writing it would replace ${what}; give another name`);
  }
}
