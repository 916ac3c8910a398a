// Percentiles, cores and equal slices of beams that are too large to hold, against plain sorting.
import { beamFrom, ElegantRandom } from 'sdds-beam';
import { expect, test } from 'vitest';
import { expectClose, range } from '../support.js';

const COUNT = 200_003;
const random = new ElegantRandom(5);
const drawn = (shape) => Float64Array.from({ length: COUNT }, (_, i) => shape(random.next(), i));
const [x, xp] = [drawn((u) => 1e-3 * u ** 3), drawn((u) => 1e-4 * Math.log(u))];
const TIMES = {
  spiky: drawn((u, i) => 3e-8 + 1e-12 * (i % 3 ? u * u : 0.4 + 1e-4 * u)),
  sorted: drawn((_, i) => 1e-12 * (i / COUNT) ** 2),
  stepped: drawn((u) => 1e-13 * Math.floor(37 * u * u)),
};

test.each(Object.keys(TIMES))('a %s beam', async (name) => {
  const t = TIMES[name];
  const beam = beamFrom({ x, xp, y: x, yp: xp, t, p: drawn((u) => 10 + u) }, { charge: 1e-9 });
  const [row] = await beam.statistics({ widths: true, core: 0.9 });
  const sorted = t.toSorted();
  const quantile = (share) => {
    const place = share * COUNT - 0.5;
    const rank = Math.floor(place);
    return sorted[rank] + (place - rank) * (sorted[rank + 1] - sorted[rank]);
  };
  const span = Math.ceil(0.9 * COUNT) - 1;
  const shortest = range(COUNT - span, (i) => sorted[i + span] - sorted[i]).reduce((a, b) =>
    Math.min(a, b),
  );
  expectClose(
    [row.Dt50 / (quantile(0.75) - quantile(0.25)), row.Dt90Shortest / shortest],
    [1, 1],
    1e-9,
  );

  const action = (i) =>
    (x[i] - row.Cx) ** 2 + (row.alphax * (x[i] - row.Cx) + row.betax * (xp[i] - row.Cxp)) ** 2;
  const core = range(COUNT)
    .sort((a, b) => action(a) - action(b))
    .slice(0, Math.floor(0.9 * COUNT));
  const mean = (valueOf) => core.reduce((sum, i) => sum + valueOf(i), 0) / core.length;
  const product = (a, b) => mean((i) => a[i] * b[i]) - mean((i) => a[i]) * mean((i) => b[i]);
  expectClose(
    row.enxCore / row.pAverage,
    Math.sqrt(product(x, x) * product(xp, xp) - product(x, xp) ** 2),
    1e-9,
  );

  const slices = await beam.statistics({ slices: 7, sliceBy: 'count' });
  const sliceOf = (rank) => Math.floor(((rank + 0.5) * 7) / COUNT);
  const members = range(7, (slice) => sorted.filter((_, rank) => sliceOf(rank) === slice));
  expect(slices.map(({ Particles }) => Particles)).toEqual(members.map(({ length }) => length));
  expectClose(
    slices.map(({ Ct }) => Ct),
    members.map(
      (times) => times[0] + times.reduce((sum, time) => sum + (time - times[0]), 0) / times.length,
    ),
  );
});
