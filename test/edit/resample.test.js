import { beamFrom, ElegantRandom } from 'sdds-beam';
import { beforeAll, describe, expect, test } from 'vitest';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const [N, M, SIGMA] = [20_000, 1_000_000, 1e-12];
const NAMES = ['x', 'xp', 'y', 'yp', 't', 'p'];
const only = async (stream) => (await bunchesOf(stream))[0];

/** A curved chirp, a tilt, dispersion, a β that varies along the bunch, and a halo in y. */
function parentsOf(seed, timeOf) {
  const random = new ElegantRandom(seed);
  const normal = () =>
    Math.sqrt(-2 * Math.log(random.next())) * Math.sin(2 * Math.PI * random.next());
  const rows = range(N, () => {
    const u = timeOf ? timeOf(random) : normal();
    const [delta, root, halo] = [
      4e-3 * u - 2e-3 * u * u + 1e-4 * normal(),
      Math.exp(0.2 * u),
      random.next() < 0.05 ? 4 : 1,
    ];
    return [
      1e-4 * (root * normal() + 0.5 * u) + 0.02 * delta,
      (1e-5 * normal()) / root,
      1e-4 * halo * normal(),
      1e-5 * halo * normal(),
      1e-6 + SIGMA * u,
      200 * (1 + delta),
    ];
  });
  return Object.fromEntries(
    NAMES.map((name, i) => [name, Float64Array.from(rows, (row) => row[i])]),
  );
}

const mean = (values) =>
  values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length + values[0];
function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return a.reduce((sum, value, i) => sum + (value - meanA) * (b[i] - meanB), 0) / a.length;
}

function sliceOf(beam, lower, upper) {
  const own = Object.fromEntries(
    NAMES.map((name) => [
      name,
      beam[name].filter((_, i) => beam.t[i] >= lower && beam.t[i] < upper),
    ]),
  );
  const determinant = (a, b) =>
    covariance(own[a], own[a]) * covariance(own[b], own[b]) - covariance(own[a], own[b]) ** 2;
  return {
    own,
    current: own.t.length / beam.t.length,
    spread: Math.sqrt(determinant('t', 'p') / covariance(own.t, own.t)),
    ex: Math.sqrt(determinant('x', 'xp')),
    ey: Math.sqrt(determinant('y', 'yp')),
  };
}

/** The mean of |b|² at wavelengths from σ/50 to σ/5. */
function bunchingPower(t, count) {
  return mean(
    range(count, (k) => {
      const omega = (2 * Math.PI) / ((SIGMA / 50) * 10 ** (k / (count - 1)));
      let [real, imaginary] = [0, 0];
      for (let i = 0; i < t.length; i++) {
        real += Math.cos(omega * (t[i] - 1e-6));
        imaginary += Math.sin(omega * (t[i] - 1e-6));
      }
      return (real * real + imaginary * imaginary) / t.length ** 2;
    }),
  );
}

describe.each([1, 2])('20,000 parents of seed %i, taken to a million', (seed) => {
  const parents = parentsOf(seed);
  let children;
  beforeAll(async () => {
    children = await only(beamFrom(parents, { charge: 1e-10 }).resample({ count: M, seed }));
  });

  test('keep the charge, the means and the 21 second moments', () => {
    expect([children.Charge, children.x.length, children.particleID.at(-1)]).toEqual([
      1e-10,
      M,
      BigInt(M),
    ]);
    const size = (name) => Math.sqrt(covariance(parents[name], parents[name]));
    for (const [i, a] of NAMES.entries()) {
      expect(Math.abs(mean(children[a]) - mean(parents[a])) / size(a)).toBeLessThan(1e-6);
      for (const b of NAMES.slice(i)) {
        expect(
          Math.abs(covariance(children[a], children[b]) - covariance(parents[a], parents[b])) /
            size(a) /
            size(b),
        ).toBeLessThan(1e-6);
      }
    }
  });

  test('keep the current, spread, emittances and centroids of ten slices', () => {
    const sorted = parents.t.toSorted();
    const edges = range(
      11,
      (i) => sorted[0.05 * N] + ((sorted[0.95 * N] - sorted[0.05 * N]) * i) / 10,
    );
    for (const i of range(10)) {
      const [old, made] = [parents, children].map((beam) => sliceOf(beam, edges[i], edges[i + 1]));
      for (const [name, most] of Object.entries({
        current: 0.05,
        spread: 0.05,
        ex: 0.1,
        ey: 0.1,
      })) {
        expect(Math.abs(made[name] / old[name] - 1), `${name} of slice ${i}`).toBeLessThan(most);
      }
      for (const name of NAMES) {
        expect(Math.abs(mean(made.own[name]) - mean(old.own[name]))).toBeLessThan(
          0.2 * Math.sqrt(covariance(old.own[name], old.own[name])),
        );
      }
    }
  });

  test('keep the halo, and are quiet', () => {
    const excess = (y) => mean(y.map((value) => value ** 4)) / covariance(y, y) ** 2 - 3;
    expectClose(excess(children.y), excess(parents.y), 0.3);
    expect(Math.sqrt(bunchingPower(children.t, 20))).toBeLessThan(0.1 / Math.sqrt(N));
  });
});

