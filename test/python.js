import { spawnSync } from 'node:child_process';
import { findTool } from './support.js';

export const python = findTool(
  ['python3'],
  (path) => spawnSync(path, ['-c', 'import h5py']).status === 0,
);

/** Runs a script in the workspace, and parses the JSON that it prints. */
export function h5py(work, script) {
  const path = work.write('script.py', `import h5py, json, numpy as np\n${script}`);
  return JSON.parse(work.ok(`${python} ${path}`).stdout || 'null');
}
