import { compare, MemoryFile, readBeam, statistics } from 'sdds-beam';
import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectClose, range, ROOT, workspace } from '../support.js';

const LINAC = `${ROOT}/examples/linac.sdds.xz`;

async function changed(assignments, name = 'b.sdds') {
  const file = new MemoryFile(name);
  await readBeam(LINAC).set(assignments).write(file);
  return file;
}

test('a beam arrives whole through a snapshot, whatever its mean time', async () => {
  const { causes, failures } = await compare(LINAC, await changed('t = t + 5*ns', 'b.astra'), {
    tolerance: 1e-6,
  });
  expect([causes, failures]).toEqual([[], []]);
});

test.each([
  ['t = -t', /head and tail/],
  ['x = 1000*x', /size in x is 1000 times larger/],
  ['x = y; y = x; xp = yp; yp = xp', /exchanged/],
  ['p = gamma - 1', /kinetic energy/],
  ['x = particleID == 7 ? x + 1*um : x', /x of single particles/],
])('%s is named', async (assignments, message) => {
  expect((await compare(LINAC, await changed(assignments), { tolerance: 1e-3 })).failures).toEqual([
    expect.stringMatching(message),
  ]);
});

test('the distance of two distributions is that of the cumulative shares', async () => {
  const work = workspace();
  const paths = [
    await work.beam('a', { x: range(100) }),
    await work.beam('b', { x: range(100, (i) => i + 25) }),
  ];
  expectClose(
    (await compare(...paths)).rows.find(({ quantity }) => quantity === 'xDistribution').deviation,
    0.24,
  );
  work.refused('sdds-beam compare a b --tolerance 0.1 > /dev/null', /tolerance of 0.1 is exceeded/);
});

test("a scan's settings come from paths and siblings, and its table is drawn as curves", async () => {
  const work = workspace();
  for (const q of [2, 10]) {
    mkdirSync(work.path(`q${q}_a`));
    await work.beam(`q${q}_a/out.sdds`, { x: [0, 2e-3 * q], t: [0, 1e-12] });
    work.write(
      `q${q}_a/out.fin`,
      `SDDS1\n&parameter name=Gain, type=double &end\n&data mode=ascii &end\n${3 * q}\n`,
    );
  }
  const { rows } = await statistics(work.path('q*'), {
    pathColumns: 'q{Q1}_{Tag}',
    sibling: '.fin',
    columns: ['Q1', 'Tag', 'Gain'],
  });
  expect(rows).toEqual([
    { Q1: 2, Tag: 'a', Gain: 6 },
    { Q1: 10, Tag: 'a', Gain: 30 },
  ]);

  work.ok(
    "sdds-beam stats 'q*/out.sdds' --path-columns 'q{Q1}_' -o scan.csv && sdds-beam plot scan.csv --x Q1 --y Sx,St -o scan.svg",
  );
  expect(work.text('scan.svg').match(/role-mark[^>]*><path[^>]* d="M[^"L]*L[^"L]*"/g)).toHaveLength(
    2,
  );
  expect(work.text('scan.svg')).toMatch(/Sx \(mm\)[^]*St \(fs\)/);
  expect(
    work.ok("sdds-beam stats 'q*/out.sdds' --columns Sx --format csv --bare-names").stdout,
  ).toBe('Sx\n0.002\n0.01\n');
});

test('a kinetic energy stands for a momentum, and momenta have names', async () => {
  const work = workspace();
  work.ok(
    'sdds-beam generate --species proton --kinetic-energy 938.27208816MeV --centroid 0,0.75 -o b.sdds',
  );
  const [{ columns }] = await readBeam(work.path('b.sdds'))
    .set('a = px; b = pz; e = ekin')
    .collect();
  expectClose(
    [columns.a[0], columns.b[0], columns.e[0] / 938.27208816],
    [0.6 * Math.sqrt(3), 0.8 * Math.sqrt(3), 1],
  );
  expect(
    work.ok('sdds-beam generate --species proton --p-central 2.5MeV -o c.sdds').stderr,
  ).toMatch(/--kinetic-energy/);
});
