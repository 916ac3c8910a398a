// Opens files and pipes for writing, so that a failure loses nothing.
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  openSync,
  renameSync,
  statfsSync,
  type Stats,
  statSync,
} from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Duplex } from 'node:stream';
import { type Notify, SddsBeamError } from '../errors.js';
import type { ByteSink } from '../io/bytes.js';
import { splitCompression } from '../io/compression-kind.js';
import { Lease } from '../kernels/memory.js';
import { mebibytes } from '../limits.js';
import { reportActivity, yieldIfBusy } from './activity.js';
import { readFully, writeFully } from './descriptor.js';
import { finalPath } from './paths.js';
import { attempt, systemError } from './system-error.js';
import { releaseTempPath, removeTempFile, reserveTempPath } from './temp-files.js';
import { newTempStore } from './temp-store.js';

/** A destination that keeps its old content until `commit`. */
export interface Output extends ByteSink {
  /** The file being written, if it is a regular one that takes the bytes as they are. */
  readonly tempPath?: string;
  /** Of that file, for other threads to write to. */
  readonly fd?: number;
  /** If true, control characters would steer a terminal. */
  readonly isTerminal?: boolean;
  /** Ends the writing. Every fault that is still to come shows here, not in `commit`. */
  finish(): Promise<void>;
  commit(): Promise<void>;
  abort(): Promise<void>;
}

/** Opens a file, a pipe or `-`. A name ending in .gz, .xz or .lzma compresses, or else a given transform stream. */
export async function openOutput(
  path: string,
  compressor?: object,
  notify?: Notify,
): Promise<Output> {
  const { compression } = splitCompression(path);
  const codec =
    (compressor as Duplex | undefined) ??
    (compression && (await (await import('./codecs.js')).createCompressor(compression)));
  const output = await attempt(path, 'write', () => openPlain(path, notify));
  const whole = codec ? compressed(output, codec) : output;
  const lease = new Lease();
  const release = (): void => lease.release();
  return {
    ...whole,
    lease,
    finish: () => whole.finish().then(release),
    abort: () => whole.abort().finally(release),
  };
}

/** Replaces all the files or, if `write` fails, none of them. */
export async function withOutputs<T>(
  paths: string[],
  write: (...outputs: Output[]) => Promise<T>,
  notify?: Notify,
): Promise<T> {
  const outputs: Output[] = [];
  try {
    for (const path of paths) outputs.push(await openOutput(path, undefined, notify));
    const result = await write(...outputs);
    for (const output of outputs) await output.finish();
    for (const output of outputs) await output.commit();
    return result;
  } catch (error) {
    for (const output of outputs) await output.abort();
    throw error;
  }
}

export function writeWhole(
  path: string,
  content: Uint8Array | string,
  notify?: Notify,
): Promise<void> {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return withOutputs([path], (output) => output.write(bytes, 0), notify);
}

/** Refuses at once what would end in a full disk. */
export function requireRoom(output: Output, bytes: number): void {
  if (output.tempPath === undefined || bytes < 2 ** 30) return;
  const { bavail, bsize, blocks } = statfsSync(dirname(output.tempPath));
  if (blocks > 0 && bytes > bavail * bsize) {
    const cause = `it needs ${mebibytes(bytes)}, and its disk has ${mebibytes(bavail * bsize)} free`;
    throw new SddsBeamError('io', `${output.name}: cannot write: ${cause}`);
  }
}

async function openPlain(path: string, notify?: Notify): Promise<Output> {
  if (path === '-' || path === '/dev/stdout') return standardOutput();
  const old = statSync(path, { throwIfNoEntry: false });
  // A descriptor may lead to a regular file, which the shell and not we should replace.
  const isDescriptor = /^\/(dev\/(fd\/|stderr$)|proc\/[^/]+\/fd\/)/.test(path);
  if (isDescriptor || (old && !old.isFile())) {
    return inPlace(path, await (await import('node:fs/promises')).open(path, 'a'));
  }
  if (old) accessSync(path, constants.W_OK);
  return replacement(path, old, notify);
}

