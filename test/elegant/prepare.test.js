import { ElegantRandom, prepareBeam } from 'sdds-beam';
import { readSdds, writeSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const prepare = (options) => bunchesOf(prepareBeam(options));
const idsOf = ({ particleID }) => Array.from(particleID, Number);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function rings(work, count) {
  const columns = { r: range(count, (i) => i + 1), pr: 0.3, pz: 2, pphi: 0.1, t: 0, q: -1e-12 };
  for (const name of Object.keys(columns).slice(1)) {
    columns[name] = Array(count).fill(columns[name]);
  }
  await writeSdds(work.path('gun.sdds'), {
    columns: Object.keys(columns).map((name) => ({ name, type: 'double' })),
    pages: [{ columns }],
  });
  return work.path('gun.sdds');
}

test('sampling, cuts and centring run on across batches and joined pages', async () => {
  const all = range(30_000, (i) => ({
    id: i + 1,
    x: Math.cos(i),
    t: 1e-9 * i,
    p: 100 + Math.sin(i),
  }));
  const pageOf = (rows) => ({
    x: rows.map(({ x }) => x),
    t: rows.map(({ t }) => t),
    p: rows.map(({ p }) => p),
    parameters: { Charge: 1e-9 },
  });
  const input = await workspace().beam(
    'in.sdds',
    pageOf(all.slice(0, 10_001)),
    pageOf([]),
    pageOf(all.slice(10_001)),
  );
  const random = new ElegantRandom(7);
  const samplings = [
    [{}, all],
    [{ sample_interval: 7 }, all.filter((_, i) => i % 7 === 0)],
    [{ sample_fraction: 0.6, seed: 7 }, all.filter(() => random.next() <= 0.6)],
  ];
  for (const [sampling, sampled] of samplings) {
    const kept = sampled.filter(({ p }) => p >= 99.5 && p <= 100.9);
    const [bunch] = await prepare({
      input,
      ...sampling,
      p_lower: 99.5,
      p_upper: 100.9,
      center_transversely: true,
      center_arrival_time: true,
      reverse_t_sign: true,
    });
    const [meanX, meanT] = ['x', 't'].map((key) => mean(kept.map((row) => row[key])));
    expect(idsOf(bunch)).toEqual(kept.map(({ id }) => id));
    expectClose(
      bunch.x,
      kept.map(({ x }) => x - meanX),
    );
    expectClose(
      bunch.t,
      kept.map(({ t }) => meanT - t),
    );
    expectClose(bunch.Charge, (2e-9 * kept.length) / sampled.length);
    expectClose(bunch.pCentral, mean(kept.map(({ p }) => p)));
  }
});

test('a ring becomes evenly spaced particles, also where it is larger than a batch', async () => {
  const input = await rings(workspace(), 2);
  const n = 9000;
  const [bunch] = await prepare({ input, n_particles_per_ring: n, halton_sequence: true });
  const angles = [0.25, 0.75].flatMap((h) => range(n, (j) => (2 * Math.PI * (h + j)) / n));
  expectClose(
    bunch.y,
    angles.map((angle, i) => (i < n ? 1 : 2) * Math.sin(angle)),
  );
  expectClose(
    bunch.xp,
    angles.map((angle) => (0.3 * Math.cos(angle) - 0.1 * Math.sin(angle)) / 2),
  );
  expectClose([bunch.p[0], bunch.Charge * 1e12], [Math.hypot(0.3, 2, 0.1), 2]);
  expect(idsOf(bunch)).toEqual(range(2 * n, (i) => i + 1));
});

test('a seed of text gives a stream of its own, the same each time', async () => {
  const input = await rings(workspace(), 5);
  const xOf = async (seed) => (await prepare({ input, n_particles_per_ring: 1, seed }))[0].x;
  expect(await xOf('run-42')).toEqual(await xOf('run-42'));
  expect(await xOf('run-42')).not.toEqual(await xOf('run-43'));
});

test('in bunched mode, duplicates are new bunches with their own IDs and charge', async () => {
  const work = workspace();
  await work.beam('in.sdds', {
    t: [1, 3],
    particleID: [1, 4],
    parameters: { Charge: 2, IDSlotsPerBunch: 10 },
  });
  work.ok(
    'sdds-beam prepare in.sdds -o out.sdds --hist h.sdds --bins 3 --use-bunched-mode --n-duplicates 2 --fiducialization-bunch 1 --p-central 50 --duplicate-stagger 0,0,0,0,10,0.1',
  );
  const { parameters, columns } = await work.page('out.sdds');
  expect(parameters).toMatchObject({
    Charge: 6,
    Particles: 6,
    Bunches: 3,
    FiducialBunch: 1,
    tFiducial: 12,
    IDSlotsPerBunch: 10,
  });
  expect([idsOf(columns), [...columns.bunch], [...columns.p]]).toEqual([
    [1, 4, 11, 14, 21, 24],
    [0n, 0n, 1n, 1n, 2n, 2n],
    [100, 100, 105, 105, 110, 110],
  ]);
  expect([...(await work.page('h.sdds')).columns.tFrequency]).toEqual([2, 2, 2]);
});

test('IDs past 2^53 keep every digit, also in duplicates', async () => {
  const input = await workspace().beam('in.sdds', {
    x: [0],
    particleID: [2n ** 60n + 2n ** 32n - 1n],
  });
  expect([...(await prepare({ input, n_duplicates: 1 }))[0].particleID]).toEqual([
    2n ** 60n + 2n ** 32n - 1n,
    2n ** 60n + 2n ** 32n,
  ]);
});

test('pages are skipped across a list of inputs, and an empty one stays a page', async () => {
  const work = workspace();
  const input = [
    await work.beam('a', { x: [1] }, { x: [2] }),
    await work.beam('b', { x: [3] }, { x: [] }, { x: [5] }),
  ];
  const bunches = await prepare({ input, n_tables_to_skip: 3, track_pages_separately: true });
  expect(bunches.map(({ x }) => [...x])).toEqual([[], [5]]);
});

test('units, name case and number types of real files are understood', async () => {
  const work = workspace();
  const units = {
    X: 'mm',
    xp: 'mrad',
    y: '$gm$rm',
    yp: undefined,
    t: 'ps',
    p: 'MeV/c',
    ParticleID: undefined,
  };
  const columns = Object.entries(units).map(([name, unit]) => ({
    name,
    units: unit,
    type: name === 't' ? 'short' : 'float',
  }));
  await writeSdds(work.path('in'), {
    columns,
    pages: [{ columns: Object.fromEntries(columns.map(({ name }) => [name, [2]])) }],
  });
  const [{ x, xp, y, yp, t, p, particleID }] = await prepare({ input: work.path('in') });
  [2e-3, 2e-3, 2e-6, 2, 2e-12, 2 / 0.51099895, 2].forEach((value, i) =>
    expectClose([x, xp, y, yp, t, p, particleID][i], [value]),
  );
});

test('each way in which the result differs from elegant is noted', async () => {
  const page = (Type) => ({ p: [1, 2], parameters: { Type } });
  const input = await workspace().beam('in', page('a'), page('a'), page('b'), page('a'));
  const notesOf = async (options) => {
    const notes = [];
    await prepare({ input, ...options, notify: (note) => notes.push(note) });
    return notes.join('\n');
  };
  expect(await notesOf({})).toBe('');
  expect(await notesOf({ p_upper: 1.5 })).toMatch(/p_upper.*elegant/);
  expect(await notesOf({ n_tables_to_skip: 1 })).toMatch(/n_tables_to_skip.*elegant/);
  expect(await notesOf({ selection_parameter: 'Type', selection_string: 'a' })).toMatch(
    /elegant.*gap/,
  );
  expect(await notesOf({ reuse_bunch: true, track_pages_separately: true, n_steps: 2 })).toMatch(
    /reuse_bunch.*elegant/,
  );
});

test.each([
  [
    { p: [1, 2] },
    { p_lower: 5, p_upper: 6 },
    /p_lower = 5 and p_upper = 6 keep no particle; p runs from 1 to 2/,
  ],
  [{ p: [1, 0] }, {}, /page 1, row 2: p is 0/],
  [{ yp: range(9000, (i) => (i === 8999 ? Infinity : 0)) }, {}, /row 9000, column yp/],
  [{ p: [1] }, { n_tables_to_skip: 1 }, /n_tables_to_skip = 1 leaves none/],
  [{ p: [1] }, { selection_parameter: 'Kind', selection_string: 'a' }, /Kind is not in it/],
  [{ p: [1] }, { n_duplicates: 1, duplicate_stagger: [0, 0, 0, 0, 0, -2] }, /takes p down to -1/],
  [{ p: [1] }, { input_type: 'spiffe' }, /lacks the numeric columns r, pr, pz, pphi/],
  [{ p: [1] }, { sample_intervall: 2 }, /did you mean sample_interval/],
])('refusal %#', async (page, options, message) => {
  await expect(prepare({ input: await workspace().beam('in', page), ...options })).rejects.toThrow(
    message,
  );
});

test('a scan runs each combination afresh, the last field fastest, also from a pipe', async () => {
  const work = workspace();
  await work.beam('in.sdds', { x: range(100) });
  await work.beam('values.sdds', { t: [1e-9, 2e-9] });
  work.ok(
    "cat in.sdds | sdds-beam prepare - -o out.sdds --n-duplicates 1 --param sample-fraction=0.1:0.5:3 --param 'duplicate_stagger[4]=@values.sdds:t'",
  );
  const file = await readSdds(work.path('out.sdds'));
  expect(file.parameters.at(-1)).toMatchObject({ name: 'duplicate_stagger[4]', units: 's' });
  expect(file.pages.map(({ parameters }) => parameters.sample_fraction)).toEqual([
    0.1, 0.1, 0.3, 0.3, 0.5, 0.5,
  ]);
  const [alone] = await prepare({
    input: work.path('in.sdds'),
    sample_fraction: 0.3,
    n_duplicates: 1,
    duplicate_stagger: [0, 0, 0, 0, 2e-9],
  });
  expect(file.pages[3].columns).toMatchObject({ x: alone.x, t: alone.t });
  work.refused(
    'sdds-beam prepare in.sdds -o b.sdds --param p_lowr=1,2',
    /p_lowr; did you mean p_lower/,
    2,
  );
  work.refused(
    'sdds-beam prepare in.sdds -o b.sdds --param sample_fraction=0.5,2',
    /sample_fraction must be at most 1/,
    2,
  );
});

test('a bunch is readable while the loop stands at it, and says so afterwards', async () => {
  const beam = prepareBeam({ input: await workspace().beam('in', { x: range(20_000) }) });
  const first = async (use) => {
    for await (const bunch of beam) return use(bunch);
  };
  expect((await first((bunch) => bunch.columns())).x.at(-1)).toBe(19_999);
  await expect((await first((bunch) => bunch)).columns()).rejects.toThrow(/only until the loop/);
});
