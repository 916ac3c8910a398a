import { readFileSync } from 'node:fs';
import { convert, prepareBeam, readBeam, statistics } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../dist/formats/index.js';
import { mutantsOf, tallyOutcomes } from '../mutations.js';
import { h5py, python } from '../python.js';
import { bunchesOf, expectClose, LIGHT_SPEED, range, SEEDED, workspace } from '../support.js';
import { READING, WRITING } from './written.js';

const read = async (input, options) => (await bunchesOf(prepareBeam({ input, ...options })))[0];
const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
const ELECTRON_EV = 510998.95;

/** Slow, lopsided, and larger than a batch. */
const protons = (count) => ({
  x: range(count, (i) => 1e-3 * Math.sin(i)),
  xp: range(count, (i) => 0.02 * Math.cos(3 * i)),
  y: range(count, (i) => 1e-3 * Math.sin(5 * i)),
  yp: range(count, (i) => 0.01 * Math.cos(7 * i)),
  t: range(count, (i) => 3e-9 + 1e-10 * (i / count) ** 3),
  p: range(count, (i) => 0.1 + 1e-3 * Math.sin(11 * i)),
  particleID: range(count, (i) => 7 * i + 3),
  parameters: { Charge: 2e-9, Species: 'proton' },
});

describe.each(FORMATS.filter(({ write, isOnlyWritten }) => write && !isOnlyWritten))(
  '$name',
  ({ name, holds, ending = '' }) => {
    const [there, reading, writing] = [
      `there${ending}`,
      READING[name],
      { to: name, ...WRITING[name] },
    ];
    const keepsTime = holds.arrivalTime === true;
    test('a beam comes back in full precision, found from content, and each loss is said', async () => {
      const work = workspace();
      const species = name === 'ocelot' ? 'electron' : 'proton';
      const page = { ...protons(9000), parameters: { Charge: 2e-9, Species: species } };
      const notes = [];
      await convert(await work.beam('in.sdds', page), work.path(there), {
        ...writing,
        p_central: 0.1,
        notify: (note) => notes.push(note),
      });
      const [back] = await bunchesOf(readBeam(work.path(there), reading));
      const exact = keepsTime ? ['x', 'xp', 'y', 'yp', 't', 'p'] : ['xp', 'yp', 'p'];
      for (const column of exact) expectClose(back[column], page[column], 2e-13);
      if (!keepsTime) {
        expectClose(
          back.t.map((t) => t - back.t[0]),
          page.t.map((t) => t - page.t[0]),
          1e-6,
        );
      }
      expectClose(back.Charge, holds.charge ? 2e-9 : 0);
      expect(back.Species).toBe(holds.species ? species : 'electron');
      expectClose(back.particleID, holds.ids ? page.particleID : range(9000, (i) => i + 1), 0);
      expect(
        [/IDs/, /proton/, /arrival|behind the mean t/, /the charge(;|$)/].map((loss) =>
          notes.some((note) => / cannot hold |behind the mean/.test(note) && loss.test(note)),
        ),
      ).toEqual([!holds.ids, !holds.species, !keepsTime || name === 'pyorbit', !holds.charge]);
    });

    test('charges of 1:9 stay weights or become 1 and 9 particles', async () => {
      const work = workspace();
      await convert(
        work.write('in.csv', 'x,xp,y,yp,t,p,q\n0,0,0,0,0,5,1e-12\n1,0,0,0,0,5,9e-12\n'),
        work.path(there),
        { ...writing, p_central: 0.1 },
      );
      const [row] = (await statistics(work.path(there), reading)).rows;
      expectClose(
        [row.Cx, row.Q * 1e11, row.Particles],
        [0.9, Number(holds.charge), holds.weights ? 2 : 10],
      );
    });

    test('several pages are kept, or refused with the way out', async () => {
      const work = workspace();
      const converted = convert(
        await work.beam('in.sdds', { x: [1, 2] }, { x: [3] }),
        work.path(ending ? there : 'there.gz'),
        { ...writing, charge: 1e-9 },
      );
      if (!holds.pages) return expect(converted).rejects.toThrow(/`pages`/);
      await converted;
      return expect((await statistics(work.path('there.gz'))).rows).toMatchObject([
        { Cx: 1.5 },
        { Cx: 3 },
      ]);
    });
  },
);

