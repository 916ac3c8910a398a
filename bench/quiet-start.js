// The sampling error of random, Halton and modified Halton beams: node bench/quiet-start.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ElegantRandom, generateBeam, prepareBeam } from 'sdds-beam';
import { writeSdds } from 'sdds-beam/sdds';
import { mean, rootMeanSquare, standardDeviation } from 'simple-statistics';
import { markdownTable } from './measure.js';

const COUNTS = [100, 1000, 10_000, 100_000];
const TRIALS = 20;
const METHODS = [
  { name: 'random', isHalton: 0, optimized_halton: 0 },
  { name: 'Halton', isHalton: 1, optimized_halton: 0 },
  { name: 'modified', isHalton: 1, optimized_halton: 1 },
];
/** The variance of a normal deviate that is cut at ±3: 1 − 6φ(3)/erf(3/√2). */
const CUT_VARIANCE = 1 - (6 * Math.exp(-4.5)) / Math.sqrt(2 * Math.PI) / 0.9973002039367398;

const folder = mkdtempSync(join(tmpdir(), 'sdds-beam-bench-'));
try {
  await printTable('A generated bunch', bunchErrors);
  await printTable('Rings in order of radius', (...trial) => ringErrors(true, ...trial));
  await printTable('Rings in random order', (...trial) => ringErrors(false, ...trial));
} finally {
  rmSync(folder, { recursive: true });
}

async function printTable(title, errorsOf) {
  const head = ['Centroid', 'Emittance'].flatMap((what) =>
    METHODS.map(({ name }) => `${what}, ${name}`),
  );
  const rows = [];
  for (const count of COUNTS) {
    const cells = [[], []];
    for (const method of METHODS) {
      const trials = [];
      for (let seed = 1; seed <= TRIALS; seed++) {
        trials.push(await errorsOf(method, count, 1000 * seed));
      }
      cells.forEach((column, i) =>
        column.push(rootMeanSquare(trials.map((errors) => errors[i])).toExponential(1)),
      );
    }
    rows.push([count, ...cells.flat()]);
  }
  console.log(`### ${title}\n\n${markdownTable([['Particles', ...head], ...rows])}\n`);
}

/** Generation subtracts the centroid of the whole, so that of the leading half is measured. */
async function bunchErrors({ isHalton, optimized_halton }, count, seed) {
  const beam = {
    p_central: 200,
    emit_x: 1e-9,
    emit_y: 1e-9,
    sigma_s: 1e-3,
    sigma_dp: 1e-3,
    distribution_cutoff: [3, 3, 3],
  };
  const halton_sequence = [isHalton, isHalton, isHalton];
  const { x, xp, t } = await firstOf(
    generateBeam({
      ...beam,
      n_particles_per_bunch: count,
      seed,
      halton_sequence,
      optimized_halton,
    }),
  );
  const head = x.filter((_, i) => t[i] < 0);
  return [mean(head) / standardDeviation(x), emittanceOf(x, xp) / (1e-9 * CUT_VARIANCE) - 1];
}

/** One particle per ring. With four, the centroid and the emittance are exact. */
async function ringErrors(isSorted, { isHalton, optimized_halton }, count, seed) {
  const random = new ElegantRandom(seed + 500);
  const column = (valueOf) => Float64Array.from({ length: count }, valueOf);
  const r = column(() => 1e-3 * Math.sqrt(random.next()));
  if (isSorted) r.sort();
  const thermal = () => 1e-3 * (random.next() - 0.5);
  const columns = {
    r,
    pr: column((_, i) => 5 * r[i] + thermal()),
    pz: column(() => 5),
    pphi: column(thermal),
    t: column(() => 0),
  };
  const input = join(folder, 'rings.sdds');
  await writeSdds(input, {
    columns: Object.keys(columns).map((name) => ({ name, type: 'double' })),
    pages: [{ columns }],
  });
  const exact = await firstOf(prepareBeam({ input, n_particles_per_ring: 4 }));
  const { x, xp } = await firstOf(
    prepareBeam({
      input,
      n_particles_per_ring: 1,
      seed,
      halton_sequence: isHalton,
      optimized_halton,
    }),
  );
  return [
    mean(x) / standardDeviation(exact.x),
    emittanceOf(x, xp) / emittanceOf(exact.x, exact.xp) - 1,
  ];
}

async function firstOf(stream) {
  return (await stream.collect())[0].columns;
}

function emittanceOf(x, xp) {
  const [a, b] = [x, xp].map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const moment = (u, v) => mean(u.map((value, i) => value * v[i]));
  return Math.sqrt(moment(a, a) * moment(b, b) - moment(a, b) ** 2);
}
