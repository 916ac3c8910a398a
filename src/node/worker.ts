// What a worker thread can be asked to do. A stage's operations are known once its file is loaded.

import { passSegments } from '../formats/sdds/segments.js';
import '../edit/linear-map.js';
import '../elegant/sdds-beam/bunched-mode.js';
import '../elegant/sdds-beam/sampling.js';
import '../expression/assign.js';
import '../expression/cut.js';

const TASKS: Record<string, (task: never) => Promise<unknown>> = {
  passSegments,
  unpackXzBlock: async (task) => (await import('../io/xz.js')).unpackXzBlock(task),
  analyseFile: async (task) => (await import('../api/statistics-tasks.js')).analyseFile(task),
};

// Not imported, since the bundle would then load it for every command.
const { parentPort } = process.getBuiltinModule('node:worker_threads');

parentPort?.on('message', ({ name, task }: { name: string; task: never }) => {
  TASKS[name](task).then(
    (result) => parentPort?.postMessage({ result }),
    (error: unknown) => parentPort?.postMessage({ error }),
  );
});
