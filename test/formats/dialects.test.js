import { readBeam } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { h5py, python } from '../python.js';
import { bunchesOf, expectClose, LIGHT_SPEED, range, workspace } from '../support.js';

const MASS = 510998.95;
const read = async (work, name, options) =>
  (await bunchesOf(readBeam(work.path(name), options)))[0];
const HEADER = 'x[m] y[m] z[m] px[mc] py[mc] pz[mc]';

test.each([
  ['x', '0 1 2 100 1 2'],
  ['y', '2 0 1 2 100 1'],
  ['-z', '-1 2 0 -1 2 -100'],
  ['-x', '0 -1 2 -100 -1 2'],
  ['-y', '2 0 -1 2 -100 -1'],
])('a beam along %s is refused by that name, and turned with the flag', async (axis, row) => {
  const work = workspace();
  work.write('in.txt', `${HEADER}\n${row}\n${row.replace(/ [12]$/, '$&')}\n`);
  const { x, y, xp, yp } = await read(work, 'in.txt', { axis });
  expectClose([x[0], y[0], xp[0], yp[0]], [1, 2, 0.01, 0.02]);
  if (row.match(/-\d+$/)) work.refused('sdds-beam stats in.txt --drop-invalid', `--axis ${axis}`);
});

test('particles at rest on a cathode pass through openPMD and ASTRA, but have no slopes', () => {
  const work = workspace();
  work.write(
    'in.txt',
    `x[m] y[m] t[ps] px[eV/c] py[eV/c] pz[eV/c] q[C]\n0 0 0 0 0 0 1e-12\n1e-3 0 1 300 0 0 1e-12\n0 0 3 0 0 500 1e-12\n`,
  );
  work.ok(
    'sdds-beam convert in.txt a.h5 && sdds-beam convert a.h5 a.astra && sdds-beam convert a.astra a.gpt',
  );
  const rows = work
    .text('a.gpt')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(' ').map(Number));
  expectClose(
    rows.flatMap((row) => [row[3] * MASS, row[5] * MASS]),
    [0, 0, 300, 0, 0, 500],
  );
  expect(rows[1][5]).toBe(0);
  work.refused('sdds-beam convert a.h5 a.sdds', /a\.h5.*pz = 0/);
  expect(work.ok('sdds-beam stats a.h5').stderr).toMatch(/--canonical/);
});

test("IMPACT-T's start behind the cathode becomes times", async () => {
  const work = workspace();
  work.write('partcl.data', '2\n0 0 0 0 -1e-6 1e-3\n0 0 0 0 -3e-6 2e-3\n');
  work.refused('sdds-beam stats partcl.data', /--cathode-energy/);
  const speed = LIGHT_SPEED * Math.sqrt(1 - (1 + 2 / MASS) ** -2);
  expectClose(
    (await read(work, 'partcl.data', { cathodeEnergy: 2 })).t,
    [1e-6 / speed, 3e-6 / speed],
    1e-9,
  );
});

test('PDGid picks the species, and neutral particles are dropped', async () => {
  const work = workspace();
  work.write(
    'in.csv',
    `x,y,t,px[MeV/c],py[MeV/c],pz[MeV/c],PDGid\n${[22, -13, 11].map((code) => `0,0,0,0,0,105.6583755,${code}\n`).join('')}`,
  );
  work.refused('sdds-beam stats in.csv', /antimuon, electron/);
  expectClose((await read(work, 'in.csv', { species: 'antimuon' })).p, [1]);
});

test("gdf2a's groups are pages, each with its time", async () => {
  const work = workspace();
  const group = (time) => `time ${time}\nx y z Bx By Bz G\n0 0 1 0 0 0.6 1.25\n\n`;
  const pages = await bunchesOf(
    readBeam(work.write('out.txt', `@logo GPT\ncputime 1\n${group(1e-9)}${group(3e-9)}`)),
  );
  expectClose(
    pages.flatMap(({ t, p }) => [t[0] * 1e9, p[0]]),
    [1, 0.75, 3, 0.75],
  );
});

describe.skipIf(!python)('as h5py and NumPy see it', () => {
  test("Ocelot's tau is about its mean, and openPMD's IDs are unsigned", async () => {
    const work = workspace();
    await work.beam('b.sdds', {
      t: [1e-9, 1.002e-9],
      p: [1, 1],
      particleID: [1n, 2n ** 63n],
      parameters: { Charge: 1e-12 },
    });
    work.ok('sdds-beam convert b.sdds b.npz && sdds-beam convert b.sdds b.h5');
    const [tau, path, type, id] = h5py(
      work,
      `z, ids = np.load('b.npz'), h5py.File('b.h5')['particles/electron/id']
print(json.dumps([list(z['rparticles'][4]), float(z['s']), str(ids.dtype), str(ids[1])]))`,
    );
    expectClose(tau, [-1e-12 * LIGHT_SPEED, 1e-12 * LIGHT_SPEED], 1e-9);
    expectClose(path, (1.001e-9 * LIGHT_SPEED) / Math.SQRT2);
    expect([type, id]).toEqual(['uint64', String(2n ** 63n)]);
  });

  test("Cheetah's z is no length, and a LUME archive lists its beams", async () => {
    const work = workspace();
    h5py(
      work,
      `t = np.arange(4) * 1e-12
def put(group, z):
    for name, values in {'position/x': 0*t, 'position/y': 0*t, 'position/z': z, 'time': t, 'momentum/x': 0*t, 'momentum/y': 0*t, 'momentum/z': 0*t + 1e7}.items():
        group[name] = values
with h5py.File('cheetah.h5', 'w') as f: put(f, 299792458 * t)
with h5py.File('lume.h5', 'w') as f:
    for name in ('initial_particles', 'output/particles/end'): put(f.create_group(name), 0*t)`,
    );
    const times = range(4, (i) => i * 1e-12);
    expectClose((await read(work, 'cheetah.h5')).t, times);
    expectClose((await read(work, 'lume.h5', { group: 'end' })).t, times);
    work.refused('sdds-beam stats lume.h5', /initial_particles, output\/particles\/end/);
  });
});
