// Files as other programs write them, made here by h5py and NumPy from closed forms.
import { readFileSync } from 'node:fs';
import { beamFrom, readBeam } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { h5py, python } from '../python.js';
import { bunchesOf, expectClose, LIGHT_SPEED, workspace } from '../support.js';

const read = async (path, options) => (await bunchesOf(readBeam(path, options)))[0];
const CONSTANTS = 'c, e, m = 299792458, 1.602176634e-19, 9.1093837015e-31\n';
const PIC = `${CONSTANTS}f = h5py.File('in.h5', 'w', userblock_size=1024)
f.attrs.update(openPMD='1.1.0', basePath='/data/%T/', particlesPath='particles/')
def species(label, **options):
    g = f.require_group('data/7'); g.attrs.update(time=2., timeUnitSI=1e-12)
    g = g.create_group('particles/' + label)
    w = np.array([1e6, 3e6])
    g.create_dataset('weighting', data=w, **options)
    g['position/x'] = np.array([0, 4], '>f8'); g['position/x'].attrs['unitSI'] = 1e-6
    g['momentum/z'] = 10 * m * c * w; g['momentum/z'].attrs['unitSI'] = 1.
    g['momentum'].attrs.update(macroWeighted=1, weightingPower=1.)
    for name, value in {'position/y': 0., 'position/z': 1., 'positionOffset/x': 1e-6, 'momentum/x': 0., 'momentum/y': 0., 'mass': m, 'charge': -e}.items():
        g.create_group(name).attrs.update(value=value, shape=[1], unitSI=1.)
`;

/** As Bmad writes ions: the atom's name, and each particle's charge beside it. */
const ions = (atom, states) => `f = h5py.File('in.h5', 'w')
f.attrs.update(openPMD='2.0.0', basePath='/', particlesPath='particles/')
g = f.create_group('particles/ions'); g.attrs['speciesType'] = '${atom}'
for name in ['position/x', 'position/y', 'momentum/x', 'momentum/y']: g[name] = np.zeros(${states.length})
g['momentum/z'] = np.full(${states.length}, 1e9); g['chargeState'] = np.array([${states}], 'i4')
`;

