import { beamFrom, ElegantRandom } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, range } from '../support.js';

const [N, M, CHARGE, PS] = [100_000, 400_000, 2e-10, 1e-12];

/** `draw` gives one particle's t and δ. */
function beamOf(draw, count = N) {
  const random = new ElegantRandom(77);
  const uniform = () => random.next();
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.sin(2 * Math.PI * uniform());
  const rows = range(count, () => draw(normal, uniform));
  const across = (size) => range(count, () => size * normal());
  const columns = {
    x: across(5e-5),
    xp: across(5e-6),
    y: across(4e-5),
    yp: across(6e-6),
    t: rows.map(([t]) => t),
    p: rows.map(([, delta]) => 2000 * (1 + delta)),
  };
  return beamFrom(columns, { charge: CHARGE });
}

const childrenOf = async (beam) => (await bunchesOf(beam.resample({ count: M })))[0];
const meanOver = ({ t, p }, valueOf) => {
  const values = Array.from(t, (time, i) => valueOf(time, p[i] / 2000 - 1)).filter(Number.isFinite);
  return values.reduce((sum, value) => sum + value) / values.length;
};
const rmsOver = (beam, valueOf) => Math.sqrt(meanOver(beam, (t, delta) => valueOf(t, delta) ** 2));
const bunching = (beam, k, valueOf = () => 1) =>
  Math.hypot(
    ...[Math.cos, Math.sin].map((wave) =>
      meanOver(beam, (t, delta) => valueOf(delta) * wave(k * t)),
    ),
  );

test('a spike has its peak current, and keeps its charge', async () => {
  const beam = beamOf((normal, uniform) => [
    uniform() < 0.25 ? 0.01 * PS * normal() : PS * normal(),
    1e-3 * normal(),
  ]);
  const [{ Ipeak, FWHMt }] = await beam.statistics({ widths: true });
  expectClose(Ipeak, (CHARGE / Math.sqrt(2 * Math.PI) / PS) * (25 + 0.75), 0.07);
  expectClose(FWHMt, 2.355 * 0.01 * PS, 0.12);
  expectClose(
    meanOver(await childrenOf(beam), (t) => Number(Math.abs(t) < 0.01 * PS)),
    0.25 * 0.6827 + 0.75 * 0.008,
    0.06,
  );
});

test.each([
  ['Gaussian', (normal) => PS * normal(), 1 / Math.sqrt(2 * Math.PI)],
  ['flat top', (_, uniform) => PS * uniform(), 1],
])('noise is no peak of a %s', async (_, timeOf, peak) => {
  const [{ Ipeak }] = await beamOf((...draws) => [timeOf(...draws), 0]).statistics({
    widths: true,
  });
  expectClose(Ipeak, (peak * CHARGE) / PS, 0.05);
});

test.each([
  [
    'fold',
    (normal, _, d = 0.01 * normal()) => [1e-9 * d * d, d + 1e-4 * normal()],
    (t, delta) => (t > 2e-14 ? Math.abs(delta) - Math.sqrt(t / 1e-9) : NaN),
  ],
  [
    'pair of energies',
    (normal, uniform, t = PS * normal()) => [
      t,
      (uniform() < 0.3 ? 5e-3 : -5e-3) + 1e9 * t + 1e-4 * normal(),
    ],
    (t, delta) => Math.abs(delta - 1e9 * t) - 5e-3,
  ],
])('the branches of a %s keep their thickness', async (_, draw, away) => {
  expectClose(rmsOver(await childrenOf(beamOf(draw)), away), 1e-4, 0.15);
});

test('a ripple in the current stays, and so does one in the energy', async () => {
  const [k, other] = [(2 * Math.PI) / (0.1 * PS), (2 * Math.PI) / (0.07 * PS)];
  const children = await childrenOf(
    beamOf((normal, _, t = PS * normal()) => [
      t + (0.1 / k) * Math.sin(k * t),
      1e-4 * (normal() + 0.2 * Math.sin(other * t)),
    ]),
  );
  expectClose(bunching(children, k), 0.05, 0.2);
  expectClose(
    bunching(children, other, (delta) => delta),
    1e-5,
    0.2,
  );
});

test('horns keep their charge, and a broad spectrum its lowest momenta', async () => {
  const horns = await childrenOf(
    beamOf((normal, uniform) => [PS * Math.sin(Math.PI * (uniform() - 0.5)), 1e-4 * normal()]),
  );
  expectClose(
    meanOver(horns, (t) => Number(t > 0.98 * PS)),
    Math.acos(0.98) / Math.PI,
    0.1,
  );
  const { p } = await childrenOf(
    beamOf((normal, uniform) => [PS * normal(), (5 - 200 * Math.log(uniform())) / 2000 - 1]),
  );
  expect(p.reduce((least, value) => Math.min(least, value))).toBeGreaterThan(2.5);
});

test('the uncorrelated spread is what a curved chirp hides', async () => {
  const [row] = await beamOf((normal, _, u = normal()) => [
    PS * u,
    3e-3 * u - 8e-4 * u * u + 1e-6 * normal(),
  ]).statistics({ widths: true });
  expectClose([row.SdeltaResidual, row.SEResidual / row.Eaverage], [1e-6, 1e-6], 0.01);
});

test('a note says what could not be kept', async () => {
  // Parents at a few distinct times have no smooth current.
  const [notes, zeros] = [[], range(20_000, () => 0)];
  const t = zeros.map((_, i) => PS * Math.floor(i / 700) + 0.3 * PS * Math.sin(i) ** 9);
  const columns = {
    x: zeros,
    xp: zeros,
    y: zeros,
    yp: zeros,
    t,
    p: t.map((time) => 9 + 1e-3 * Math.sin(time / 1e-17)),
  };
  await beamFrom(columns, { notify: (note) => notes.push(note) })
    .resample({ count: 1e5 })
    .statistics();
  expect(notes.join()).toMatch(/resampling changed the .* by \d+% in slice/);
});

test('the last slice keeps its emittance, though its parents are a remainder of a run', async () => {
  const parents = beamOf((normal, uniform) => [uniform() * PS, 1e-4 * normal()], 32 * 300 + 1);
  const { t, x } = await childrenOf(parents);
  const end = t.toSorted().at(-25);
  const last = x.filter((_, i) => t[i] >= end);
  const mean = last.reduce((sum, value) => sum + value) / last.length;
  expectClose(Math.hypot(...last.map((value) => value - mean)) / Math.sqrt(last.length), 5e-5, 0.4);
});
