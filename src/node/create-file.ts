// Opens a file or a pipe for writing. A file is written beside its place, and renamed when it is whole.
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
import { type Notify, SddsBeamError } from '../errors.js';
import { reportActivity } from '../io/activity.js';
import { yieldIfBusy } from '../io/host.js';
import type { Output } from '../io/output.js';
import { mebibytes } from '../limits.js';
import { readFully, writeFully } from './descriptor.js';
import { finalPath } from './paths.js';
import { attempt, systemError } from './system-error.js';
import { releaseTempPath, removeTempFile, reserveTempPath } from './temp-files.js';
import { newTempStore } from './temp-store.js';

export async function createFile(path: string, notify?: Notify): Promise<Output> {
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
    fd,
    direct,
    requireRoom(bytes) {
      if (bytes < 2 ** 30) return;
      const { bavail, bsize, blocks } = statfsSync(dirname(tempPath));
      if (blocks === 0 || bytes <= bavail * bsize) return;
      const cause = `it needs ${mebibytes(bytes)}, and its disk has ${mebibytes(bavail * bsize)} free`;
      throw new SddsBeamError('io', `${name}: cannot write: ${cause}`);
    },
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
export const STREAM = { seekable: false, newStore: () => newTempStore(), commit: nothing };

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
      reportActivity({ action: 'printing', name, done: 0 });
      await attempt(name, 'write', () => send(process.stdout, bytes));
      await yieldIfBusy();
    },
    finish: () => Promise.resolve(void process.stdout.off('error', ignore)),
    abort: nothing,
  };
}

function send(stream: NodeJS.WritableStream, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(bytes, (error) => (error ? reject(error) : resolve()));
  });
}
