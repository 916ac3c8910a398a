// Files for plasma, linac, FEL and ring codes, against the formulas of those codes.
import { readFileSync } from 'node:fs';
import { beamFrom, convert, readBeam } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { h5py, python } from '../python.js';
import { bunchesOf, expectClose, LIGHT_SPEED as C, range, workspace } from '../support.js';

const PROTON = 938.27208816;
const E = 1.602176634e-19;
/** The reference has β = 0.6 and γ = 1.25. The second proton has γ = 5/3, is 1 ns early, and has u = 0.8 and pz = 16/15. */
const P0 = 0.75;
const TWO = {
  x: [1e-3, 2e-3],
  xp: [0, 0.75],
  y: [0, -1e-3],
  yp: [0, 0],
  t: [0, -1e-9],
  p: [P0, 4 / 3],
  particleID: [5, 9],
  parameters: { Charge: 2e4 * E, Species: 'proton', pCentral: P0 },
};
const [U, GAIN] = [0.8 / P0, 5 / 3 - 1.25];

async function written(name, options = {}, page = TWO) {
  const [work, notes] = [workspace(), []];
  await convert(await work.beam('in.sdds', page), work.path(name), {
    ...options,
    notify: (note) => notes.push(note),
  });
  const text = work.text(name);
  return {
    path: work.path(name),
    text,
    last: text.trim().split('\n').at(-1).split(' ').map(Number),
    notes: notes.join('\n'),
  };
}
const read = (text, options) => bunchesOf(readBeam(workspace().write('in', text), options));

describe('a slow proton that is early and fast', () => {
  test('Xsuite: zeta is βct of the reference, positive at the head', async () => {
    const file = JSON.parse((await written('b.json')).text);
    expectClose(
      [file.zeta[1], file.delta[1], file.px[1], file.p0c, file.weight[1]],
      [0.6e-9 * C, 4 / 3 / P0 - 1, U, 1e6 * PROTON * P0, 1e4],
    );
    expect([file.particle_id, file.state]).toEqual([
      [4, 8],
      [1, 1],
    ]);
  });
  test('MAD-X: T is ct without a β', async () => {
    expectClose((await written('b.tfs')).last.slice(0, 8), [
      9,
      0,
      2e-3,
      U,
      -1e-3,
      0,
      1e-9 * C,
      GAIN / P0,
    ]);
    const { text, notes } = await written('b.madx');
    expectClose(Number(/ t=([^,]+)/.exec(text.split('\n')[2])[1]), 1e-9 * C);
    expect(notes).toContain(text.split('\n')[0].slice(2));
  });
  test('PyORBIT: dE is in GeV', async () => {
    expectClose((await written('b', { to: 'pyorbit' })).last, [
      2e-3,
      U,
      -1e-3,
      0,
      0.6e-9 * C,
      (GAIN * PROTON) / 1e3,
      8,
    ]);
  });
  test('TraceWin: centimetres, and a negative phase', async () => {
    const bytes = readFileSync((await written('b.dst', { frequency: '250MHz' })).path);
    expectClose(
      range(7, (i) => bytes.readDoubleLE(71 + 8 * i)),
      [0.2, 0.75, -0.1, 0, -Math.PI / 2, (2 / 3) * PROTON, PROTON],
    );
    expectClose(bytes.readDoubleLE(6), 2e4 * E * 250e9);
  });
  test('G4beamline and CST: Cartesian momenta', async () => {
    expectClose((await written('b', { to: 'g4beamline' })).last, [
      2,
      -1,
      0,
      0.8 * PROTON,
      0,
      (16 / 15) * PROTON,
      -1,
      2212,
      9,
      1,
      0,
      1,
    ]);
    const { last } = await written('b.pit');
    expectClose([last[3], last[5], last[7] / E, last[8] / E, last[9]], [0.8, 16 / 15, 1, 1e4, 0]);
  });
  test('IMPACT-Z: scaled by the frequency, with the energy below the reference', async () => {
    const { last, notes } = await written('b', { to: 'impact-z', frequency: 1e8 });
    expectClose(last.slice(0, 6), [
      (4e5 * Math.PI) / C,
      0.8,
      (-2e5 * Math.PI) / C,
      0,
      -0.1 * Math.PI,
      -GAIN,
    ]);
    expectClose(/^ {2}(.*)$/m.exec(notes)[1].split(' ').map(Number), [
      2e12 * E,
      0.25e6 * PROTON,
      1e6 * PROTON,
      1,
      1e8,
      0,
    ]);
  });
  test.runIf(python)('openpmd-pic: a snapshot about z0 with the head in front', async () => {
    const { path, notes } = await written('b.h5', { to: 'openpmd-pic', z0: '2m', group: 'driver' });
    const values = h5py(
      workspace(),
      `g = h5py.File('${path}')['data/0/particles/driver']; print(json.dumps([*g['position/z'], *g['weighting']]))`,
    );
    expectClose(values, [2 - 0.3e-9 * C, 2 + 0.5e-9 * 0.64 * C, 1e4, 1e4]);
    expect(notes).toMatch(/^ {2}driver\.charge = 1\.602176634e-19$/m);
  });
});