describe('physics', () => {
  test('the particle in front has the smallest t, and p = 1 moves at c/√2', async () => {
    const { t, p } = await read(
      workspace().write('in', '3\n0 0 0 0 0.3 1\n0 0 0 0 0 1\n0 0 0 0 0 1\n'),
    );
    expectClose(
      t,
      [-0.2, 0.1, 0.1].map((dz) => (dz * Math.SQRT2) / LIGHT_SPEED),
    );
    expect([...p]).toEqual([1, 1, 1]);
  });

  test('the earliest particle is written in front, and the reference row takes no charge', async () => {
    const work = workspace();
    await convert(
      await work.beam('in.sdds', {
        t: [0, 3e-9, 3e-9],
        p: [1, 1, 1],
        parameters: { Charge: 3e-9 },
      }),
      work.path('out.astra'),
    );
    const rows = rowsOf(work.text('out.astra'));
    expectClose(
      rows.map((row) => row[2]),
      [0, 2e-9, -1e-9, -1e-9].map((dt) => (dt * LIGHT_SPEED) / Math.SQRT2),
    );
    expectClose(rows[0], [0, 0, 0, 0, 0, ELECTRON_EV, 2, 0, 1, 5]);
    expectClose(
      rows.map((row) => row[7]),
      [0, -1, -1, -1],
    );
  });

  test('a snapshot drifts to the plane, each particle at its own speed', async () => {
    const [px, pz] = [3 * ELECTRON_EV, 4 * ELECTRON_EV];
    const path = workspace().write(
      'in',
      `0 0 2 0 0 ${ELECTRON_EV} 1 0 1 5\n0.01 0 0.4 ${px} 0 ${pz - ELECTRON_EV} 9 -1 1 5\n`,
    );
    const { x, xp, t, p } = await read(path);
    expectClose([x[0], xp[0], p[0]], [0.01 - 0.4 * 0.75, 0.75, 5]);
    expectClose(t, [1e-9 - (0.4 * Math.sqrt(26)) / (4 * LIGHT_SPEED)]);
  });

  test("lost particles keep their numbers free, and protons get the proton's mass", async () => {
    const notes = [];
    const row = (status) => `0 0 0 0 0 0 0 0.5 3 ${status}\n`;
    const path = workspace().write(
      'in',
      `0 0 0 0 0 938272088.16 0 0.5 3 5\n${row(-15)}${row(1)}${row(3)}`,
    );
    const beam = await read(path, { notify: (note) => notes.push(note) });
    expectClose([...beam.particleID, ...beam.p, beam.Charge * 1e9], [1, 4, 1, 1, 1]);
    expect(notes.join()).toMatch(/dropped 2 lost/);
  });

  test('Genesis 2 reads Z, GAMMA and momenta', async () => {
    const { xp, t, p, Charge } = await read(
      workspace().write(
        'in',
        `# c\n? CHARGE = 1e-9\n? COLUMNS X PX Y PY Z GAMMA\n0 3 0 0 0.3 ${Math.sqrt(26)}\n`,
      ),
    );
    expectClose([xp[0], p[0], t[0] * LIGHT_SPEED, Charge * 1e9], [0.75, 5, -0.3, 1]);
  });

  test("Bmad's old form needs a momentum, and its z is time at the particle's own speed", async () => {
    const path = workspace().write(
      'in',
      '0 ! ele\n1\n2\nBEGIN_BUNCH\npositron\n2e-9\n0\n0\n0 0.3 0 0 0.1 -0.5 1e-9 Alive\n0 0 0 0 0 0 1e-9 Lost\nEND_BUNCH\n',
    );
    await expect(read(path)).rejects.toThrow(/`p_central`/);
    const { xp, t, p, Species, Charge } = await read(path, { p_central: 2 });
    expectClose([xp[0], p[0], t[0] * LIGHT_SPEED, Charge * 1e9], [0.75, 1, -0.1 * Math.SQRT2, 1]);
    expect([Species, p.length]).toEqual(['positron', 1]);
  });

  test('GPT reads velocities with gamma', async () => {
    const { xp, p } = await read(
      workspace().write(
        'in',
        `x y z Bx By Bz G\n0 0 0 ${3 / Math.sqrt(26)} 0 ${4 / Math.sqrt(26)} ${Math.sqrt(26)}\n`,
      ),
    );
    expectClose([xp[0], p[0]], [0.75, 5]);
  });
});

