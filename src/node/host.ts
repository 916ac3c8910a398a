// The host on Node. What few jobs need is loaded when one does.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { quoted, usageError } from '../errors.js';
import type { Host, ThreadHost, WorkerThread } from '../io/host.js';
import { LIMITS, mebibytes } from '../limits.js';
import { createFile } from './create-file.js';
import { writeFully } from './descriptor.js';
import { FileSource, openPath } from './file-source.js';
import { isSamePath, statPath } from './paths.js';
import { attempt } from './system-error.js';
import { newTempStore } from './temp-store.js';

export const platformHost: Host = {
  pathOfUrl(url) {
    if (url.protocol === 'file:') return fileURLToPath(url);
    throw usageError(
      `a file is named by a path or a file: URL, not by ${url.href}; give what fetch returns`,
    );
  },
  openFile: (path) => openPath(path),
  createFile: (path, notify) => attempt(path, 'write', () => createFile(path, notify)),
  stat: (path) => statPath(path),
  isSameFile: (output, input) => isSamePath(output, input),
  listFolder: (path) => attempt(path, 'list', () => readdirSync(path)),
  async glob(pattern) {
    const { glob } = await import('tinyglobby');
    return glob(pattern, {
      absolute: pattern.startsWith('/'),
      expandDirectories: false,
      onlyFiles: pattern.includes('**'),
    });
  },
  newStore: () => newTempStore(),
  memory: () =>
    Math.min(
      process.getBuiltinModule('node:os').totalmem(),
      process.constrainedMemory() || Infinity,
    ),
  async *gunzip(source) {
    yield* (await import('./codecs.js')).gunzip(source);
  },
  async *unpackRareXz(source) {
    yield* (await import('./codecs.js')).unpackRareXz(source);
  },
  compress: async (output, codec) => (await import('./codecs.js')).compressed(output, codec),
  pngOf: async (svg) => (await import('./png.js')).pngOf(svg),
  runShell,
  pause: () => new Promise(setImmediate),
  threads: {
    cores: () => process.getBuiltinModule('node:os').availableParallelism(),
    start: startWorker,
    // The descriptor is the caller's, so this source is never closed.
    sourceOf: ({ name, fd, size }) => new FileSource(name, fd, size),
    write: (fd, bytes, position) => writeFully(fd, bytes, position),
  },
};

/** Both the library and the bundled command have the worker's file beside this one. */
function startWorker(...[onAnswer, onError]: Parameters<ThreadHost['start']>): WorkerThread {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 8, codeRangeSizeMb: 32 },
  });
  worker.on('message', onAnswer).on('error', onError).unref();
  return {
    post: (message) => worker.postMessage(message),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    close() {
      // An idle worker holds nothing, so there is no need to wait for its end.
      void worker.terminate();
      worker.unref();
    },
  };
}

async function runShell(command: string): Promise<string> {
  const { exec } = await import('node:child_process');
  return new Promise((resolve, reject) => {
    const child = exec(command, { maxBuffer: LIMITS.shellOutputBytes }, (error, stdout, stderr) => {
      const line = stdout.trim().split('\n')[0].trim();
      if (!error && line !== '') return resolve(line);
      const cause = !error
        ? 'printed nothing'
        : String(error.code).includes('MAXBUFFER')
          ? `printed more than the limit of ${mebibytes(LIMITS.shellOutputBytes)}`
          : `failed: ${stderr.trim().split('\n')[0] || `status ${error.code}`}`;
      reject(usageError(`the shell command ${quoted(command)} ${cause}`));
    });
    child.stdin?.end();
  });
}
