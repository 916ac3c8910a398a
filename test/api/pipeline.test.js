import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import * as library from 'sdds-beam';
import { openSdds, readSdds, writeSdds } from 'sdds-beam/sdds';
import { describe, expect, test } from 'vitest';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const { beamFrom, generateBeam, readBeam } = library;
const columns = () => ({
  x: Float64Array.of(1, 2),
  xp: [0, 0],
  y: [0, 0],
  yp: [0, 0],
  t: [0, 1e-12],
  p: [5, 6],
});

test('every function suggests the name of a misspelt option', async () => {
  const work = workspace();
  const [path, out, beam] = [
    await work.beam('in', { x: [1] }),
    work.path('out.svg'),
    beamFrom(columns()),
  ];
  const calls = [
    ...['statistics', 'histograms'].map((name) => [
      () => library[name](path, { specis: 1 }),
      'species',
    ]),
    ...['convert', 'matchBeam', 'plot', 'report'].map((name) => [
      () => library[name](path, out, { specis: 1 }),
      'species',
    ]),
    ...['readBeam', 'runCommandFile'].map((name) => [
      () => library[name](path, { specis: 1 }).collect(),
      'species',
    ]),
    ...['prepareBeam', 'generateBeam'].map((name) => [
      () => library[name]({ specis: 1 }).collect(),
      'species',
    ]),
    ...['train', 'resample', 'prepare'].map((name) => [
      () => beam[name]({ sed: 1 }).collect(),
      'seed',
    ]),
    [() => beamFrom(columns(), { chrage: 1 }).collect(), 'charge'],
    [() => beam.match({ betax: 1 }).collect(), 'beta_x'],
    [() => beam.merge([], { tags: 1 }).collect(), 'tag'],
    [() => beam.statistics({ slice: 1 }), 'slices'],
    [() => beam.histograms({ bin: 1 }), 'bins'],
    [() => beam.spectrum({ omga: 1 }), 'omega'],
    [() => beam.plot(out, { titel: 1 }), 'title'],
    [() => beam.write(work.path('out'), { hsit: 1, his: 1 }), 'hist|there are'],
    [() => openSdds(path, { page: 1 }), 'pages'],
    [() => writeSdds(out, { pages: [] }, { mod: 1 }), 'mode'],
  ];
  for (const [call, meant] of calls) {
    await expect(call()).rejects.toThrow(new RegExp(`unknown .*(${meant})`));
  }
  expect(work.list()).toEqual(['in']);
});

test("a URL is as good as a path, and a caller's arrays are never changed", async () => {
  const [url, given] = [pathToFileURL(workspace().path('a b.sdds')), columns()];
  await beamFrom(given).set('x = 2*x').prepare({ center_transversely: true }).write(url);
  expect([
    [...given.x],
    [...(await readSdds(url)).pages[0].columns.x],
    (await library.statistics(url)).rows[0].Sx,
  ]).toEqual([[1, 2], [-1, 1], 1]);
});

test('two loops over one beam can go on at once', async () => {
  const beam = generateBeam({ p_central: 9, emit_x: 1e-9, n_particles_per_bunch: 20_000 }).where(
    'x > 0',
  );
  const [first, second] = await Promise.all([bunchesOf(beam), bunchesOf(beam)]);
  expect(first).toEqual(second);
  expect(first[0].x.every((x) => x > 0)).toBe(true);
});

test.each([
  'prepare',
  'match --sigma-t 1ps',
  'edit',
  'merge',
  'resample --count 2',
  'train --frequency 1e9 --fill 1*1',
  'convert',
])('%s carries columns, species and charge into other formats', async (command) => {
  const work = workspace();
  await work.beam('in', {
    t: [0, 1e-12],
    tag: [7, 8],
    parameters: { Charge: 1e-9, Species: 'proton' },
  });
  work.ok(`set -f; sdds-beam ${command} in -o out.h5 --keep-columns`);
  expect((await bunchesOf(readBeam(work.path('out.h5'))))[0]).toMatchObject({
    tag: Float64Array.of(7, 8),
    Charge: 1e-9,
    Species: 'proton',
  });
  expect(work.ok(`set -f; sdds-beam ${command} in -o out.gdf --keep-columns`).stderr).toMatch(
    /cannot hold the columns tag/,
  );
});

