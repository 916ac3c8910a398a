// Builds a wheel for this platform that holds the Python package, the command and Node: npm run wheel [-- FOLDER]
// It prints the wheel's path.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { machine, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { zipSync } from 'fflate';

const { version, description, license } = JSON.parse(readFileSync('package.json', 'utf8'));
const platform = { linux: `linux_${machine()}`, darwin: `macosx_11_0_${machine()}` }[
  process.platform
];
if (!platform) throw new Error(`no wheel can be built on ${process.platform}`);
const [name, tag] = [`sdds_beam-${version}`, `py3-none-${platform}`];
const UNIX = 3;

/** By their paths in the wheel, the content and the mode. */
const files = new Map();
const addText = (path, lines) =>
  files.set(`${name}.dist-info/${path}`, [Buffer.from(`${lines.join('\n')}\n`), 0o100644]);

function addFolder(folder, target) {
  for (const path of readdirSync(folder, { recursive: true }).sort()) {
    const stats = statSync(join(folder, path));
    if (stats.isFile() && !/__pycache__|\.bin\//.test(path)) {
      files.set(`${target}/${path}`, [readFileSync(join(folder, path)), stats.mode]);
    }
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'sdds-beam-wheel-'));
try {
  const tarball = execFileSync('scripts/standalone.sh', [scratch], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  }).trim();
  execFileSync('tar', ['-xzf', tarball, '-C', scratch]);
  addFolder(tarball.replace(/\.tar\.gz$/, ''), 'sdds_beam/command');
} finally {
  rmSync(scratch, { recursive: true });
}
addFolder('python/sdds_beam', 'sdds_beam');
addText('METADATA', [
  'Metadata-Version: 2.1',
  'Name: sdds-beam',
  `Version: ${version}`,
  `Summary: ${description}`,
  `License: ${license}`,
  'Requires-Python: >=3.10',
  'Requires-Dist: numpy',
]);
addText('WHEEL', [
  'Wheel-Version: 1.0',
  'Generator: sdds-beam',
  'Root-Is-Purelib: false',
  `Tag: ${tag}`,
]);
addText('entry_points.txt', ['[console_scripts]', 'sdds-beam = sdds_beam.__main__:main']);
addText('RECORD', [
  ...[...files].map(
    ([path, [bytes]]) =>
      `"${path}",sha256=${createHash('sha256').update(bytes).digest('base64url')},${bytes.length}`,
  ),
  `${name}.dist-info/RECORD,,`,
]);

const wheel = resolve(process.argv[2] ?? '.', `${name}-${tag}.whl`);
const entries = [...files].map(([path, [bytes, mode]]) => [
  path,
  [bytes, { os: UNIX, attrs: mode << 16, level: 4 }],
]);
writeFileSync(wheel, zipSync(Object.fromEntries(entries)));
console.log(wheel);