test('shot noise is that of the real electrons', async () => {
  const noisy = beamFrom(parentsOf(3), { charge: 1e-10 }).resample({ count: M, shotNoise: true });
  const [{ columns }] = await noisy.spectrum({
    omega: `${(10 * Math.PI) / SIGMA}:${(100 * Math.PI) / SIGMA}:1000`,
  });
  expectClose((mean(columns.BunchingFactor.map((b) => b * b)) * 1e-10) / 1.602176634e-19, 1, 0.15);
});

test('sharp edges stay sharp, and a gap stays empty', async () => {
  const { t } = await only(
    beamFrom(parentsOf(4, (random) => random.next() + (random.next() < 0.3 ? 3 : 0))).resample({
      count: 1e5,
    }),
  );
  const share = (from, to) =>
    t.filter((time) => time > 1e-6 + from * SIGMA && time < 1e-6 + to * SIGMA).length / t.length;
  expect(share(-9, -0.005) + share(1.005, 2.995) + share(4.005, 9)).toBe(0);
  expectClose(share(0, 0.05), 0.035, 0.15);
});

test('the same seed gives the same bytes, and another gives others', async () => {
  const work = workspace();
  await beamFrom(parentsOf(5)).write(work.path('in'));
  for (const count of [700, 30_000]) {
    const digests = [1, 1, 2].map(
      (seed) =>
        work.ok(`sdds-beam resample in -o - --count ${count} --seed ${seed} | cksum`).stdout,
    );
    expect([digests[0] === digests[1], digests[0] === digests[2]]).toEqual([true, false]);
  }
});

test('fewer are exactly so many of the particles, in their order and evenly chosen', async () => {
  const parents = parentsOf(6);
  const { x, particleID, Charge } = await only(
    beamFrom(parents, { charge: 3 }).resample({ count: 5000 }),
  );
  const rows = [...particleID].map((id) => Number(id) - 1);
  expect([rows.length, Charge, [...x]]).toEqual([5000, 3, rows.map((row) => parents.x[row])]);
  expect(rows.every((row, i) => i === 0 || row > rows[i - 1])).toBe(true);
  expectClose(mean(rows), N / 2, 0.03);
});

test.each([1, 2, 3, 30])(
  '%i parents with flat planes give a finite beam with their moments',
  async (count) => {
    const zeros = range(count, () => 0);
    const beam = beamFrom({
      x: range(count, Math.sin),
      xp: zeros,
      y: zeros,
      yp: zeros,
      t: range(count, (i) => i * i * 1e-12),
      p: zeros.map(() => 5),
    });
    const [[old], [made]] = [
      await beam.statistics(),
      await beam.resample({ count: 2000 }).statistics(),
    ];
    expectClose(
      [made.Sx, made.Cx, made.St * 1e12, made.Sy, made.pAverage],
      [old.Sx, old.Cx, old.St * 1e12, 0, 5],
      1e-9,
    );
  },
);
