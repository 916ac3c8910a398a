import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { readSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { CLI, findTool, range, workspace } from '../support.js';

async function setUp(outputName = 'out.sdds') {
  const work = workspace();
  await work.beam('in.sdds', { x: range(20_000, Math.sin) });
  work.write(outputName, 'old');
  return work;
}

test.each([
  ['SIGINT', 'out.sdds'],
  ['SIGTERM', 'out.sdds.xz'],
  ['SIGHUP', 'out.sdds.gz'],
  ['SIGKILL', 'out.sdds'],
])('%s in mid-write leaves the old %s', async (signal, name) => {
  const work = await setUp(name);
  const child = spawn(
    process.execPath,
    [CLI, 'prepare', 'in.sdds', '-o', name, '--n-duplicates', '700'],
    { cwd: work.folder },
  );
  const exited = once(child, 'exit');
  const temporary = () => work.list().filter((entry) => entry.endsWith('.tmp'));
  while (
    child.exitCode === null &&
    !temporary().some((entry) => statSync(work.path(entry)).size > 0)
  ) {
    await sleep(2);
  }
  child.kill(signal);
  expect([(await exited)[1], work.text(name), temporary().length]).toEqual([
    signal,
    'old',
    signal === 'SIGKILL' ? 1 : 0,
  ]);
});

test.each(['out.sdds', 'out.sdds.gz', 'out.sdds.xz', 'out.h5', 'out.csv'])(
  'a write of %s that fails part-way',
  async (name) => {
    const work = await setUp(name);
    work.refused(
      `ulimit -f 50; sdds-beam convert in.sdds ${name} -q`,
      /^sdds-beam: out\S+ cannot write.*file too large\n$/i,
    );
    expect(work.text(name)).toBe('old');
  },
);

test('if the histograms cannot be written, neither is the beam', async () => {
  const work = await setUp();
  work.refused(
    'sdds-beam prepare in.sdds -o out.sdds --hist absent/h.sdds',
    /absent\/h.sdds: cannot write: no such file/,
  );
  expect(work.text('out.sdds')).toBe('old');
});

// Root may write anywhere, unless it gives that right up.
const asUser =
  process.getuid() === 0 ? findTool(['setpriv'])?.concat(' --bounding-set=-dac_override') : '';

test.skipIf(asUser === undefined)('an unwritable folder or file is refused', async () => {
  const work = await setUp();
  work.ok('mkdir -m 555 closed && chmod 444 out.sdds');
  work.refused(
    `${asUser} sdds-beam convert in.sdds closed/out.sdds`,
    /closed\/out.sdds: cannot write: permission denied/,
  );
  work.refused(
    `${asUser} sdds-beam convert in.sdds out.sdds`,
    /out.sdds: cannot write: permission denied/,
  );
});

test('a closed pipe ends quietly, and leaves no second output behind', async () => {
  const work = await setUp();
  for (const line of [
    'convert in.sdds - --ascii',
    'prepare in.sdds -o - --hist h.sdds',
    'halton --count 1e9',
  ]) {
    expect(work.ok(`sdds-beam ${line} | head -c 1 > /dev/null`).stderr).toBe('');
  }
  expect(work.list()).toEqual(['in.sdds', 'out.sdds']);
});

test('the output may be the input, and keeps its mode', async () => {
  const work = await setUp();
  chmodSync(work.path('in.sdds'), 0o640);
  work.ok('sdds-beam prepare in.sdds -o in.sdds --sample-interval 2 --n-duplicates 1');
  const half = range(10_000, (i) => Math.sin(2 * i));
  expect([
    [...(await work.page('in.sdds')).columns.x],
    statSync(work.path('in.sdds')).mode & 0o777,
  ]).toEqual([[...half, ...half], 0o640]);
});

test('a FIFO, /dev/stdout and a symbolic link are written through, not replaced', async () => {
  const work = await setUp();
  work.ok('mkfifo fifo; cat fifo > a & sdds-beam convert in.sdds fifo --major-order column; wait');
  work.ok('sdds-beam convert <(cat in.sdds) /dev/stdout --major-order column > b');
  work.ok('ln -s out.sdds link && sdds-beam convert in.sdds link --major-order column');
  expect([
    lstatSync(work.path('fifo')).isFIFO(),
    lstatSync(work.path('link')).isSymbolicLink(),
  ]).toEqual([true, true]);
  const { pages } = await readSdds(work.path('in.sdds'));
  for (const name of ['a', 'b', 'out.sdds']) {
    expect((await readSdds(work.path(name))).pages).toEqual(pages);
  }
});

test.each(['gz', 'xz'])(
  'cut-off and corrupt .%s files are refused, and a cut one can be recovered',
  async (suffix) => {
    const work = await setUp();
    work.ok(`sdds-beam convert in.sdds whole.${suffix}`);
    const bytes = readFileSync(work.path(`whole.${suffix}`));
    work.write('cut', bytes.subarray(0, bytes.length >> 1));
    work.write('tail', bytes.subarray(0, -3));
    work.write(
      'corrupt',
      bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte)),
    );
    for (const command of [
      'convert IN out.sdds',
      'prepare IN -o out.sdds',
      'stats IN -o out.sdds',
    ]) {
      work.refused(
        `sdds-beam ${command.replace('IN', 'cut')}`,
        /cut: the \w+ data is cut off.* rows are whole/,
      );
      work.refused(`sdds-beam ${command.replace('IN', 'tail')}`, /tail: the \w+ data is cut off/);
      work.refused(
        `sdds-beam ${command.replace('IN', 'corrupt')}`,
        command.startsWith('stats')
          ? /^sdds-beam: corrupt[:,]/
          : /corrupt: the \w+ data is corrupt/,
      );
    }
    expect(work.text('out.sdds')).toBe('old');
    work.ok('sdds-beam convert cut out.sdds --recover');
    const { x } = (await work.page('out.sdds')).columns;
    expect(x.length).toBeGreaterThan(5000);
    expect([...x]).toEqual(range(x.length, Math.sin));
  },
);

