import { beamFrom, generateBeam, readBeam, statistics } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const quiet = (count, more) =>
  generateBeam({
    p_central: 200,
    charge: 1e-9,
    n_particles_per_bunch: count,
    emit_nx: 1e-6,
    emit_ny: 2e-6,
    alpha_x: 1,
    sigma_s: 3e-4,
    sigma_dp: 1e-3,
    distribution_cutoff: [6, 6, 6],
    halton_sequence: [1, 1, 1],
    ...more,
  });
function beam(columns, options) {
  const zeros = Object.values(columns)[0].map(() => 0);
  return beamFrom(
    { x: zeros, xp: zeros, y: zeros, yp: zeros, t: zeros, p: zeros.map(() => 5), ...columns },
    options,
  );
}

test("a Gaussian's core, peak current and widths have their closed forms, which a far stray leaves alone", async () => {
  const [row] = await quiet(5000).statistics({ core: 0.9, widths: true });
  expectClose(
    [row.enxCore / row.enx, row.enyCore / row.eny],
    range(2, () => 1 + (0.1 * Math.log(0.1)) / 0.9),
    0.01,
  );
  const [stray] = await quiet(5000).set('t = particleID == 1 ? 1 : t').statistics({ widths: true });
  for (const { Ipeak, FWHMt, Dt90Shortest } of [row, stray]) {
    expectClose(Ipeak, 1e-9 / (Math.sqrt(2 * Math.PI) * row.St), 0.03);
    expectClose(FWHMt, 2.3548 * row.St, 0.03);
    expectClose(Dt90Shortest, 3.2897 * row.St, 0.01);
  }
});

test('canonical emittance sees the momentum spread of a divergent beam', async () => {
  const [row] = await beam({
    x: [1, -1, 1, -1],
    xp: [0.75, -0.75, 0.75, -0.75],
    p: [4, 4, 6, 6],
  }).statistics({ canonical: true });
  expectClose([row.enx, row.enpx], [0, 0.6]);
});

test('a weight of 3 measures as three particles', async () => {
  const [page] = await bunchesOf(quiet(600));
  const rows = range(600).flatMap((row) => (row % 2 ? [row, row, row] : [row]));
  const columns = (pick) =>
    Object.fromEntries(['x', 'xp', 'y', 'yp', 't', 'p'].map((name) => [name, pick(page[name])]));
  const weighted = beamFrom(
    { ...columns((values) => values), weight: range(600, (row) => (row % 2 ? 3 : 1)) },
    { charge: 1 },
  );
  const repeated = beamFrom(
    columns((values) => rows.map((row) => values[row])),
    { charge: 1 },
  );
  const [[a], [b]] = await Promise.all(
    [weighted, repeated].map((own) => own.statistics({ core: 0.8, canonical: true, widths: true })),
  );
  for (const [name, tolerance] of Object.entries({
    enpx: 1e-10,
    Dt90Shortest: 1e-10,
    enxCore: 5e-3,
    Ipeak: 0.03,
  })) {
    expectClose(a[name], b[name], tolerance);
  }
  expectClose(
    (await weighted.statistics({ slices: 4, sliceBy: 'count' })).map(({ Q }) => Q),
    [0.25, 0.25, 0.25, 0.25],
    0.01,
  );
});

test('slices of equal count, whose β is 4 and 1/4 of the mean, have a Bmag of 17/8', async () => {
  const circle = range(8, (i) => (Math.PI * i) / 2);
  const stretch = (i) => (i < 4 ? 2 : 0.5);
  const rows = await beam({
    t: [0, 0, 0, 1, 2, 2, 9, 50],
    x: circle.map((a, i) => Math.cos(a) * stretch(i)),
    xp: circle.map((a, i) => Math.sin(a) / stretch(i)),
  }).statistics({ slices: 2, sliceBy: 'count' });
  expectClose(
    rows.flatMap(({ Particles, Bmagx }) => [Particles, Bmagx]),
    [4, 17 / 8, 4, 17 / 8],
  );
});

test.each([30, 20_000])(
  'the bunching of %i even particles is the Dirichlet kernel',
  async (count) => {
    const [{ parameters, columns }] = await beam({
      t: range(count, (i) => 1e-9 + (i * 1e-12) / count),
    }).spectrum({ omega: '1e11:9e13:40' });
    expectClose(
      columns.BunchingFactor,
      columns.omega.map(
        (omega) =>
          Math.abs(Math.sin(omega * 0.5e-12) / Math.sin((omega * 0.5e-12) / count)) / count,
      ),
      1e-9,
    );
    expectClose(parameters.NoiseFloor, 1 / Math.sqrt(count));
  },
);

test('match by a measured slice brings that slice to the targets', async () => {
  const matched = quiet(4000)
    .set('x = x*(1 + (t - Ct)/St/4)')
    .match({ beta_x: 7, alpha_x: 0, measure: 't > Ct + St' });
  const [[slice], [whole]] = [
    await matched.where('t > Ct + St').statistics(),
    await matched.statistics(),
  ];
  expectClose([slice.betacx, slice.alphacx], [7, 0], 1e-9);
  expect(Math.abs(whole.betacx - 7)).toBeGreaterThan(0.3);
});

test('a WATCH file gives what it has, and a file without pages says so', async () => {
  const work = workspace();
  const header =
    'SDDS1\n&column name=t, type=double &end\n&column name=p, type=double &end\n&data mode=ascii &end\n';
  const { rows } = await statistics(work.write('watch', `${header}2\n0 9\n2 11\n`), {
    widths: true,
    core: 0.5,
    canonical: true,
  });
  expect(rows[0]).toMatchObject({
    St: 1,
    pAverage: 10,
    Sx: NaN,
    enx: NaN,
    enxCore: NaN,
    enpx: NaN,
  });
  const beam = readBeam(work.path('watch'));
  expect((await beam.statistics())[0]).toMatchObject({ St: 1, Sx: NaN });
  await expect(beam.drift(1).statistics()).rejects.toThrow(/lacks the numeric columns x/);
  work.write('empty', header);
  work.refused('sdds-beam stats empty', /holds no particles/);
  work.refused('sdds-beam convert watch out.h5', /lacks the numeric columns x/);
});

test('rounding noise is printed as zero, and kept in a file', async () => {
  const work = workspace();
  await work.beam('in', { x: [0.1, 0.2, -0.3] });
  expect(work.ok('sdds-beam stats in --columns Cx').stdout).toMatch(/^Cx +0 m/);
  expect(JSON.parse(work.ok('sdds-beam stats in --json').stdout)[0].Cx).not.toBe(0);
});
