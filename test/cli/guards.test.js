import { expect, test } from 'vitest';
import { range, workspace } from '../support.js';

async function withRuns() {
  const work = workspace();
  work.ok('mkdir runs');
  await work.beam('runs/beam', { x: [1, 2], t: [0, 1e-12] });
  work.ok(
    'ln -s runs/beam link.svg && ln runs/beam hard.html && ln -s runs alias && cp runs/beam original',
  );
  return work;
}

test.each([
  'stats runs -o runs/beam',
  "stats 'runs/*' -o alias/beam",
  'stats runs --merge -o runs/beam',
  'stats - -o runs/beam < runs/beam',
  'hist runs/beam -o ./runs/../runs/beam',
  'spectrum alias/beam -o runs/beam',
  'info runs/beam -o runs/beam',
  'plot runs/beam -o link.svg',
  'report runs -o hard.html',
  'prepare runs/beam -o out --hist alias/beam',
  'edit original -o runs/beam --profile runs/beam',
  'prepare original -o runs/beam --param p_upper=@runs/beam:p',
])('%s is refused', async (line) => {
  const work = await withRuns();
  work.refused(`sdds-beam ${line}`, /would replace/, 2);
  work.ok('cmp original runs/beam');
});

test('a table of an earlier run may lie among the beams', async () => {
  const work = await withRuns();
  work.ok('sdds-beam stats runs -o runs/all.sdds && sdds-beam stats runs -o runs/all.sdds');
  expect((await work.page('runs/all.sdds')).columns.File).toEqual(['runs/beam']);
});

test('a macro that doubles itself is replaced once, and macros that grow meet a named limit', () => {
  const work = workspace();
  work.write('job.ele', '&sdds_beam input=<m> &end');
  work.refused("sdds-beam run job.ele --macro 'm=<m><m>'", /the macro <m> is not set/);
  work.write('job.ele', `&sdds_beam input=${'<m>'.repeat(5000)} &end`);
  work.refused(`sdds-beam run job.ele --macro 'm=${'<m>'.repeat(5000)}'`, /limit of 16 MiB/);
});

test('the limit on expansion names the flag that raises it', async () => {
  const work = workspace();
  await work.beam('flat.sdds.xz', { x: new Array(2_000_000).fill(0) });
  work.refused('sdds-beam stats flat.sdds.xz', /--max-expansion/);
  expect(
    work.ok('sdds-beam stats flat.sdds.xz --max-expansion 100000 --columns Particles').stdout,
  ).toMatch(/2000000/);
});

test.skipIf(process.platform !== 'linux')('the commands work under ulimit -v 4000000', async () => {
  const work = workspace();
  await work.beam('in', { x: range(300_000) });
  work.ok(`set -e; ulimit -v 4000000
    sdds-beam prepare in -o out.sdds.xz --center-transversely --threads 4
    sdds-beam convert <(cat out.sdds.xz) out.h5
    sdds-beam plot out.h5 -o out.png
    sdds-beam stats out.h5 out.h5 in in --jobs 4`);
  expect(work.list()).toEqual(['in', 'out.h5', 'out.png', 'out.sdds.xz']);
  work.refused('ulimit -v 4000000; sdds-beam stats in --core 7', /share above 0/, 2);
});
