import fc from 'fast-check';
import { beamFrom, readBeam } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { bunchesOf, expectClose, LIGHT_SPEED, range, SEEDED, workspace } from '../support.js';

function beam(columns, options) {
  const zeros = Object.values(columns)[0].map(() => 0);
  return beamFrom(
    { x: zeros, xp: zeros, y: zeros, yp: zeros, t: zeros, p: zeros.map(() => 2.4), ...columns },
    options,
  );
}
const only = async (stream) => (await bunchesOf(stream))[0];

describe('expressions', () => {
  test.each([
    ['-x**2 + 2**-1 + (-x)**2', 0.5],
    ['2**3**2 % 5', 2],
    ['not x > 5 and (x > 2 or 0)', 1],
    ['!(x < 5) ? 1 : max(1, 7, x)', 7],
    ['hypot(x, 4) + floor(atan2(1, 1)/pi*4.5)', 6],
    ['gamma + energy/0.51099895 + delta', 5.2],
    ['(x - Cx)/Sx + Charge/um + Particles', 3],
    ['z/(c*ps)', 2.4 / 2.6],
    ['x > 5 && sqrt(-x) > 0', 0],
  ])('%s', async (text, value) => {
    const { out } = await only(
      beam({ x: [3, 5], t: [0, 2e-12] }, { charge: '2uC' }).set(`out = ${text}`),
    );
    expectClose(out[0], value);
  });

  test('arithmetic groups as it does in JavaScript', async () => {
    const { term } = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('x', '3', '0.5'),
        fc
          .tuple(tie('term'), fc.constantFrom('+', '-', '*'), tie('term'))
          .map((parts) => parts.join(' ')),
        tie('term').map((text) => `-(${text})`),
      ),
    }));
    await fc.assert(
      fc.asyncProperty(term, async (text) => {
        expectClose(
          (await only(beam({ x: [7] }).set(`y = ${text}`))).y,
          new Function('x', `return ${text}`)(7),
        );
      }),
      SEEDED,
    );
  });

  test.each([
    ['abs(delat) < 1', /character 5: unknown name delat; did you mean delta/],
    ['sqr(x) < 1', /unknown function sqr; did you mean sqrt/],
    ['0 < x < 1', /cannot be chained/],
    ['x^2 < 1', /a power is \*\*/],
    ['x < 2mm', /as in 2\*mm/],
    ['x = 1', /compare with ==/],
    ['process.exit(0)', /process has no members/],
    ['constructor', /unknown name constructor/],
    ['sqrt(4 - x) < 9', /row 2: .* is NaN/],
    ['x > 9', /no particle satisfies "x > 9"/],
  ])('%s is refused', async (text, message) => {
    await expect(
      beam({ x: [3, 5] })
        .where(text)
        .collect(),
    ).rejects.toThrow(message);
  });
});

test('a cut takes its share of the charge, by weight, and each stage sees the beam that enters it', async () => {
  const cut = await only(
    beam({ x: [1, 2, 3, 10], weight: [1, 1, 2, 4] }, { charge: 8 })
      .where('x < 5')
      .where('x > Cx'),
  );
  expect([cut.Charge, [...cut.x], [...cut.particleID]]).toEqual([2, [3], [3n]]);
});

test('a cut that leaves nothing leaves the old output as it was', async () => {
  const work = workspace();
  await work.beam('in', { x: [1] });
  work.write('out', 'old');
  for (const command of ['edit', 'convert', 'prepare', 'stats', 'hist']) {
    work.refused(`sdds-beam ${command} in -o out --where 'x > 1'`, /leaves nothing/);
  }
  expect(work.text('out')).toBe('old');
});

test('assignments are all from the old values, and a drift follows each particle', async () => {
  const { x, y, t } = await only(
    beam({ x: [1], y: [2], xp: [0.75] })
      .set('x = y; y = x')
      .drift('-400cm'),
  );
  expectClose([x[0], y[0], t[0] * LIGHT_SPEED], [-1, 1, (-4 * 1.25 * 2.6) / 2.4]);
  await expect(
    beam({ x: [1, 0] })
      .set('p = x')
      .collect(),
  ).rejects.toThrow(/row 2: the new p is 0/);
});