describe('CSV', () => {
  const clean = 'x [mm],xp,y,yp,t (ps),p,particleID\n1.5,0,0,0,2,100,7\n';
  test.each([
    [
      'a title, decimal commas and empty rows',
      '\ufeffRun 12;;\r\nx [mm];xp;y;yp;t (ps);p;ID;\r\n;;;\r\n1,5;0;0;0;2;100;7;\r\n\r\n',
    ],
    [
      'quotes and an extra column',
      '"note","x [mm]","x\'","y","y\'","t (ps)","p","Particle Id"\n"a, b","1,5","0","0","0","2","100","7"',
    ],
    [
      'UTF-16 with tabs and capitals',
      Buffer.from(`\ufeff${clean.toUpperCase().replaceAll(',', '\t')}`, 'utf16le'),
    ],
    ['blanks and a comment sign', `# ${clean.replaceAll(',', '   ')}`],
  ])('%s read as the clean file', async (_, content) => {
    const work = workspace();
    expect(await read(work.write('odd', content))).toEqual(await read(work.write('clean', clean)));
    expectClose((await read(work.path('odd'))).x, [1.5e-3]);
  });

  test('text that a spreadsheet would run is inert', () => {
    const work = workspace();
    work.write(
      'in.sdds',
      'SDDS1\n&column name="=A1", type=string &end\n&column name=n, type=long &end\n&data mode=ascii &end\n2\n@SUM(1,2) -1\n"a \\"b" 2\n',
    );
    expect(work.ok('sdds-beam convert in.sdds - --to csv').stdout).toBe(
      `'=A1,n\n"'@SUM(1,2)",-1\n"a ""b",2\n`,
    );
  });
});

describe('bad input', () => {
  test.each([
    ['0 0 0 0 0 1e6 0 0 1 5\n0 0 0 0 0 0\n', /line 2: the row ends after 6 values of 10/],
    ['0 0 0 0 0 0 0 -1 1 -1\n', /pz = 0/],
    [
      '0 0 0 0 0 1e6 0 -1 1 5\n0 0 0 0 0 0 0 1 3 5\n',
      /mixes the species electron, proton; choose one with --species/,
    ],
    ['0 0 0 0 0 1\n', /--from impact-t/],
    ['3\n0 0 0 0 0 1\n', /announces 3 particles, but holds 1/],
    ['2\n0 0 0 0 0 1\n0 0 0 0 0 -1\n', /50% of its particles have pz <= 0.*IMPACT-Z/],
    ['x,xp,y,yp,t\n1,2,3,4,5\n', /lacks the columns p/],
    ['x;xp;y;yp;t;p\n1.5;0;0;0;0;1,234\n', /column p: "1,234"/],
    ['Dear colleague,\n', /none of the formats/],
  ])('%j', (content, message) => {
    const work = workspace();
    work.write('in', content);
    work.refused('sdds-beam convert in out.sdds', message);
  });

  test('a mutated file gives a beam or one of our errors', async () => {
    const work = workspace();
    const input = await work.beam('in.sdds', { ...protons(3), parameters: { Charge: 2e-9 } });
    const samples = [];
    for (const to of [
      'astra',
      'gdf',
      'gpt',
      'impact-t',
      'genesis2',
      'bmad',
      'csv',
      'npy',
      'ocelot',
      'opal',
    ]) {
      await convert(input, work.path(to), { to });
      samples.push(readFileSync(work.path(to)));
    }
    const { values, refusals } = await tallyOutcomes(
      mutantsOf(samples),
      (bytes) => read(work.write('mutant', bytes)),
      { ...SEEDED, numRuns: 1200 },
    );
    expect(Math.min(values, refusals)).toBeGreaterThan(50);
  });
});

