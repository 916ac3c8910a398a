// The kernels are compiled to WebAssembly and the library file for file. The command is then bundled
// into one script with a code cache, since Node takes longer to load its modules than to start.
// With PROFILE set, functions keep their names.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';
import { buildViewer } from './viewer.js';

const { resolve } = createRequire(import.meta.url);
const { version, dependencies, optionalDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);
const VEGA = 'plot/vega.js';
const HDF5 = 'formats/hdf5/h5wasm.js';
const BUNDLED = [
  'yargs-parser',
  'fast-png',
  'fastest-levenshtein',
  'fflate',
  'fft.js',
  'jsep',
  'yaml',
  'seedrandom',
];

rmSync('dist', { recursive: true, force: true });
const [kernels, lzma] = [await compile('index', 'Kernels'), await compile('lzma', 'LzmaDecoder')];
writeFileSync(
  'src/wasm/exports.d.ts',
  `// The functions of assembly/, as the compiler declares them. The build writes this file.\n${kernels.types}${lzma.types}`,
);
execFileSync(process.execPath, [resolve('typescript/bin/tsc')], { stdio: 'inherit' });
cpSync('src/wasm/exports.d.ts', 'dist/wasm/exports.d.ts');
writeFileSync(
  'dist/wasm/binary.js',
  `export const BINARY = new Uint8Array([${kernels.binary}]);\nexport const LZMA_BINARY = new Uint8Array([${lzma.binary}]);\n`,
);
// One font of a package of 22, with its licence.
cpSync(resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'), 'dist/fonts/DejaVuSans.ttf');
cpSync(resolve('dejavu-fonts-ttf/LICENSE'), 'dist/fonts/LICENSE');
// h5wasm exports one shared instance of the library, and a damaged file can leave that unusable.
cpSync('node_modules/h5wasm/dist/esm/hdf5_util.js', `dist/${HDF5}`);
// Users have no h5wasm to take its types from, and no export shows them.
writeFileSync('dist/formats/hdf5/h5wasm.d.ts', 'export type Hdf5Module = any;\n');
cpSync('node_modules/h5wasm/LICENSE.txt', 'dist/formats/hdf5/LICENSE.txt');
await bundleVega();
await bundleCommand();
await buildViewer();

async function compile(entry, interfaceName) {
  const files = {};
  const flags =
    '-O3 --enable simd --runtime stub --noAssert --importMemory --zeroFilledMemory --disableWarning 112 --bindings raw --outFile out.wasm';
  const { error } = await asc.main(
    [`assembly/${entry}.ts`, ...flags.split(' '), ...(process.env.PROFILE ? ['--debug'] : [])],
    { stderr: process.stderr, writeFile: (name, content) => void (files[name] = content) },
  );
  if (error) throw error;
  const methods = [...files['out.d.ts'].matchAll(/^ +export function (.*)$/gm)].map(
    ([, method]) => `  ${method.replace(/\((.*)\): /, ': ($1) => ')}\n`,
  );
  return {
    binary: files['out.wasm'].join(),
    types: `export interface ${interfaceName} {\n${methods.join('')}}\n`,
  };
}

async function bundleVega() {
  const { output } = await build({
    input: `dist/${VEGA}`,
    platform: 'browser',
    external: ['canvas'],
    output: { file: `dist/${VEGA}`, minify: true },
  });
  writeFileSync('dist/plot/LICENSES.txt', licencesOf(output[0].moduleIds));
}

/** The bundle would load all of Node's modules first. Behind a module of its own, each waits for its importer. */
function lateBuiltins() {
  const prefix = '\0late:';
  return {
    name: 'late-builtins',
    resolveId: (id, importer) =>
      isBuiltin(id) && !/^node:(fs|path|url)$/.test(id) && !importer.startsWith(prefix)
        ? `${prefix}${id}.cjs`
        : null,
    load: (id) =>
      id.startsWith(prefix) ? `module.exports = require('${id.slice(prefix.length, -4)}');` : null,
  };
}

async function bundleCommand() {
  const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !BUNDLED.includes(name),
  );
  const { output } = await build({
    input: 'dist/cli/entry.js',
    platform: 'node',
    external: (id) =>
      ['./vega.js', './h5wasm.js'].includes(id) ||
      external.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [lateBuiltins()],
    transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
    write: false,
    // Each module still runs only when a command first needs it.
    output: {
      format: 'cjs',
      paths: (id) =>
        id.endsWith('vega.js') ? `../${VEGA}` : id.endsWith('h5wasm.js') ? `../${HDF5}` : id,
      codeSplitting: false,
      minify: !process.env.PROFILE && { compress: false },
    },
  });
  // A cached script cannot import by itself, and one in ASCII is read without decoding.
  const code = output[0].code
    .replace(/\bimport\(/g, 'importModule(')
    .replace(/[^\0-\x7f]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const script = `(function (exports, require, __filename, __dirname, importModule) {${code}\n})`;
  mkdirSync('dist/bin');
  writeFileSync('dist/bin/bundle.js', script);

  writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');
  for (const name of ['sdds-beam', 'worker']) {
    writeFileSync(`dist/bin/${name}.js`, readFileSync('scripts/launcher.cjs'), { mode: 0o755 });
  }
  const scratch = mkdtempSync(join(tmpdir(), 'sdds-beam-build-'));
  try {
    execFileSync(process.execPath, [resolve('./warm-up.cjs'), resolve('../dist/bin/bundle.js')], {
      cwd: scratch,
      stdio: 'inherit',
    });
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