/** Blocking writes measure faster than writes on the thread pool. */
function replacement(name: string, old: Stats | undefined, notify?: Notify): Output {
  const target = finalPath(name);
  const tempPath = reserveTempPath(dirname(target));
  let fd: number | undefined;
  try {
    fd = openSync(tempPath, 'wx+', old?.mode);
  } catch (error) {
    releaseTempPath(tempPath);
    throw error;
  }
  const close = (): void => {
    const open = fd;
    fd = undefined;
    if (open !== undefined) closeSync(open);
  };
  const notes = old ? inherit(fd, old) : [];
  let size = 0;
  const direct = {
    get size() {
      return size;
    },
    readSync: (into: Uint8Array, position: number) =>
      readFully(name, fd ?? -1, into, position, size),
    writeSync(bytes: Uint8Array, position: number) {
      try {
        writeFully(fd ?? -1, bytes, position);
      } catch (error) {
        throw systemError(name, 'write', error);
      }
      size = Math.max(size, position + bytes.length);
      reportActivity({ action: 'writing', name, done: size });
    },
  };
  return {
    name,
    tempPath,
    fd,
    direct,
    seekable: true,
    newStore: newTempStore,
    async write(bytes, position) {
      direct.writeSync(bytes, position);
      await yieldIfBusy();
    },
    finish: () => attempt(name, 'write', close),
    async commit() {
      await attempt(name, 'write', () => renameSync(tempPath, target));
      for (const note of notes) notify?.(`${name}: ${note}`);
      releaseTempPath(tempPath);
    },
    async abort() {
      await attempt(name, 'write', close).catch(() => {});
      removeTempFile(tempPath);
    },
  };
}

/** Gives a new file the owner, group and mode of the old one, and says what it could not keep. */
function inherit(fd: number, { uid, gid, mode, nlink }: Stats): string[] {
  for (const change of [
    () => fchownSync(fd, -1, gid),
    () => fchownSync(fd, uid, -1),
    () => fchmodSync(fd, mode),
  ]) {
    try {
      change();
    } catch {
      // The system forbids it, or the file system has no owners or modes.
    }
  }
  const now = fstatSync(fd);
  return [
    ...(now.uid !== uid || now.gid !== gid ? ['its owner or group could not be kept'] : []),
    ...(nlink > 1 ? ['its other hard links keep the old content'] : []),
  ];
}

const nothing = (): Promise<void> => Promise.resolve();
const STREAM = { seekable: false, newStore: newTempStore, commit: nothing };

function inPlace(name: string, file: FileHandle): Output {
  return {
    ...STREAM,
    name,
    isTerminal: fstatSync(file.fd).isCharacterDevice(),
    write: (bytes) => attempt(name, 'write', () => file.writeFile(bytes)),
    finish: () => attempt(name, 'write', () => file.close()),
    abort: () => file.close().catch(() => {}),
  };
}

function standardOutput(): Output {
  const name = 'standard output';
  const ignore = (): void => {};
  process.stdout.on('error', ignore);
  return {
    ...STREAM,
    name,
    isTerminal: process.stdout.isTTY,
    async write(bytes) {
      await attempt(name, 'write', () => send(process.stdout, bytes));
      await yieldIfBusy();
    },
    finish: () => Promise.resolve(void process.stdout.off('error', ignore)),
    abort: nothing,
  };
}

function compressed(output: Output, codec: Duplex): Output {
  const drained = (async (): Promise<void> => {
    let position = 0;
    for await (const chunk of codec as AsyncIterable<Uint8Array>) {
      await output.write(chunk, position);
      position += chunk.length;
    }
  })();
  let abandon: (error: unknown) => void = () => {};
  drained.catch((error: unknown) => abandon(error));
  return {
    ...STREAM,
    name: output.name,
    // A failed drain destroys the codec, which then may never call back.
    write: (bytes) =>
      new Promise((resolve, reject) => {
        abandon = reject;
        if (codec.destroyed) resolve(drained);
        else codec.write(Buffer.from(bytes), (error) => resolve(error ? drained : undefined));
      }),
    async finish() {
      codec.end();
      await drained;
      await output.finish();
    },
    commit: () => output.commit(),
    async abort() {
      codec.destroy();
      await drained.catch(() => {});
      await output.abort();
    },
  };
}

function send(stream: NodeJS.WritableStream, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(bytes, (error) => (error ? reject(error) : resolve()));
  });
}