describe.skipIf(!python)('from Python', () => {
  // The masses in MeV are CODATA's, and for carbon that of Bmad.
  test.each([
    ['H', 1, 938.272088],
    ['H', -1, 939.294086],
    ['#2H', 1, 1875.612943],
    ['#3He', 2, 2808.391607],
    ['#12C', 6, 11174.86325],
  ])('the atom %s with the chargeState %i is an ion of %d MeV', async (atom, state, mass) => {
    const work = workspace();
    h5py(work, ions(atom, [state, state]));
    expectClose((await read(work.path('in.h5'))).p[0], 1e3 / mass, 1e-7);
  });

  test("a plasma code's normalized units are refused", () => {
    const work = workspace();
    h5py(work, `${PIC}m = e = 1.; species('driver')`);
    work.refused('sdds-beam stats in.h5', /row 1: no particle weighs 1 kg.*normalized units/);
  });

  test('spin records become the columns of elegant, unless all are constant zeros', async () => {
    const work = workspace();
    const zeros = (axes) =>
      `for k in '${axes}': g.create_group('spin/' + k).attrs.update(value=0., shape=[2])\n`;
    h5py(work, `${ions('H', [1, 1])}${zeros('xy')}g['spin/z'] = np.array([1., -1.])`);
    const { spx, spz } = await read(work.path('in.h5'));
    expect([...spx, ...spz]).toEqual([0, 0, 1, -1]);
    h5py(work, ions('H', [1, 1]) + zeros('xyz'));
    expect(await read(work.path('in.h5'))).not.toHaveProperty('spz');
  });

  test('charge states are species of their own, and a rough or unknown mass can be given', async () => {
    const work = workspace();
    h5py(work, ions('#4He', [2, 1, 2]));
    work.refused('sdds-beam stats in.h5', /mixes the species #4He\+2, #4He\+;/);
    const { p } = await read(work.path('in.h5'), { species: 'm=3727.379MeV,q=2' });
    expectClose(p, [1e3 / 3727.379, 1e3 / 3727.379]);
    h5py(work, ions('#4He', [2]));
    expect(work.ok('sdds-beam stats in.h5').stderr).toMatch(/taken from its mass number/);
    h5py(work, ions('Au', [79, 78]));
    work.refused('sdds-beam stats in.h5', /unknown species "Au\+79"/);
    expect((await read(work.path('in.h5'), { species: '#197Au+79' })).Particles).toBe(1);
  });
  test('a particle-in-cell file has its weighting, offsets, time and groups', async () => {
    const work = workspace();
    h5py(work, `${PIC}species('driver'); species('witness', compression='gzip')`);
    const [row] = await readBeam(work.path('in.h5'), { group: 'witness' }).statistics();
    expectClose(
      [row.Q / 1.602176634e-13, row.Cx * 1e6, row.pAverage, row.Ct * 1e12],
      [4, 4, 10, 2],
      1e-9,
    );
    work.refused('sdds-beam convert in.h5 out.sdds', /driver, witness; choose one with --group/);
    work.refused(
      'sdds-beam convert in.h5 out.sdds --group driver --species proton',
      /electron, not proton/,
    );
  });

  test.each([
    ["compression='lzf'", /weighting is compressed with the filter LZF/],
    ['dtype=np.longdouble', /weighting holds long doubles/],
  ])('%s is refused by name', (option, message) => {
    const work = workspace();
    h5py(work, `${PIC}species('beam', ${option})`);
    work.refused('sdds-beam convert in.h5 out.sdds', message);
  });

  test('an ImpactX monitor is relative to its reference, whose place is not added', async () => {
    const work = workspace();
    h5py(
      work,
      `${CONSTANTS}f = h5py.File('in.h5', 'w')
f.attrs.update(openPMD='1.1.0', basePath='/data/%T/', particlesPath='particles/')
g = f.create_group('data/1/particles/beam'); g.attrs.update(beta_gamma_ref=.75, mass_ref=m, charge_ref=-e)
for name, value in {'position/x': 1, 'positionOffset/x': 9, 'position/y': 0, 'position/t': 3, 'momentum/x': 1.92, 'momentum/y': 0, 'momentum/t': -1.8, 'weighting': 5}.items(): g[name] = [float(value)]`,
    );
    const { x, xp, t, p, Charge, pCentral } = await read(work.path('in.h5'));
    // γ = 1.25 + 1.8·0.75 = 2.6
    expectClose(
      [x[0], xp[0], t[0] * LIGHT_SPEED, p[0], Charge / 1.602176634e-19, pCentral],
      [1, 0.75, 3, 2.4, 5, 0.75],
    );
  });

  test("OPAL's steps come in the order of their numbers, with the species of a rounded mass", async () => {
    const work = workspace();
    h5py(
      work,
      `f = h5py.File('in.h5', 'w'); f.attrs['OPAL_version'] = 'OPAL 2022'
for n in (10, 2):
    g = f.create_group(f'Step#{n}'); g.attrs.update(TIME=[n * 1e-9], MASS=[0.938])
    for name, values in dict(x=[0., 0], y=[0., 0], z=[1.3, .7], px=[0., 0], py=[0., 0], pz=[1., 1], q=[1e-12] * 2, id=[8, 9]).items(): g[name] = values`,
    );
    const [first, second] = await bunchesOf(readBeam(work.path('in.h5')));
    expectClose(
      first.t,
      [-0.3, 0.3].map((dz) => 2e-9 + (dz * Math.SQRT2) / LIGHT_SPEED),
    );
    expect([first.Species, first.Charge, [...second.particleID]]).toEqual([
      'proton',
      2e-12,
      [8n, 9n],
    ]);
  });

  test('in a Genesis 4 dump, slice 1 is the tail and slices without current are passed over', async () => {
    const work = workspace();
    h5py(
      work,
      `f = h5py.File('in.h5', 'w'); f['slicelength'] = [1.]; f['slicespacing'] = [2.]
for n, current in ((1, 3.), (2, 0.), (3, 3.)):
    g = f.create_group(f'slice{n:06}'); g['current'] = [current]
    for name in ('x', 'y', 'px', 'py'): g[name] = [0. if current else np.nan]
    g['gamma'] = [2.6]; g['theta'] = [-np.pi / 2]`,
    );
    const { t, p, Charge } = await read(work.path('in.h5'));
    expectClose(
      [...t.map((time) => time * LIGHT_SPEED), p[0], Charge * LIGHT_SPEED],
      [-0.75, -4.75, 2.4, 12],
    );
  });

  test('sdds2hdf output has its units, parameters and further columns', async () => {
    const work = workspace();
    h5py(
      work,
      `f = h5py.File('in.h5', 'w')
for name in 'x xp y yp t p tag'.split(): f['page1/columns/' + name] = [2., 3.]
f['page1/columns/x'].attrs['units'] = 'mm'
f['page1/parameters/Charge'] = [5.]; f['page1/parameters/Charge'].attrs['units'] = 'pC'`,
    );
    const { x, tag, Charge } = await read(work.path('in.h5'));
    expectClose([...x.map((value) => value * 1e3), ...tag, Charge * 1e12], [2, 3, 2, 3, 5]);
  });

  test.each(['np.savez', 'np.savez_compressed'])(
    'Ocelot by %s, in either order, and back',
    async (save) => {
      const work = workspace();
      h5py(
        work,
        `r = np.array([[1, 2], [1.92, 0], [0, 0], [0, 0], [3, 0], [1.8, 0]])
for name, array in (('c', r), ('f', np.asfortranarray(r))): ${save}(name, rparticles=array, q_array=[1e-12] * 2, E=1.25 * 0.51099895e-3, s=0.)`,
      );
      for (const name of ['c.npz', 'f.npz']) {
        const { x, xp, t, p } = await read(work.path(name));
        expectClose([...x, xp[0], t[0] * LIGHT_SPEED, ...p], [1, 2, 0.75, 3, 2.4, 0.75]);
      }
      work.ok('sdds-beam convert c.npz back.npz && head -c 300 c.npz > cut.npz');
      expectClose(
        h5py(work, "print(json.dumps(np.load('back.npz')['rparticles'][:, 0].tolist()))"),
        [1, 1.92, 0, 0, 1.5, 1.8],
      );
      work.refused('sdds-beam convert cut.npz out.sdds', /cut.npz: the zip file is cut off/);
    },
  );

  test('NumPy opens our array, and we open its matrix by --names', async () => {
    const work = workspace();
    await readBeam(
      await work.beam('in', { x: [1, 2], tag: [7, 8], parameters: { Charge: 2 } }),
    ).write(work.path('out.npy'));
    const found = h5py(
      work,
      `a = np.load('out.npy'); np.save('matrix', np.array([[1, 0, 0, 0, 0, 9]] * 2, '>f4'))
print(json.dumps([a.dtype.names, a['tag'].tolist(), a['q'].tolist()]))`,
    );
    expect(found).toEqual([
      ['x', 'xp', 'y', 'yp', 't', 'p', 'particleID', 'tag', 'q'],
      [7, 8],
      [1, 1],
    ]);
    expectClose(
      (await read(work.path('matrix.npy'), { names: 'x[mm],xp,y,yp,t,p' })).x,
      [1e-3, 1e-3],
    );
    work.ok('head -c -8 out.npy > cut.npy');
    work.refused('sdds-beam convert cut.npy out.sdds', /cut.npy: the file is cut off/);
  });
});

test("Bmad's total charge rescales its rows, and p0c is the reference momentum", async () => {
  const work = workspace();
  work.write(
    'in',
    '#\n# p0c = 1.1175e10\n# charge_tot = 8e-9\n#! x px y py z pz charge species\n0 0 0 0 0 0 1 #12C+6\n4 0 0 0 0 0 3 #12C+6\n',
  );
  const [row] = await readBeam(work.path('in')).statistics();
  expectClose(
    [row.Q * 1e9, row.Cx, row.pAverage],
    [8, 3, 11175 / (12 * 931.49410242 - 6 * 0.51099895)],
  );
  await readBeam(await work.beam('b', { p: [90, 92], parameters: { pCentral: 100 } })).write(
    work.path('out.bmad'),
  );
  expectClose(Number(/p0c = (\S+)/.exec(work.text('out.bmad'))[1]), 51099895);
});

test('a cathode beam keeps its emission times for ASTRA, and is refused as a snapshot', async () => {
  const work = workspace();
  const t = [-3e-12, 1e-12, 8e-12];
  await work.beam('in', { t, p: [1e-3, 2e-3, 1e-3], parameters: { Charge: 1e-12 } });
  work.ok('sdds-beam convert in out.ast');
  expect(work.text('out.ast')).toMatch(/ 1 -1\n$/);
  expectClose((await read(work.path('out.ast'))).t, t);
  work.refused('sdds-beam convert in out.impact', /at a cathode/);
});

test('a guess is said, and one that makes no sense or has a rival is refused', () => {
  const work = workspace();
  work.write('impact', '2\n0 0 0 0 1e-3 1\n0 0 0 0 0 1\n');
  work.write('emitted', '2\n0 0 0 0 1e-11 1\n0 0 0 0 0 1\n');
  work.write('both', '# x y z px py pz clock charge index status\n0 0 0 0 0 1e6 0 1 1 5\n');
  expect(work.ok('sdds-beam stats impact').stderr).toMatch(/taken for IMPACT-T.*--from/);
  work.refused('sdds-beam stats emitted', /--from opal-emitted/);
  work.refused('sdds-beam stats both', /--from csv or --from astra/);
});

test('a GDF file that is cut off at any block is refused', async () => {
  const work = workspace();
  for (const pages of [1, 2]) {
    await work.beam('in', ...Array(pages).fill({ t: [0, 1e-12], parameters: { Charge: 1e-9 } }));
    work.ok('sdds-beam convert in in.gdf');
    const whole = readFileSync(work.path('in.gdf'));
    // Each array has a head of 24 bytes and two doubles. The second page ends with a closing mark.
    for (let blocks = 1; blocks <= 10; blocks++) {
      const cut = work.write(
        'cut.gdf',
        whole.subarray(0, whole.length - 40 * blocks - 24 * (pages - 1)),
      );
      await expect(readBeam(cut).statistics()).rejects.toThrow(/cut off/);
    }
  }
});

test.each(['csv', 'bmad', 'impact', 'h5', 'npy'])(
  'IDs above 2^53 survive .%s',
  async (extension) => {
    const path = workspace().path(`out.${extension}`);
    const [particleID, zeros] = [
      [2n ** 53n + 1n, 2n ** 63n - 1n],
      [0, 0],
    ];
    await beamFrom({
      x: zeros,
      xp: zeros,
      y: zeros,
      yp: zeros,
      t: zeros,
      p: [5, 6],
      particleID,
    }).write(path);
    expect([...(await read(path)).particleID]).toEqual(particleID);
  },
);

test.each([
  ['in.csv', 'x[m],xp,y[m],yp,t[s],delta,species\n0,0,0,0,0,0.5,proton\n'],
  ['in.bmad', '0\n1\n1\nBEGIN_BUNCH\nproton\n1e-9\n0\n0\n0 0 0 0 0 0.5\nEND_BUNCH\n'],
  ['in.bmad', '#\n# species = proton\n#! x px y py z pz\n0 0 0 0 0 0.5\n'],
])('a reference momentum in eV/c is for the species that %s names', async (name, text) => {
  const path = workspace().write(name, text);
  const { p, pCentral } = await read(path, { p_central: `${2 * 938.27208816}MeV/c` });
  expectClose([p[0], pCentral], [3, 2]);
});

test('a reference momentum that a copy of a table cannot use is noted', async () => {
  const work = workspace();
  await work.beam('in.sdds', { x: [1] });
  expect(work.ok('sdds-beam convert in.sdds out.sdds --p-central 5').stderr).toMatch(/not used/);
  expect(work.ok('sdds-beam convert in.sdds out.bmad --p-central 5').stderr).not.toMatch(
    /not used/,
  );
});

test('an ion comes back from CSV, and from IMPACT-T with a note on its charge state', async () => {
  const work = workspace();
  await work.beam('in', { x: [1, 2], parameters: { Species: '@M12.5+2' } });
  work.ok('sdds-beam convert in out.csv && sdds-beam convert in out.impact');
  expect((await read(work.path('out.csv'))).Species).toBe('@M12.5+2');
  expect(work.ok('sdds-beam stats out.impact').stderr).toMatch(/a single charge is assumed/);
  expect(work.ok('sdds-beam stats out.impact --species @M12.5+2').stderr).not.toMatch(/assumed/);
});