describe.skipIf(!python)('against h5py', () => {
  test('our openPMD and Genesis 4 files have the standard layout', async () => {
    const work = workspace();
    await work.beam('in.sdds', {
      t: [1e-9, 2e-9],
      xp: [0.75, 0],
      p: [5, 1],
      parameters: { Charge: 4e-9 },
    });
    work.ok(
      'sdds-beam convert in.sdds pmd.h5 && sdds-beam convert in.sdds - --to genesis4 > genesis.h5',
    );
    const found = h5py(
      work,
      `f, g = h5py.File('pmd.h5'), h5py.File('genesis.h5')
e = f['particles/electron']
plain = lambda attrs: {k: v.decode() if isinstance(v, bytes) else np.asarray(v).tolist() for k, v in attrs.items()}
print(json.dumps(dict(root=plain(f.attrs), fixed=not any(isinstance(v, str) for v in f.attrs.values()), group=plain(e.attrs),
  px=e['momentum/x'][:].tolist(), momentum=plain(e['momentum/x'].attrs), z=plain(e['position/z'].attrs), t=(e['time'][:] + e['timeOffset'].attrs['value']).tolist(), state=plain(e['chargeState'].attrs),
  weight=plain(e['weight'].attrs), status=plain(e['particleStatus'].attrs), genesis={k: g[k][:].tolist() for k in g})))`,
    );
    expect(found).toMatchObject({
      root: {
        openPMD: '2.0.0',
        openPMDextension: 'BeamPhysics;SpeciesType',
        dataType: 'openPMD',
        basePath: '/',
        particlesPath: 'particles/',
        iterationEncoding: 'groupBased',
        iterationFormat: '/',
        time: 0,
        timeUnitSI: 1,
      },
      fixed: true,
      group: { speciesType: 'electron', numParticles: 2, totalCharge: 4e-9, chargeUnitSI: 1 },
      momentum: { unitSI: 5.344285992678308e-28, unitDimension: [1, 1, -1, 0, 0, 0, 0] },
      z: { value: 0, shape: [2] },
      t: [1e-9, 2e-9],
      state: { value: -1 },
      weight: { value: 2e-9 },
      status: { value: 1 },
      genesis: {
        x: [0, 0],
        xp: [0.75, 0],
        y: [0, 0],
        yp: [0, 0],
        t: [1e-9, 2e-9],
        p: [5, 1],
        charge: [4e-9],
      },
    });
    expectClose(found.px, [3 * ELECTRON_EV, 0]);
  });

  test.each(['particles', 'particles/proton'])(
    'openPMD with its records in %s, offsets and other units',
    async (group) => {
      const work = workspace();
      h5py(
        work,
        `f = h5py.File('in.h5', 'w')
f.attrs.update(openPMD='2.0.0', basePath='/data/%T/', particlesPath='particles/')
for step in (10, 9):
  g = f.create_group(f'data/{step}/${group}')
  g.attrs['speciesType'] = 'proton'
  g['position/x'] = np.array([1, 2, step], 'f4'); g['position/x'].attrs['unitSI'] = [1e-3]
  g['particleStatus'] = np.array([1, 0, 1], '>i2')
  for name, value in {'position/y': 0, 'momentum/x': 0, 'momentum/y': 0, 'momentum/z': 938272088.16, 'momentumOffset/z': 938272088.16, 'weight': 1e-9}.items():
    g.create_group(name).attrs.update(value=value, shape=[3])`,
      );
      const { x, p, particleID, Charge, Species } = await read(work.path('in.h5'), {
        track_pages_separately: true,
      });
      expectClose([...x, ...p, ...particleID, Charge * 1e9], [1e-3, 9e-3, 2, 2, 1, 3, 2]);
      expect(Species).toBe('proton');
    },
  );

  test('an HDF5 file of another kind, or a cut one, is refused', () => {
    const work = workspace();
    h5py(work, "h5py.File('other.h5', 'w')['image'] = np.zeros(5000)");
    work.ok('head -c 3000 other.h5 > cut.h5');
    work.refused('sdds-beam convert other.h5 out.sdds', /none of openPMD.* \(it holds image\)/);
    work.refused(
      'sdds-beam convert cut.h5 out.sdds',
      /^sdds-beam: cut.h5: cannot read HDF5: truncated file[^\n]*\n$/,
    );
  });
});
