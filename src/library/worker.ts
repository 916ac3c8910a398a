// What a worker thread can be asked to do. A stage's operations are known once its file is loaded.

import { passSegments } from '../formats/sdds/segments.js';
import '../stages/linear-map.js';
import '../stages/prepare/bunched-mode.js';
import '../stages/prepare/sampling.js';
import '../stages/set.js';
import '../stages/where.js';

const TASKS: Record<string, (task: never) => Promise<unknown>> = {
  passSegments,
  analyseFile: async (task) => (await import('./file-tasks.js')).analyseFile(task),
};

// Not imported, since the bundle would then load it for every command.
const { parentPort } = process.getBuiltinModule('node:worker_threads');

parentPort?.on('message', ({ name, task }: { name: string; task: never }) => {
  TASKS[name](task).then(
    (result) => parentPort?.postMessage({ result }),
    (error: unknown) => parentPort?.postMessage({ error }),
  );
});
