// Makes the three data files of this folder: node examples/make-data.js
import { fileURLToPath } from 'node:url';
import { generateBeam, haltonSequences } from 'sdds-beam';
import { writeSdds } from 'sdds-beam/sdds';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const floats = (units) =>
  Object.entries(units).map(([name, unit]) => ({ name, type: 'float', units: unit || undefined }));
const MC = 'm$be$nc';

// A gun: 2,000 rings of 100 pC in all, from a uniform spot, diverging and slightly magnetized.
const [radial, timing] = haltonSequences([3, 5]);
const rings = Array.from({ length: 2000 }, () => {
  const [r, t] = [2e-3 * Math.sqrt(radial.next()), 6e-12 * (timing.next() - 0.5)];
  const pz = 5 * Math.cos(2 * Math.PI * 2.856e9 * t + 0.1);
  return { r, pr: r * (12 + 4e11 * t), pz, pphi: 0.4 * r, t: 4e-10 + t, q: -5e-14 };
});
const ringColumns = floats({ r: 'm', pr: MC, pz: MC, pphi: MC, t: 's', q: 'C' });
await writeSdds(here('gun.sdds.xz'), {
  description: { text: 'A made-up gun beam', contents: 'spiffe rings' },
  columns: ringColumns,
  pages: [
    {
      columns: Object.fromEntries(
        ringColumns.map(({ name }) => [name, rings.map((ring) => ring[name])]),
      ),
    },
  ],
});

// A linac: 10,000 particles of 250 pC in all, a little off the crest of an S-band wave.
const optics = {
  emit_nx: 1e-6,
  emit_ny: 1.2e-6,
  beta_x: 10,
  alpha_x: 1.2,
  beta_y: 6,
  alpha_y: -0.4,
};
const shape = {
  sigma_s: 9e-4,
  sigma_dp: 4e-4,
  distribution_cutoff: [3, 3, 3],
  halton_sequence: [1, 1, 1],
};
const centroid = [1e-4, 0, -5e-5, 0, 0, 0];
for await (const bunch of generateBeam({
  p_central: 200.3,
  n_particles_per_bunch: 10000,
  centroid,
  ...optics,
  ...shape,
})) {
  const columns = await bunch.columns();
  const phase = (t) => 2 * Math.PI * 2.856e9 * t - 0.04;
  columns.p = columns.p.map((p, i) => (p * Math.cos(phase(columns.t[i]))) / Math.cos(phase(0)));
  await writeSdds(here('linac.sdds.xz'), {
    description: { text: 'A made-up linac beam', contents: 'phase space' },
    parameters: [{ name: 'Charge', type: 'double', units: 'C' }],
    columns: [
      ...floats({ x: 'm', xp: '', y: 'm', yp: '', t: 's', p: MC }),
      { name: 'particleID', type: 'long' },
    ],
    pages: [{ parameters: { Charge: 2.5e-10 }, columns }],
  });
}

// A lattice: a 4 m drift from a waist, with markers named after the elements that might stand there.
const s = [0, 1, 2, 3, 4];
const plane = (name, waist) => ({
  [`beta${name}`]: s.map((at) => waist + at ** 2 / waist),
  [`alpha${name}`]: s.map((at) => 0 - at / waist),
  [`eta${name}`]: s.map(() => 0),
  [`eta${name}p`]: s.map(() => 0),
});
const twiss = { s, ...plane('x', 8), ...plane('y', 4) };
const unitOf = (name) => (/^(s|beta.|eta.)$/.test(name) ? 'm' : undefined);
await writeSdds(
  here('lattice.twi'),
  {
    columns: [
      ...Object.keys(twiss).map((name) => ({ name, type: 'double', units: unitOf(name) })),
      { name: 'ElementName', type: 'string' },
    ],
    pages: [{ columns: { ...twiss, ElementName: ['_BEG_', 'BPM1', 'QF', 'BPM2', 'QD'] } }],
  },
  { mode: 'ascii' },
);
