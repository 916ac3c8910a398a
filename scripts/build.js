// The library is compiled file for file. The command is bundled as CommonJS, since Node takes
// longer to load a hundred small ES modules than to start. The bundler must keep `const`: turned
// into `var`, the tables and constants of the hot loops are loaded anew on every use.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'rolldown';

const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const BUNDLED = ['yargs-parser', 'fast-png', 'fastest-levenshtein'];

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
const external = Object.keys(dependencies).filter((name) => !BUNDLED.includes(name));
await build({
  input: { 'sdds-beam': 'src/cli/main.ts', 'stats-worker': 'src/job/stats-worker.ts' },
  platform: 'node',
  external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
  transform: { define: { PACKAGE_VERSION: JSON.stringify(version) } },
  output: { dir: 'dist/bin', format: 'cjs', exports: 'named' },
});
writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');
chmodSync('dist/bin/sdds-beam.js', 0o755);
