// Finds programs, and times whole processes.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const ours = (line) => [
  process.execPath,
  here('../dist/bin/sdds-beam.js'),
  ...line.split(' '),
  '--quiet',
];

/** Undefined if the program is not on the PATH. */
export const tool = (line) => findProgram(line.split(' ')[0]) && line.split(' ');

export function findProgram(name) {
  const folders = process.env.PATH.split(delimiter);
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** A script of this folder in a Python that has the module, or undefined. */
export function python(module, line) {
  const has = (path) =>
    spawnSync(path, ['-c', `import importlib.util as u; assert u.find_spec('${module}')`])
      .status === 0;
  const found = [process.env.PYTHON, '/usr/bin/python3', 'python3'].filter(Boolean).find(has);
  const [script, ...words] = line.split(' ');
  return found && [found, here(script), ...words];
}

const gnuTime = [findProgram('gtime'), findProgram('time')].find(
  (path) => path && spawnSync(path, ['-f', '%M', 'true']).status === 0,
);

/** One whole process: its wall time in s and, where GNU time is there, its peak memory in MB. */
export function measure(command, cwd) {
  const report = join(cwd, 'memory.txt');
  const [program, ...words] = gnuTime ? [gnuTime, '-f', '%M', '-o', report, ...command] : command;
  // Settings that pin OpenBLAS to a slow kernel would flatter us, and further certificates cost Node 60 ms.
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(OPENBLAS_|NODE_EXTRA_CA_CERTS)/.test(name),
  );
  const env = {
    RPN_DEFNS: 'empty.rpn',
    ...Object.fromEntries(kept),
    PYTHONPATH: here('../python'),
  };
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