test('prepare keeps spin, names what it drops, and takes one limit with a unit', async () => {
  const work = workspace();
  await work.beam('in', { p: [100, 200], other: [1, 2], spz: [0.5, 1], spx: [0, 0], spy: [0, 0] });
  expect(work.ok('sdds-beam prepare in -o out --p-lower 95MeV').stderr).toMatch(
    /columns other are dropped; --keep-columns/,
  );
  const page = await work.page('out');
  expect([Object.keys(page.columns).slice(7), [...page.columns.spz]]).toEqual([
    ['spx', 'spy', 'spz'],
    [1],
  ]);
});

describe('threads', () => {
  test('change no byte, and the draws stay those of the one stream', async () => {
    const work = workspace();
    await generateBeam({
      p_central: 200,
      n_particles_per_bunch: 400_001,
      emit_x: 1e-9,
      sigma_s: 1e-3,
      sigma_dp: 1e-3,
    }).write(work.path('rows'));
    work.ok('sdds-beam convert rows columns --major-order column --endian big');
    for (const line of [
      'prepare IN --sample-fraction 0.9 --p-lower 199.9 --center-transversely --center-arrival-time --hist hist',
      "edit IN --where 'x > Cx' --set 'tag = particleID % 3'",
      'match IN --beta-x 3',
      'stats IN',
    ]) {
      for (const input of ['rows', 'columns']) {
        const digests = [1, 2, 5].map(
          (threads) =>
            work.ok(
              `sdds-beam ${line.replace('IN', input)} -o out --threads ${threads} && cat out hist | cksum`,
            ).stdout,
        );
        expect(new Set(digests).size, line).toBe(1);
      }
    }
    await library
      .prepareBeam({ input: work.path('rows'), sample_fraction: 0.5, threads: 3 })
      .write(work.path('half'));
    const random = new library.ElegantRandom();
    const ids = Float64Array.from((await work.page('half')).columns.particleID, Number);
    expectClose(
      ids,
      range(400_001, (i) => i + 1).filter(() => random.next() <= 0.5),
      0,
    );
  }, 120_000);

  test('start only for large inputs, and a fault is still named by its row', async () => {
    const work = workspace();
    await work.beam('large', { x: range(300_000, (i) => (i === 250_000 ? NaN : i)) });
    await work.beam('small', { x: [1] });
    work.write('spy.cjs', "process.on('worker', () => require('fs').writeFileSync('started', ''))");
    work.ok('NODE_OPTIONS="-r ./spy.cjs" sdds-beam stats small --threads 2; test ! -e started');
    expect(
      work.shell('NODE_OPTIONS="-r ./spy.cjs" sdds-beam stats large --threads 2').stderr,
    ).toMatch(/row 250001, column x/);
    expect(readFileSync(work.path('started'), 'utf8')).toBe('');
  });
});

test('a bunch too large to hold has the moments that it is asked for', async () => {
  const fields = {
    p_central: 9,
    n_particles_per_bunch: 1_100_000,
    emit_x: 1e-9,
    beta_x: 3,
    alpha_x: -1,
    sigma_s: 1e-3,
    sigma_dp: 1e-3,
    enforce_rms_values: [1, 1, 1],
  };
  const [row] = await generateBeam(fields).statistics();
  expectClose([row.ecx * 1e9, row.betacx, row.alphacx, row.Sdelta * 1e3], [1, 3, -1, 1], 1e-9);
});

test.each(['npy', 'csv', 'sdds', 'h5'])(
  "a beam wider than the kernels' memory goes through .%s",
  async (extension) => {
    const [path, rows] = [workspace().path(`wide.${extension}`), Float64Array.from(range(8300))];
    const extras = Object.fromEntries(range(700, (i) => [`c${i}`, rows.map((row) => row + i)]));
    await beamFrom({
      x: rows,
      xp: rows.map(() => 0),
      y: rows,
      yp: rows.map(() => 0),
      t: rows.map(() => 0),
      p: rows.map(() => 5),
      ...extras,
    }).write(path);
    const [{ c699 }] = await bunchesOf(readBeam(path).where('c1 > 8298'));
    expect([...c699]).toEqual([8997, 8998]);
  },
);

test('a prepared beam keeps its weights for a sink that takes them', async () => {
  const zeros = [0, 0];
  const columns = {
    x: [0, 1],
    xp: zeros,
    y: zeros,
    yp: zeros,
    t: zeros,
    p: [9, 9],
    weight: [1, Math.PI],
  };
  const [row] = await beamFrom(columns, { charge: 1e-9 }).prepare().statistics();
  expectClose([row.Particles, row.Cx], [2, Math.PI / (1 + Math.PI)]);
});
