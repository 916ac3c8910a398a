// The bundle's entry. Its launcher is there under two names: the command's and the worker's.

if (import.meta.url.endsWith('/worker.js')) {
  void import('../node/worker.js').then(tuneForSharedPasses);
} else void import('./main.js');

/**
 * A shared pass keeps the cores busy. V8 would take one to optimise code that runs once a batch, and
 * gain nothing, and each small collection would wait for helpers that have none. The flags hold for
 * the whole process, so only the command sets them, and not the library.
 */
function tuneForSharedPasses(): void {
  process
    .getBuiltinModule('node:worker_threads')
    .parentPort?.once('message', ({ name }: { name: string }) => {
      if (name !== 'passSegments' || !process.versions.v8.startsWith('11.')) return;
      process
        .getBuiltinModule('node:v8')
        .setFlagsFromString(
          '--interrupt-budget=4000000 --max-bytecode-size-for-early-opt=0 --no-parallel-scavenge',
        );
    });
}
