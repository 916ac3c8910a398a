import {
  haltonPoints,
  histograms,
  info,
  interpolate,
  MemoryFile,
  prepareBeam,
  readBeam,
  spectrum,
  statistics,
} from 'sdds-beam';
import { readSdds, writeSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { expectClose, findTool, range, workspace } from '../support.js';

const BEAM = { x: [1e-3, 2e-3, 4e-3], t: [0, 1e-12, 2e-12], p: [100, 101, 102], tag: [7, 8, 9] };

test('each command has its operation', async () => {
  const work = workspace();
  const path = await work.beam('b.sdds', BEAM);
  work.ok('sdds-beam convert b.sdds b.h5');
  expect((await statistics(path, { columns: ['Part*'] })).rows).toEqual([{ Particles: 3 }]);
  expect((await info(path)).files[0]).toMatchObject({ rows: [3], whole: true });
  expectClose((await haltonPoints({ count: 2 }))[0].columns.h1, [0.25, 0.75]);
  expectClose((await spectrum(path, { omega: '0:0:1' }))[0].columns.BunchingFactor, [1]);
  expectClose(
    (await interpolate(work.path('b.h5'), { columns: ['t', 'x'], atValues: 1.5e-12 }))[0].columns.x,
    [3e-3],
  );
});

test('a message spells an option as its caller does', async () => {
  const work = workspace();
  const path = await work.beam('b.sdds', { p: [1, -1] });
  await expect(readBeam(path).collect()).rejects.toThrow('`dropInvalid` drops');
  work.refused('sdds-beam stats b.sdds', /--drop-invalid drops/);
  work.refused(
    "sdds-beam stats b.sdds --slice-by '`size`' --slices 2",
    /--slice-by must be .* not "`size`"/,
    2,
  );
});

test('limits, scans and the chirp take units', async () => {
  const path = await workspace().beam('b.sdds', BEAM);
  const [{ columns }] = await histograms(path, {
    columns: ['x'],
    lower: '0mm',
    upper: '3mm',
    bins: 1,
  });
  expect([...columns.xFrequency]).toEqual([2]);
  const pages = await prepareBeam({
    input: path,
    scan: { p_lower: '51.2MeV/c,52MeV/c' },
  }).collect();
  expect(pages.map(({ parameters }) => parameters.Particles)).toEqual([2, 1]);
  const [before, after] = await Promise.all(
    [readBeam(path), readBeam(path).match({ chirp: '0.002/ps' })].map((beam) => beam.statistics()),
  );
  expectClose(after[0].chirp - before[0].chirp, 2e9, 1e-9);
});

test('match keeps further columns as a method, and drops them on request', async () => {
  const beam = readBeam(await workspace().beam('b.sdds', BEAM));
  const tagOf = async (options) =>
    (await beam.match({ sigma_t: '1ps', ...options }).collect())[0].columns.tag;
  expect([await tagOf({}), await tagOf({ keepColumns: false })]).toEqual([
    Float64Array.of(7, 8, 9),
    undefined,
  ]);
});

test
  .skipIf(!findTool(['xz']))
  .each([
    '-0',
    '-9e',
    '-F lzma',
    '-C crc32 --block-size=70000',
    '-C sha256',
    '--delta=dist=8 --lzma2',
    '--lzma2=dict=4096,lc=0,lp=4,pb=0',
  ])('what xz %s writes is read', async (flags) => {
  const work = workspace();
  // Repeats at all distances, and noise, in more bytes than the window holds.
  const a = range(900_000, (i) => (i % 5000 < 200 ? Math.sin(i) : (i * i) % 977));
  const file = new MemoryFile('a.sdds');
  await writeSdds(file, { columns: [{ name: 'a', type: 'double' }], pages: [{ columns: { a } }] });
  work.write('a', file.bytes);
  work.ok(`xz -c -1 ${flags} a > packed`);
  expectClose((await readSdds(work.path('packed'))).pages[0].columns.a, a, 0);
});