test('damage is found even where only the first page is used', async () => {
  const work = workspace();
  await work.beam('in.gz', { x: range(20_000, Math.sin) }, { x: range(20_000, Math.cos) });
  const bytes = readFileSync(work.path('in.gz'));
  work.write(
    'corrupt',
    bytes.map((byte, i) => (i === bytes.length - 6 ? byte ^ 1 : byte)),
  );
  work.refused(
    'sdds-beam prepare corrupt -o out.sdds --track-pages-separately --n-steps 1',
    /corrupt/,
  );
  work.refused('sdds-beam convert corrupt out.sdds --pages 1', /corrupt/);
});

test('several xz streams in a row are one file', async () => {
  const work = await setUp();
  const { writeWhole } = await import('../../dist/io/output.js');
  const bytes = readFileSync(work.path('in.sdds'));
  await writeWhole(work.path('1.xz'), bytes.subarray(0, 5000));
  await writeWhole(work.path('2.xz'), bytes.subarray(5000));
  work.ok('cat 1.xz 2.xz | sdds-beam convert - out.sdds && cmp in.sdds out.sdds');
});

test('a small file that expands without end is stopped', async () => {
  const work = await setUp();
  const header = gzipSync('SDDS1\n&column name=a, type=double &end\n&data mode=binary &end\n');
  work.write(
    'bomb.gz',
    Buffer.concat([header, ...Array(50).fill(gzipSync(Buffer.alloc(2 ** 26), { level: 9 }))]),
  );
  work.refused('sdds-beam convert bomb.gz out.sdds', /bomb.gz: it expands more than/);
  work.refused('sdds-beam stats /dev/zero', /none of the formats/);
  work.refused('sdds-beam run /dev/zero -o out.sdds', /longer than the limit/);
});

test.each([
  ['--n-duplicates 1e15', /n_duplicates must be at most/],
  ['--n-duplicates 1e9', /n_duplicates = 1000000000 makes 20000000020000 particles/],
  ['--reuse-bunch --n-steps 1e15', /n_steps must be at most/],
  ['--param seed=1:2:1e15', /cannot scan seed/],
  ['--hist h.sdds --bins 1e15', /bins must be/],
])('%s is refused at once', async (flags, message) => {
  (await setUp()).refused(`sdds-beam prepare in.sdds -o out.sdds ${flags}`, message, 2);
});

test('a loop of header includes is refused', async () => {
  const work = await setUp();
  work.write('a.sdds', 'SDDS1\n&include filename=b &end\n');
  work.write('b', '&include filename=./b &end\n');
  work.refused('sdds-beam convert a.sdds out.sdds', /&include of \.\/b makes a loop/);
});
