#!/usr/bin/env node
// Starts the bundled command, or one of its worker threads. If it was built by this very kind of
// Node, V8's code cache spares the compiling.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/bundle.js`;
const cache = `${__dirname}/${process.version}-${process.platform}-${process.arch}.cache`;
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
script.runInThisContext()({}, require, __filename, __dirname, (name) => import(name));