test.runIf(python)(
  'Genesis slices: a flat, chirped bunch has one current and no energy spread',
  async () => {
    const path = workspace().path('b.h5');
    const t = range(10_000, (i) => (1e-12 * i) / 9999);
    const wave = (k) => t.map((_, i) => 1e-5 * Math.sin(k * i));
    const columns = {
      x: wave(1),
      xp: wave(2),
      y: wave(3),
      yp: wave(4),
      t,
      p: t.map((time) => Math.sqrt((1000 + 1e13 * time) ** 2 - 1)),
    };
    await beamFrom(columns, { charge: 1e-10 }).write(path, { to: 'genesis4-slices', slices: 4 });
    const lists = h5py(
      workspace(),
      `print(json.dumps({k: list(v) for k, v in h5py.File('${path}').items()}))`,
    );
    expectClose(lists.current, [0, 100, 100, 100, 100, 0], 1e-9);
    expectClose(lists.gamma, [1008.75, 1008.75, 1006.25, 1003.75, 1001.25, 1001.25], 1e-6);
    expectClose(
      lists.betax,
      range(6, () => 1),
      1e-2,
    );
    expect(Math.max(...lists.delgam)).toBeLessThan(1e-6);
    await expect(readBeam(path).statistics()).rejects.toThrow(/not a beam/);
  },
);

describe('reading', () => {
  test('Xsuite: any order, single values, bare words, lost rows and spare room', async () => {
    const [beam] = await read(
      `{"note": {"a": ["]", "\\""]}, "x": [ 1 , NaN,\n 3, -999999999 ], "state": [1, -330, 2, -999999999], "ptau": [0.5], "gamma0": 1.25, "mass0": 938272088.16}`,
    );
    expectClose([...beam.x, beam.p[0], beam.Charge], [1, 3, Math.sqrt(1.625 ** 2 - 1), 0]);
    await expect(read('{"x": [1, 2], "y": [1, 2, 3], "p0c": 1e9}')).rejects.toThrow(
      /differ in length/,
    );
    await expect(read('{"x": [1, 2], "p0c": 1e9')).rejects.toThrow(/cut off/);
  });
  test('a table that lists particle by particle has a page for each turn', async () => {
    const rows = [1, 2].flatMap((id) =>
      range(3, (turn) => `${id} ${turn} ${id + turn / 10} 0 0 0 0 0 7 ${(1.25 * PROTON) / 1e3}`),
    );
    const pages = await read(
      `* NUMBER TURN X PX Y PY T PT S E\n$${' %le'.repeat(10)}\n${rows.join('\n')}\n`,
      { species: 'proton' },
    );
    expect(pages.map(({ Turn, s, x }) => [Turn, s, ...x])).toEqual([
      [0, 7, 1, 2],
      [1, 7, 1.1, 2.1],
      [2, 7, 1.2, 2.2],
    ]);
    expectClose(pages[2].p, [P0, P0]);
  });
  test('start commands may span lines, and an expression is refused', async () => {
    const options = { species: 'proton', p_central: P0 };
    expect([
      ...(await read('// a\nSTART , X := 1,\n px=0; start;start,x=-2; ! b\n', options))[0].x,
    ]).toEqual([1, 0, -2]);
    await expect(read('start, x=2*a;\n', options)).rejects.toThrow(/line 1.*plain number/);
  });
  test('G4beamline: neutrals and the reference are dropped, and repeated events are no IDs', async () => {
    const row = (code, event) => `0 0 0 0 0 100 0 ${code} ${event} 1 0 1\n`;
    const [beam] = await read(
      `#BLTrackFile\n${row(-13, -1)}${row(22, 1)}${row(-13, 7)}${row(-13, 7)}`,
    );
    expect([beam.Species, beam.p.length, new Set(beam.particleID).size]).toEqual([
      'antimuon',
      2,
      2,
    ]);
  });
});

test.each([
  ['b.sdds', { frequency: 1e9 }, /`frequency` is only for/],
  ['b.h5', { z0: 1 }, /`z0` is only for/],
  ['b.csv', { slices: 3 }, /`slices` is only for/],
  ['b.hdf5', { to: 'impactx' }, /must end in \.h5/],
  ['b.h5', { to: 'openpmd-pic', group: 'a\nmax_step = 1' }, /must be a name/],
  ['b.h5', { to: 'genesis4-slices' }, /electrons and positrons/],
])('%s with %j is refused', (name, options, message) =>
  expect(written(name, options)).rejects.toThrow(message),
);

test('a name with blanks and quotes stays text in the lines to paste', async () => {
  expect((await written(`it's a.astra`)).notes).toMatch(/Distribution = '.*it''s a\.astra'$/m);
});
