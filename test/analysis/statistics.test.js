import { histograms, statistics } from 'sdds-beam';
import { expect, test } from 'vitest';
import { expectClose, LIGHT_SPEED, range, workspace } from '../support.js';

const rowsOf = async (path, options) => (await statistics(path, options)).rows;
/** The corners of a cube: each coordinate is ±1, and no two are correlated. */
const corner = (bit) => range(64, (i) => ((i >> bit) & 1 ? 1 : -1));

test('eigen-emittances are those from before a rotation', async () => {
  const [u, up, v, vp] = [3e-3, 2e-4, 1e-3, 1e-4].map((size, bit) =>
    corner(bit).map((sign) => sign * size),
  );
  const mix = (a, b, sign) =>
    a.map((value, i) => Math.cos(0.6) * value + sign * Math.sin(0.6) * b[i]);
  const [row] = await rowsOf(
    await workspace().beam('in', {
      x: mix(u, v, 1),
      xp: mix(up, vp, 1),
      y: mix(v, u, -1),
      yp: mix(vp, up, -1),
    }),
  );
  expectClose([row.e1, row.e2, row.en2 / 100], [6e-7, 1e-7, 1e-7]);
  expect(row.ey).toBeGreaterThan(2e-7);
});

test("a magnetized round beam's eigen-emittances differ by its angular momentum", async () => {
  const [x, y, k] = [corner(0), corner(2), 0.75];
  const [row] = await rowsOf(
    await workspace().beam('in', {
      x,
      y,
      xp: corner(1).map((a, i) => a - k * y[i]),
      yp: corner(3).map((a, i) => a + k * x[i]),
    }),
  );
  expectClose([row.ex, row.e1, row.e2], [1.25, 2, 0.5]);
});

test('dispersion, chirp, energy and length have their closed forms', async () => {
  const delta = corner(0).map((sign) => 0.5 * sign);
  const page = {
    p: delta.map((d) => 2 * (1 + d)),
    x: corner(1).map((a, i) => a + 3 * delta[i]),
    xp: corner(2),
    t: delta.map((d) => d * 4e-12),
  };
  const [row] = await rowsOf(await workspace().beam('in', page));
  const [low, high] = [Math.SQRT2, Math.sqrt(10)].map((gamma) => gamma * 0.51099895);
  const expected = {
    etax: 3,
    ecx: 1,
    ex: Math.sqrt(3.25),
    chirp: 2.5e11,
    Eaverage: (low + high) / 2,
    SE: (high - low) / 2,
    Sz: (4e-12 * LIGHT_SPEED) / Math.sqrt(5),
  };
  for (const [name, value] of Object.entries(expected)) expectClose(row[name], value);
});

test('a mean 10^9 times the spread costs no digits', async () => {
  const [row] = await rowsOf(
    await workspace().beam('in', {
      t: range(50_000, (i) => 2 ** -10 + (i % 2 ? 1 : -1) * 2 ** -40),
    }),
  );
  expectClose(row.St, 2 ** -40, 1e-13);
});

test('a flat-top bunch has a flat current, and widths equal to their percentages', async () => {
  const count = 20_000;
  const t = range(count, (i) => ((((i * 7919) % count) + 0.5) / count) * 1e-11);
  const path = await workspace().beam('in', {
    t,
    p: t.map((time) => 100 + 1e11 * (time - 5e-12)),
    parameters: { Charge: 1e-9 },
  });
  const [whole] = await rowsOf(path, { widths: true });
  expectClose([whole.Dt50, whole.Dt80, whole.Dt90, whole.Dt95], [5e-12, 8e-12, 9e-12, 9.5e-12]);
  expectClose(whole.Ddelta90, 0.009);
  const slices = await rowsOf(path, { slices: 4, widths: true });
  expect(slices.map(({ Slice, Particles }) => [Slice, Particles])).toEqual(
    range(4, (i) => [i + 1, 5000]),
  );
  for (const [i, slice] of slices.entries()) {
    expectClose(
      [slice.tSlice, slice.St, slice.Dt50],
      [(i + 0.5) * 2.5e-12, 2.5e-12 / Math.sqrt(12), 1.25e-12],
      2e-4,
    );
    expectClose(slice.Current, 100, 1e-4);
  }
});

