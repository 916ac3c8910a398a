// The kernels are compiled to WebAssembly and the library file for file. The command is then bundled
// as CommonJS, since Node takes longer to load a hundred small ES modules than to start.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import asc from 'assemblyscript/asc';
import { build } from 'rolldown';

const { resolve } = createRequire(import.meta.url);
const { version, dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const BUNDLED = ['yargs-parser', 'fast-png', 'fastest-levenshtein', 'jsep'];

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [resolve('typescript/bin/tsc')], { stdio: 'inherit' });
writeFileSync('dist/kernels/binary.js', `export const BINARY = '${await compileKernels()}';\n`);
// One font of a package of 22, with its licence.
cpSync(resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'), 'dist/fonts/DejaVuSans.ttf');
cpSync(resolve('dejavu-fonts-ttf/LICENSE'), 'dist/fonts/LICENSE');
await bundleCommand();

async function compileKernels() {
  let binary;
  const flags = '-O3 --enable simd --runtime stub --noAssert --importMemory --disableWarning 112 --outFile kernels.wasm';
  const { error } = await asc.main(['kernels/index.ts', ...flags.split(' ')], {
    stderr: process.stderr,
    writeFile: (_, content) => void (binary = content),
  });
  if (error) throw error;
  return Buffer.from(binary).toString('base64');
}

async function bundleCommand() {
  const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !BUNDLED.includes(name));
  await build({
    input: { 'sdds-beam': 'dist/cli/main.js', worker: 'dist/library/worker.js' },
    platform: 'node',
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
    output: { dir: 'dist/bin', format: 'cjs', exports: 'named' },
  });
  writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');
  chmodSync('dist/bin/sdds-beam.js', 0o755);
}
