// What stands for a file: a path, a URL, or content in memory.
import { usageError } from '../errors.js';
import { type FileStats, host } from './host.js';
import type { WebBlob, WebResponse, WebStream } from './web-content.js';

/** The content of a file: whole, as a `File`, `Blob` or `Response`, or in chunks of any size. */
export type Content =
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Uint8Array>
  | Iterable<Uint8Array>
  | WebBlob
  | WebResponse
  | WebStream;

/** A file that is no path. Give it as an output to get `bytes` back, or as an input. Its name's extension counts as a path's does. */
export class MemoryFile {
  constructor(
    readonly name: string,
    /** Writing to the file replaces this by a `Uint8Array`. */
    public content: Content = new Uint8Array(0),
  ) {}

  /** What was written to the file. */
  get bytes(): Uint8Array {
    if (this.content instanceof Uint8Array) return this.content;
    throw usageError(`${this.name} has not been written`);
  }

  toString(): string {
    return this.name;
  }
}

/** A path (`-` is standard input or output), a URL, or a file in memory. */
export type FileName = string | URL | MemoryFile;
/** What can be read: also bytes, a `File`, a `Blob` or a `Response`. */
export type Input = FileName | Uint8Array | ArrayBuffer | WebBlob | WebResponse | WebStream;
export type FileRef = string | MemoryFile;

const wrapped = new WeakMap<object, MemoryFile>();

export function fileOf(given: Input | Content, name = 'the data'): FileRef {
  if (typeof given === 'string' || given instanceof MemoryFile) return given;
  if (given instanceof URL) return host.pathOfUrl(given);
  if (typeof given !== 'object' || given === null) {
    throw usageError(`a file is a path, a URL, bytes, a Blob or a Response, not ${String(given)}`);
  }
  const own = given as { name?: string; url?: string };
  // A stream can be read only once, so the same one must give the same file.
  const file = wrapped.get(given) ?? new MemoryFile(own.name || own.url || name, given);
  wrapped.set(given, file);
  return file;
}

export function filesOf(inputs: Input | readonly Input[]): FileRef[] {
  const list: readonly Input[] = Array.isArray(inputs) ? inputs : [inputs as Input];
  return list.map((input) => fileOf(input));
}

export function statOf(file: FileRef): FileStats | undefined {
  return typeof file === 'string' ? host.stat(file) : undefined;
}

export function isPipe(file: FileRef): boolean {
  return file === '-' || file === '/dev/stdin' || statOf(file)?.isFile() === false;
}

export function sameFile(output: FileRef, input: FileRef): boolean {
  return typeof output === 'string' && typeof input === 'string'
    ? host.isSameFile(output, input)
    : output === input;
}

export function requireApart(output: FileRef, input: FileRef, what = 'an input'): void {
  if (sameFile(output, input)) {
    throw usageError(`${output}: writing it would replace ${what}; give another name`);
  }
}

export function basename(path: string): string {
  return path.replace(/^.*[/\\]/s, '');
}

export function dirname(path: string): string {
  return /^(.*)[/\\]/s.exec(path)?.[1].replace(/^$/, '/') ?? '.';
}

export function inFolder(folder: string, name: string): string {
  return `${folder.replace(/[/\\]+$/, '')}/${name}`.replace(/^(\.\/)+/, '');
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/\\])\.[^./\\]*$/, '');
}

/** Looks in the working directory, then in `folders`. If nothing is found, the name is unchanged. */
export function findFile(name: string, folders: readonly string[]): string {
  if (/^(-$|[/\\]|\w+:)/.test(name) || statOf(name)) return name;
  return folders.map((folder) => inFolder(folder, name)).find(statOf) ?? name;
}
