#!/usr/bin/env node
// Starts the bundled command, or one of its worker threads, from V8's code cache. A cache that
// another version of Node made is refused by V8, and the bundle is then compiled as usual.
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/bundle.js`;
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: readFileSync(`${__dirname}/bundle.cache`),
});
script.runInThisContext()({}, require, __filename, __dirname, (name) => import(name));
