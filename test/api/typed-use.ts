// scripts/check-install.sh compiles this against the packed package, and runs it beside b.sdds.xz.
import { beamFrom, generateBeam, prepareBeam, readBeam } from 'sdds-beam';
import { readSdds } from 'sdds-beam/sdds';

function expectNear(actual: number, expected: number): void {
  if (!(Math.abs(actual / expected - 1) < 1e-9)) throw new Error(`${actual} is not ${expected}`);
}

const beam = readBeam('b.sdds.xz').match({ beta_x: 12 });
await beam.write('m.h5');
const [row] = await beam.statistics();
expectNear(row.betacx, 12);
await beam.plot('p.svg', { x: 't' });
const [page] = await beam.collect();
await beamFrom(page.columns, { charge: 1e-9 }).write('again.gdf');
const [again] = await readBeam(new URL('again.gdf', import.meta.url)).statistics();
expectNear(again.betacx, 12);
expectNear(again.Q, 1e-9);

const made = generateBeam({
  p_central: '100MeV/c',
  n_particles_per_bunch: 100,
  sigma_s: 1e-3,
  seed: undefined,
});
expectNear((await made.match({ sigma_t: 1e-12 }).statistics())[0].St, 1e-12);

const [{ columns }] = await prepareBeam({ input: 'm.h5', sample_interval: 2 }).collect();
const x: Float64Array = columns.x;
expectNear(2 * x.length, (await readSdds('b.sdds.xz')).pages[0].columns.x.length);

// @ts-expect-error A misspelt field must not compile.
prepareBeam({ sample_intervall: 2 });
// @ts-expect-error Nor must a misspelt target.
beam.match({ betax: 12 });
