// The library is compiled file for file. The command is bundled, since Node takes longer to
// resolve a hundred small modules than to start.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const BUNDLED = ['yargs', 'yargs-parser', 'fastest-levenshtein'];

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
rmSync('dist/cli', { recursive: true });

await build({
  entryPoints: { 'sdds-beam': 'src/cli/main.ts', 'stats-worker': 'src/job/stats-worker.ts' },
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { PACKAGE_VERSION: JSON.stringify(version) },
  logLevel: 'warning',
});
chmodSync('dist/cli/sdds-beam.js', 0o755);
