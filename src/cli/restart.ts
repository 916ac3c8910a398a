// Under `ulimit -v`, Node cannot make WebAssembly memory unless it was started with a flag.
import { readFileSync } from 'node:fs';

const FLAG = '--disable-wasm-trap-handler';
export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGXCPU'] as const;

export function needsRestart(): boolean {
  if (
    process.platform !== 'linux' ||
    `${process.execArgv.join()} ${process.env.NODE_OPTIONS}`.includes(FLAG)
  ) {
    return false;
  }
  try {
    return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    return false;
  }
}

/** Runs the same command again with the flag, and ends as that does. */
export async function restart(): Promise<void> {
  const { spawn } = await import('node:child_process');
  // A shell's <(...) is a descriptor that the new process needs too.
  const descriptors = process.argv
    .flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1] ?? [])
    .map(Number);
  const stdio = Array.from({ length: Math.max(2, ...descriptors) + 1 }, (_, fd) =>
    fd <= 2 || descriptors.includes(fd) ? fd : 'ignore',
  );
  // Each arena of glibc's malloc would take 64 MB of the address space.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio,
    env,
  });
  for (const signal of ENDING_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (!signal) process.exit(status);
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}