test('weighted particles are weighted, in moments, slices, widths and histograms', async () => {
  const path = workspace().write(
    'in.csv',
    'x,xp,y,yp,t [s],p,q\n0,0,5,0,0,1,1e-12\n10,0,0,0,1,1,9e-12\n',
  );
  const [row] = await rowsOf(path, { widths: true });
  expectClose([row.Cx, row.Sx, row.s13, row.Q * 1e12, row.Dt50], [9, 3, -4.5, 10, 0.6]);
  expectClose(
    (await rowsOf(path, { slices: 2 })).map(({ Q }) => Q),
    [1e-12, 9e-12],
  );
  expectClose(
    (await histograms(path, { columns: ['x'], bins: 2, normalize: 'sum' }))[0].columns.xFrequency,
    [0.1, 0.9],
  );
});

test('an empty page is NaN, not the page before; rows can be per bunch or per file', async () => {
  const parameters = (n) => ({ Charge: 4, IDSlotsPerBunch: 10, Tag: 'same', n });
  const path = await workspace().beam(
    'in',
    { x: [1, 5, 3, 7], particleID: [1, 21, 2, 22], parameters: parameters(1) },
    { x: [], particleID: [], parameters: parameters(2) },
  );
  expect(await rowsOf(path)).toMatchObject([
    { Cx: 4, n: 1 },
    { Page: 2, Particles: 0, Cx: NaN, ex: NaN, e1: NaN, Cdelta: NaN, SE: NaN },
  ]);
  expect((await rowsOf(path, { per: 'bunch' })).slice(0, 2)).toMatchObject([
    { Bunch: 0, Cx: 2, Q: 2 },
    { Bunch: 2, Cx: 6, Q: 2 },
  ]);
  expect(await rowsOf(path, { per: 'file' })).toMatchObject([
    { Particles: 4, Q: 4, Tag: 'same', n: NaN },
  ]);
});

test('a summary is over the rows that have a value', async () => {
  const path = await workspace().beam('in', { x: [1] }, { x: [] }, { x: [2] }, { x: [6] });
  expectClose(
    (await rowsOf(path, { summary: true })).map(({ Cx }) => Cx),
    [3, Math.sqrt(14 / 3), 1, 2, 6],
  );
});

test('histograms: a pair, a constant column, limits, and a value that is not finite', async () => {
  const work = workspace();
  const path = await work.beam('in', { x: [0, 0, 1, 1, 1], y: [0, 4, 4, 4, 4] });
  const [{ columns }] = await histograms(path, { pair: ['x', 'y'], bins: 2, normalize: 'area' });
  expectClose(
    [...columns.x, ...columns.y, ...columns.frequency],
    [0.25, 0.25, 0.75, 0.75, 1, 3, 1, 3, 0.2, 0.2, 0, 0.6],
    1e-6,
  );
  const [{ columns: constant }] = await histograms(path, { columns: ['p'], bins: 3 });
  expectClose([...constant.pFrequency, constant.p[1]], [0, 5, 0, 100]);
  const [{ columns: limited }] = await histograms(path, {
    columns: ['y'],
    bins: 2,
    lower: 0,
    upper: 4,
    cdf: true,
  });
  expect([...limited.yFrequency, ...limited.yCdf]).toEqual([1, 0, 1, 1]);
  await expect(histograms(await work.beam('nan', { x: [0, NaN] }))).rejects.toThrow(
    /row 2, column x/,
  );
});

test('interp is exact for a polynomial of its order, through a pipe', async () => {
  const work = workspace();
  const cubic = (x) => x ** 3 - 2 * x;
  const x = [5, 4, 2.5, 1, 0, -2];
  await work.beam('in.sdds', { x, y: x.map(cubic) });
  work.ok(
    'cat in.sdds | sdds-beam interp -PIPE -col=x,y -at=0.3,4.9,7,-9 -ord=3 -above=extrap -below=skip > out.sdds',
  );
  expectClose((await work.page('out.sdds')).columns.y, [0.3, 4.9, 7].map(cubic));
  expect(
    work.ok('sdds-beam interp in.sdds b.sdds -columns=x,y -atValues=0.5 -printOut=bare,stdout')
      .stdout,
  ).toBe('0.5 -0.5\n');
  work.refused(
    'sdds-beam interp in.sdds c.sdds -columns=x,y -fi',
    /could be fillIn or fileValues/,
    2,
  );
});
