import { expect, test } from 'vitest';
import { expectClose, findTool, range, workspace } from '../support.js';

test.each([
  ['prepair', /unknown command prepair; did you mean prepare/],
  ['prepare in.sdds -o out --p-lowr 1', /--p-lowr; did you mean --p-lower/],
  ['prepare in.sdds', /--output is needed/],
  ['prepare in.sdds -o out --p-lower', /--p-lower needs a value/],
  ['prepare in.sdds -o out --p-lower 1,5', /p_lower must be a finite number/],
  ['prepare in.sdds -o out --seed 1 --seed 2', /given twice/],
  ['prepare in.sdds -o out --reuse-bunch=maybe', /is a switch/],
  ['prepare in.sdds -o out.pdf', /promises a document/],
  ['prepare in.sdds -o new/', /not a folder/],
  ['hist in.sdds -o out.h5', /promises a beam/],
  ['report in.sdds -o out.sdds', /writes an HTML page/],
  ['convert in.sdds', /--output is needed/],
  ['convert in.sdds out --to sdds2hdf', /only read/],
  ['match in.sdds -o out --sigma-t 3mm', /sigma_t must be a finite number, bare or in s, ms/],
  ['stats in.sdds --core 90', /share above 0/],
  ['plot in.sdds -o out.svg --x-range 2:1', /LO below HI/],
  ['convert in.sdds out --to astro', /did you mean astra/],
  ['stats in.sdds --per bunchs', /did you mean bunch/],
  ['plot in.sdds -o out.jpg', /\.svg or \.png/],
  ['halton --count 3 --radix 9', /prime/],
])('%s is bad usage', async (line, message) => {
  const work = workspace();
  await work.beam('in.sdds', { x: [1] });
  work.refused(`sdds-beam ${line}`, message, 2);
});

test('negative values, namelist spellings and 0 or 1 for a switch are understood', async () => {
  const work = workspace();
  await work.beam('7', { x: [1, 3], t: [1, 3] });
  const { stderr } = work.ok(
    'sdds-beam prepare --center_transversely=1 7 --center-arrival-time 0 --n-duplicates 1 --duplicate-stagger -1e1,,,,1 -o out -q',
  );
  const { x, t } = (await work.page('out')).columns;
  expect([stderr, [...x], [...t]]).toEqual(['', [-1, 1, -11, -9], [1, 3, 2, 4]]);
});

test('halton prints points, or writes them', async () => {
  const work = workspace();
  expect(work.ok('sdds-beam halton --count 2 --dimensions 2').stdout).toMatch(
    /^0.25 0.83{13}\d+\n0.75 0.27{13}\d+\n$/,
  );
  work.ok('sdds-beam halton --count 4 --modified --radix 5 -o out.sdds');
  expectClose((await work.page('out.sdds')).columns.h1, [0.2, 0.8, 0.4, 0.12]);
});

test('info says what is whole, and no file steers the terminal', async () => {
  const work = workspace();
  await work.beam(
    'in.sdds',
    { x: range(9), parameters: { '\x1b[2J': 1 } },
    { x: range(5), parameters: { '\x1b[2J': 1 } },
  );
  expect(work.ok('sdds-beam info in.sdds').stdout).toMatch(/2 pages, 14 rows[^]*\\x1b\[2J/);
  const { status, stdout } = work.shell('head -c -50 in.sdds | sdds-beam info - --json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    [
      {
        format: 'sdds',
        rows: [9],
        whole: false,
        problem: expect.stringMatching(/1 page and 3 rows/),
      },
    ],
  ]);
});

test('hist draws in the terminal', async () => {
  const work = workspace();
  await work.beam('in.sdds', { t: [0, 0, 4e-12] });
  expect(work.ok('sdds-beam hist in.sdds --columns t --bins 2').stdout).toMatch(
    /t \(ps\) +frequency\n +1\.0 +2 {2}█{50}\n +3\.0 +1 {2}█{25}\n/,
  );
});

test('the shell completes commands and options', () => {
  const work = workspace();
  const complete = (line) =>
    work
      .ok(
        `SHELL=bash; source <(sdds-beam completion); COMP_WORDS=(${line}); COMP_CWORD=${line.split(' ').length - 1}; $(complete -p sdds-beam | grep -o '_\\S*completions'); echo "\${COMPREPLY[@]}"`,
      )
      .stdout.trim();
  expect([complete('sdds-beam pre'), complete('sdds-beam prepare --p-l')]).toEqual([
    'prepare',
    '--p-lower',
  ]);
});

const script = process.platform === 'linux' && findTool(['script']);

test.skipIf(!script)(
  'slow work shows progress on a terminal, unless it is told to be quiet',
  async () => {
    const work = workspace();
    await work.beam('in.sdds', { x: range(50_000) });
    const slowly = (flag) =>
      work.ok(
        `script -qec '(head -c 600000 in.sdds; sleep 1.6; tail -c +600001 in.sdds) | sdds-beam convert - out.sdds ${flag}' /dev/null`,
      ).stdout;
    expect([slowly(''), slowly('--quiet')]).toEqual([
      expect.stringMatching(/writing out.sdds, \d+ MB/),
      '',
    ]);
  },
);
