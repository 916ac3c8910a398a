import { mkdirSync, readFileSync } from 'node:fs';
import { statistics } from 'sdds-beam';
import { expect, test } from 'vitest';
import { findTool, range, ROOT, workspace } from '../support.js';

const parallel = findTool(['parallel']);

/** Files with different parameters, as a campaign has them. */
async function campaign() {
  const work = workspace();
  mkdirSync(work.path('runs'));
  for (const n of range(11, (i) => i + 1)) {
    const page = (k) => ({
      x: range(50, (i) => Math.sin(i * n + k)),
      parameters: n % 3 ? { phase: n } : { label: `=run ${n}`, amplitude: k },
    });
    await work.beam(`runs/run${n}.sdds`, page(0), page(1));
  }
  work.write('runs/notes.txt', 'not a beam');
  return work;
}

test('folders and globs come in natural order, and threads change nothing', async () => {
  const work = await campaign();
  const alone = await statistics(work.path('runs'), { jobs: 1 });
  expect(alone.rows.map(({ File }) => Number(/(\d+)\.sdds/.exec(File)[1]))).toEqual(
    range(22, (i) => (i >> 1) + 1),
  );
  expect(alone.rows.slice(3, 5)).toMatchObject([
    { phase: 2, label: '' },
    { phase: NaN, label: '=run 3' },
  ]);
  expect(await statistics(work.path('runs/*.sdds'), { jobs: 3 })).toEqual(alone);
});

test('a bad file is reported, the rest go on, and the status is 1', async () => {
  const work = await campaign();
  work.ok('head -c 1000 runs/run2.sdds > runs/run12.sdds');
  const { status, stdout, stderr } = work.shell(
    'sdds-beam stats runs absent.sdds runs/notes.txt --jobs 2 --format json',
  );
  expect([status, JSON.parse(stdout).length]).toEqual([1, 22]);
  expect(stderr).toMatch(/run12.sdds: the file ends inside page 1.*\n.*absent.sdds.*\n.*notes.txt/);
  expect(work.ok('sdds-beam stats runs/run3.sdds --format csv --columns label').stdout).toBe(
    "label\n'=run 3\n'=run 3\n",
  );
  work.refused('sdds-beam stats runs/run1.sdds -o runs/run1.sdds', /would replace/, 2);
});

test.skipIf(!parallel)('shards run under GNU parallel merge to the table of one run', async () => {
  const work = await campaign();
  work.ok(`${parallel} --will-cite sdds-beam stats runs --shard {}/4 -o shard{}.sdds ::: 1 2 3 4`);
  work.ok(
    'sdds-beam stats --merge shard3.sdds shard1.sdds shard4.sdds shard2.sdds -o merged.sdds && sdds-beam stats runs -o one.sdds',
  );
  expect(readFileSync(work.path('merged.sdds')).equals(readFileSync(work.path('one.sdds')))).toBe(
    true,
  );
  work.refused('sdds-beam stats --merge shard[134].sdds -o b.sdds', /missing: 2/);
  work.ok('sdds-beam stats runs --shard 2/4 --per file -o shard2.sdds');
  work.refused(
    'sdds-beam stats --merge shard?.sdds -o b.sdds',
    /not a shard of the same inputs and options/,
  );
});

test('the Slurm script makes shards that merge, also where one is empty', async () => {
  const work = await campaign();
  work.ok(
    `for k in 1 2 3; do SLURM_ARRAY_TASK_ID=$k SLURM_ARRAY_TASK_MAX=3 bash ${ROOT}/examples/stats-array.slurm 'runs/run1?.sdds' || exit; done`,
  );
  expect(work.ok('sdds-beam stats --merge shards').stdout).toBe(
    work.ok("sdds-beam stats 'runs/run1?.sdds'").stdout,
  );
});
