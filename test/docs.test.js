import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { python } from './python.js';
import { ROOT, workspace } from './support.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** A copy of examples/, with the package installed. */
function examples() {
  const work = workspace();
  cpSync(join(ROOT, 'examples'), work.folder, {
    recursive: true,
    filter: (path) => !/\.(beam|hist)\.sdds$/.test(path),
  });
  mkdirSync(work.path('node_modules'));
  symlinkSync(ROOT, work.path('node_modules/sdds-beam'));
  work.write('package.json', '{ "type": "module" }');
  return work;
}

// Blocks marked sh, js or python are run. A line that ends in the comment "prints X" must print X.
test.each(PAGES.filter((page) => /^```(sh|js|python)$/m.test(textOf(page))))(
  'the examples of %s run',
  (page) => {
    const work = examples();
    for (const [, language, code] of textOf(page).matchAll(/^```(sh|js|python)\n([^]*?)^```$/gm)) {
      if (language === 'python' && !python) continue;
      const { stdout } = work.ok(
        language === 'sh'
          ? `set -e\n${code}`
          : `${language === 'js' ? 'node' : python} ${work.write(`example.${language}`, code)}`,
      );
      for (const [, printed] of code.matchAll(/(?:\/\/|#) prints (.*)/g)) {
        expect(stdout.split('\n')).toContain(printed);
      }
    }
  },
);

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const targets = [...textOf(page).matchAll(/(?:\]\(|src=")(?!https:)([^)#"]+)/g)].map(
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

test('the generated tables are up to date', () => {
  workspace().ok(`node ${ROOT}/scripts/docs.js --check && node ${ROOT}/scripts/python.js --check`);
});

test.each([
  ['gun', /16000 particles in 1 bunch/],
  ['charged', /100 pC in all/],
  ['cut', /centroid +x 0 m/],
  ['train', /50000 particles in 5 bunches[^]*1.25 nC/],
  ['quiet-start', /emittance +x 1 µm, y 1 µm/],
  ['scan', /on 4 pages/],
])('examples/%s.ele runs', (name, summary) => {
  expect(examples().ok(`sdds-beam run ${name}.ele`).stderr).toMatch(summary);
});

test('the example scripts run, and the data is what they make', () => {
  const work = examples();
  expect(work.ok('node match.js').stdout).toBe('beta_x 8.500 m, rms duration 1.000 ps\n');
  const describe = () =>
    work.ok(
      'cat lattice.twi; sdds-beam stats linac.sdds.xz --columns Sx,St,SE; sdds-beam hist gun.sdds.xz --columns r',
    ).stdout;
  const before = describe();
  work.ok('rm *.xz *.twi && node make-data.js');
  expect(describe()).toBe(before);
});