test('stages go in the order of their flags', async () => {
  const work = workspace();
  await work.beam('in', { x: [1, 2, 3] });
  work.ok("sdds-beam edit in -o out --where 'x > 1' --set 'x = x - 2' --where 'x > 0'");
  expect([...(await work.page('out')).columns.x]).toEqual([1]);
});

test('a triangular profile puts rank i at the root of its quantile', async () => {
  const table = workspace().write('ramp.csv', 't [ps],I [A]\n0,0\n0.5,1\n2,4\n');
  const { t } = await only(beam({ t: [9, -1, 3, 3] }).profile(table));
  expectClose(
    t,
    [3.5, 0.5, 1.5, 2.5].map((rank) => 2e-12 * Math.sqrt(rank / 4)),
  );
});

describe('merge', () => {
  test('adds charges, weights unequal ones, and renumbers only where IDs collide', async () => {
    const driver = beam({ x: [0, 0], particleID: [5, 6] }, { charge: 6 });
    const both = driver.merge(beam({ x: [7], particleID: [2n ** 60n] }, { charge: 1 }), {
      tag: 'from',
    });
    const [page, [row]] = [await only(both), await both.statistics()];
    expect([[...page.from], [...page.weight], [...page.particleID], row.Q]).toEqual([
      [1, 1, 2],
      [3, 3, 1],
      [5n, 6n, 2n ** 60n],
      7,
    ]);
    expectClose(row.Cx, 1);
    expect([
      ...(await only(driver.merge(beam({ x: [0, 0], particleID: [6, 99] }, { charge: 6 }))))
        .particleID,
    ]).toEqual([1n, 2n, 3n, 4n]);
  });

  test('refuses other species, and shares that are unknown', async () => {
    await expect(
      beam({ x: [0] })
        .merge(beam({ x: [0] }, { species: 'proton' }))
        .collect(),
    ).rejects.toThrow(/proton cannot join/);
    await expect(
      beam({ x: [0] })
        .merge(beam({ x: [0] }, { charge: 1 }))
        .collect(),
    ).rejects.toThrow(/only some/);
  });
});

describe('a train', () => {
  const bunch = beam(
    { t: range(10, (i) => i * 1e-12), x: range(10, Math.sin), xp: range(10, Math.cos) },
    { charge: 1 },
  );
  const train = bunch.train({ frequency: '1GHz', fill: '2*2,1*3*0,1*1*0.5' });

  test('has its buckets, intensities and IDs', async () => {
    const [page, rows] = [await only(train), await train.statistics({ per: 'bunch' })];
    expect(page).toMatchObject({ IDSlotsPerBunch: 10, BucketSpacing: 1e-9, Charge: 2.5 });
    expect(
      rows.map(({ Bunch, Particles, Ct }) => [Bunch, Particles, Math.round(Ct * 1e9)]),
    ).toEqual([
      [0, 10, 0],
      [2, 10, 2],
      [7, 5, 7],
    ]);
    expect([...page.particleID.slice(-5)]).toEqual([71n, 72n, 73n, 74n, 75n]);
  });

  test('is matched bunch by bunch, and stays one through openPMD', async () => {
    const path = workspace().path('train.h5');
    await train.match({ sigma_t: '1ps', beta_x: 3 }).write(path);
    const [before, after] = await Promise.all(
      [train, readBeam(path)].map((own) => own.statistics({ per: 'bunch' })),
    );
    expectClose(
      after.map(({ Ct }) => Ct),
      before.map(({ Ct }) => Ct),
    );
    expectClose(
      after.flatMap(({ St, betax }) => [St * 1e12, betax]),
      [1, 3, 1, 3, 1, 3],
      1e-9,
    );
    expect(await only(readBeam(path).bunch(7))).toMatchObject({
      Particles: 5,
      Charge: expect.closeTo(0.5),
    });
  });
});

test('invalid rows are refused by naming the flag that drops them with their charge', async () => {
  const work = workspace();
  await work.beam('in', { x: [1, NaN, 3, 4], p: [1, 1, -1, 1], parameters: { Charge: 4 } });
  work.refused('sdds-beam edit in -o out', /row 2, column x.*--drop-invalid/);
  expect(work.ok('sdds-beam edit in -o out --drop-invalid').stderr).toMatch(
    /dropped 2 invalid rows/,
  );
  expect(await only(readBeam(work.path('out')))).toMatchObject({
    Charge: 2,
    x: Float64Array.of(1, 4),
  });
});
