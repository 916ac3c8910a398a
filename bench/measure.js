import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findProgram(name) {
  const folders = process.env.PATH.split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** Debian's Python comes first, since that is the one with python3-numpy. */
export function findNumpy() {
  const works = (python) => spawnSync(python, ['-c', 'import numpy']).status === 0;
  return [process.env.PYTHON, '/usr/bin/python3', 'python3'].filter(Boolean).find(works);
}

const gnuTime = [findProgram('gtime'), findProgram('time')].find(
  (path) => path && spawnSync(path, ['-f', '%M', 'true']).status === 0,
);

/** One whole process: its wall time in s and, where GNU time is there, its peak memory in MB. */
export function measure(command, cwd) {
  const report = join(cwd, 'memory.txt');
  const [program, ...words] = gnuTime ? [gnuTime, '-f', '%M', '-o', report, ...command] : command;
  // Settings that pin OpenBLAS to a slow kernel would flatter us.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
  );
  const start = performance.now();
  const { status, stderr } = spawnSync(program, words, {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return {
    seconds,
    megabytes: gnuTime ? (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 : NaN,
  };
}

export function markdownTable(rows) {
  return [rows[0], rows[0].map(() => '---'), ...rows.slice(1)]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}
