// The bundle's entry. Its launcher is there under two names: the command's and the worker's.

if (import.meta.url.endsWith('/worker.js')) {
  void import('../library/worker.js').then(delayOptimisingInPasses);
} else void import('./main.js');

/**
 * In a shared pass, V8 would take a core to optimise code that runs once a batch, and gain
 * nothing. The flag holds for the whole process, so only the command sets it, and not the library.
 */
function delayOptimisingInPasses(): void {
  process
    .getBuiltinModule('node:worker_threads')
    .parentPort?.once('message', ({ name }: { name: string }) => {
      if (name !== 'passSegments' || !process.versions.v8.startsWith('11.')) return;
      process.getBuiltinModule('node:v8').setFlagsFromString('--interrupt-budget=4000000');
    });
}
