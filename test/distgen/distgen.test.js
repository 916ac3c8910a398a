// distgen files against distgen's own particles, against closed forms, and with faults.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { distgenBeam, runJob } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, LIGHT_SPEED, range, ROOT, workspace } from '../support.js';

const MASS = 510998.95;
const BASE = {
  n_particle: 20_001,
  species: 'electron',
  total_charge: '-10 pC',
  start: { type: 'cathode', MTE: '100 meV' },
};
const made = async (settings, options) =>
  (await bunchesOf(distgenBeam({ ...BASE, ...settings }, options)))[0];
const meanOf = (values, term = (value) => value) =>
  values.reduce((sum, value, i) => sum + term(value, i), 0) / values.length;

test.each(['gun', 'snapshot'])("%s gives distgen's particles", async (name) => {
  const path = join(ROOT, 'test/distgen/fixtures', name);
  const rows = readFileSync(`${path}.txt`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  const [beam] = await bunchesOf(distgenBeam(`${path}.yaml`));
  const plane = meanOf(rows, (row) => row[4]);
  const wanted = rows.map(([x, px, y, py, z, pz, t]) => {
    const lag = z === plane ? 0 : (plane - z) / pz;
    return [
      x + lag * px,
      px,
      y + lag * py,
      py,
      t + (lag * Math.hypot(MASS, px, py, pz)) / LIGHT_SPEED,
      pz,
    ];
  });
  const pz = range(rows.length, (i) => (MASS * beam.p[i]) / Math.hypot(1, beam.xp[i], beam.yp[i]));
  [
    beam.x,
    beam.xp.map((slope, i) => slope * pz[i]),
    beam.y,
    beam.yp.map((slope, i) => slope * pz[i]),
    beam.t,
    pz,
  ].forEach((got, k) => {
    const largest = Math.max(...wanted.map((row) => Math.abs(row[k])));
    expect(Math.max(...wanted.map((row, i) => Math.abs(got[i] - row[k]))) / largest).toBeLessThan(
      2e-9,
    );
  });
});

test.each([
  [{ type: 'uniform', min_t: '-1 ps', max_t: '1 ps' }, 1 / 3, 9 / 5],
  [{ type: 'gaussian', sigma_t: '2 ps' }, 4, 3],
  [{ type: 'sg', lambda: '1 ps', p: 'Inf' }, 2 / 3, 9 / 5],
  [{ type: 'sg', sigma_t: '1000 fs', alpha: 1, n_sigma_cutoff: 8 }, 1, 3],
  [{ type: 'tukey', length: '2 ps', ratio: 1 }, 1 / 3 - 2 / Math.PI ** 2, 2.4062],
  [{ type: 'sech2', tau: '1 ps', n_tau_cutoff: 20 }, Math.PI ** 2 / 12, 4.2],
])('%j has its variance and kurtosis', async (t_dist, variance, kurtosis) => {
  const { t } = await made({ t_dist, fix_avg_and_stds: false });
  const second = meanOf(t, (time) => (1e12 * time) ** 2);
  expectClose(
    [second / variance, meanOf(t, (time) => (1e12 * time) ** 4) / second ** 2 / kurtosis],
    [1, 1],
    0.02,
  );
});

test.each([
  [{ type: 'ru', min_r: '1 mm', max_r: '2 mm' }, 2.5],
  [{ type: 'rg', sigma_xy: '1 mm' }, 2],
  [{ type: 'rg', truncation_radius: '1 mm', truncation_fraction: 0.5 }, 1 / Math.LN2 - 1],
  [{ type: 'rsg', lambda: '1 mm', alpha: 0 }, 1],
])('%j has its mean square radius', async (r_dist, squared) => {
  const { x, y } = await made({ r_dist, fix_avg_and_stds: false });
  expectClose(1e6 * meanOf(x, (value, i) => value ** 2 + y[i] ** 2), squared, 3e-3);
});

test('a cathode has 3/2 of its MTE, and the middle particle moves', async () => {
  const { p, xp, Charge } = await made({});
  expectClose([meanOf(p, (value) => (MASS * value * value) / 2), Charge], [0.15, 1e-11], 1e-9);
  expect(Math.abs(xp[10_000])).toBeGreaterThan(1e9);
});

test("a picture's top row is the highest y", async () => {
  const work = workspace();
  const file = work.write(
    'spot.png',
    encode({ width: 2, height: 2, channels: 1, data: Uint8Array.of(0, 30, 10, 0) }),
  );
  const { x, y } = await made({
    xy_dist: { type: 'file2d', file, min_x: '0 m', max_x: '1 m', min_y: '0 m', max_y: '2 m' },
  });
  expectClose([meanOf(x), meanOf(y)], [0.75, 1.5], 2e-3);
});

test("a scan is in the file's unit, and the output block names the file", async () => {
  const work = workspace();
  const text = `${JSON.stringify({ ...BASE, r_dist: { type: 'ru', max_r: '1 mm' }, output: { file: work.path('gun.part'), type: 'astra' } })}\n`;
  const rows = await distgenBeam(work.write('a.yaml', text), {
    scan: { 'r_dist:max_r:value': '2,4' },
  }).statistics();
  expectClose(
    rows.map((row) => row.Sx),
    [1e-3, 2e-3],
  );
  await runJob(work.path('a.yaml'));
  expect(work.text('gun.part')).toMatch(/ -1\n/);
});

const START = 'n_particle: 9\ntotal_charge: 1 pC\nstart: {type: cathode, MTE: 1 eV}\n';
const BOMB = range(9, (i) => `a${i + 1}: &a${i + 1} [${range(9, () => `*a${i}`)}]`).join('\n');
test.each([
  ['t_dist:\n  type: g\n  sigma_t: 1 mm', /line 6, t_dist:sigma_t: it must be a time/],
  ['t_dist: {type: g, sigma_t: -1 ps}', /negative/],
  ['theta_dist: {type: ut}', /line 4, theta_dist: this key is not supported/],
  ['x_dist: {type: g, sigma_x: 1 mm}\nr_dist: {type: ru, max_r: 1 mm}', /x_dist gives x too/],
  ['t_dist: {type: sg, sigma_t: 1 ps, p: 2, alpha: 0.5}', /not both/],
  ['transforms: {back: {type: set_avg pz, avg_pz: 0 eV/c}}', /its pz is -/],
  ['species: !!python/object/apply:os.getcwd []', /no plain YAML/],
  [`a0: &a0 x\n${BOMB}`, /no plain YAML/],
])('%s is refused', (text, message) =>
  expect(distgenBeam(workspace().write('a.yaml', START + text)).statistics()).rejects.toThrow(
    message,
  ),
);
