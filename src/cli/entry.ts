// The bundle's entry. Its launcher is there under two names: the command's and the worker's.

void (import.meta.url.endsWith('/worker.js')
  ? import('../library/worker.js')
  : import('./main.js'));
