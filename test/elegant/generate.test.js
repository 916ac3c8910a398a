import { ElegantRandom, generateBeam, matchBeam, statistics } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, LIGHT_SPEED, range, ROOT, workspace } from '../support.js';

const BEAM = {
  p_central: 200,
  n_particles_per_bunch: 20_000,
  emit_nx: 2e-6,
  beta_x: 5,
  alpha_x: -1,
  eta_x: 0.3,
  emit_y: 3e-9,
  beta_y: 7,
  sigma_s: 1e-3,
  sigma_dp: 1e-3,
};
const generate = (options) => bunchesOf(generateBeam({ ...BEAM, ...options }));
const rowOf = async (path) => (await statistics(path)).rows[0];
const expectRow = (row, expected, tolerance) =>
  Object.entries(expected).forEach(([name, value]) => expectClose(row[name], value, tolerance));

test.each(['gaussian', 'halo', 'hard-edge', 'uniform'])(
  'an enforced %s bunch has exactly its Twiss parameters',
  async (type) => {
    const path = workspace().path('out.sdds');
    await generateBeam({
      ...BEAM,
      distribution_type: [type, type, type],
      enforce_rms_values: [1, 1, 1],
      halton_sequence: [1, 0, 1],
    }).write(path);
    expectRow(
      await rowOf(path),
      { ecnx: 2e-6, betacx: 5, alphacx: -1, etax: 0.3, Sdelta: 1e-3, pAverage: 200 },
      1e-6,
    );
  },
);

test('a hard edge at c has the emittance c²/3', async () => {
  const path = workspace().path('out.sdds');
  await generateBeam({
    ...BEAM,
    distribution_type: ['gaussian', 'hard-edge'],
    distribution_cutoff: [2, 1.5],
    halton_sequence: [0, 1],
  }).write(path);
  expectClose((await rowOf(path)).ey, 3e-9 * 0.75, 1e-3);
});

test('reordering sorts by one draw per particle', async () => {
  const lines = {
    n_particles_per_bunch: 500,
    distribution_type: ['line', 'line', 'line'],
    one_random_bunch: false,
  };
  const [[plain], [shuffled]] = [
    await generate(lines),
    await generate({ ...lines, randomize_order: [0, 2] }),
  ];
  const random = new ElegantRandom();
  const order = range(500, (row) => [random.next(), row]).sort(([a], [b]) => a - b);
  expectClose(
    shuffled.y,
    order.map(([, row]) => plain.y[row]),
  );
});

test('a fiducial first step is one particle at the centroid', async () => {
  const steps = await generate({
    n_particles_per_bunch: 10,
    first_is_fiducial: true,
    eta_x: 0,
    centroid: [1e-3, 0, 0, 0, 3, 0],
    time_start: 1e-9,
    Po: 1,
  });
  expect(steps.map(({ Particles }) => Particles)).toEqual([1, 10]);
  expect([steps[0].x[0], steps[0].p[0]]).toEqual([1e-3, 1]);
  expectClose(steps[0].t, [1e-9 + (3 * Math.SQRT2) / LIGHT_SPEED]);
});

test('dynamic-aperture is a grid', async () => {
  const [{ x, y }] = await generate({
    n_particles_per_bunch: 7,
    distribution_type: ['dynamic'],
    distribution_cutoff: [3],
    emit_nx: 0,
    emit_x: 0.8,
    emit_y: 1 / 7,
  });
  expectClose([...x, ...y], [-2, -2, 0, 0, 2, 2, 0, 1, 0, 1, 0, 1]);
});

test.each([
  [{ alpha_z: 1, momentum_chirp: 1 }, /alpha_z or momentum_chirp/],
  [{ emit_z: 1e-6, beta_z: 1 }, /emit_z or sigma_s/],
  [{ use_twiss_command_values: true }, /use_twiss_command_values needs a lattice.*beta_x/],
  [{ distribution_cutoff: [0] }, /distribution_cutoff = 0/],
  [{ distribution_type: ['halo'], distribution_cutoff: [8] }, /distribution_cutoff = 8/],
  [{ distribution_type: ['h'] }, /distribution_type must be one of/],
  [{ n_particles_per_bunch: 1e12 }, /n_particles_per_bunch/],
  [{ halton_sequence: [1], halton_radix: [4] }, /halton_radix/],
  [{ sigma_dp: 2 }, /sigma_dp/],
  [{ p_central: undefined }, /p_central or Po/],
])('%j is refused', async (options, message) => {
  await expect(generate(options)).rejects.toThrow(message);
});

test('match sets what is asked for, and leaves the rest bit for bit', async () => {
  const work = workspace();
  const [input, output] = [work.path('in.sdds'), work.path('out.sdds')];
  await generateBeam({ ...BEAM, centroid: [1e-3, 2e-4], charge: 1e-9 }).write(input);
  await matchBeam(input, output, { beta_x: 20, emit_nx: 1e-6, etap_x: 0.01 });
  const before = await rowOf(input);
  expectRow(
    await rowOf(output),
    {
      betacx: 20,
      ecnx: 1e-6,
      etaxp: 0.01,
      alphacx: before.alphacx,
      etax: before.etax,
      Cx: before.Cx,
      Q: 1e-9,
    },
    1e-10,
  );
  const { y, t, p, particleID } = (await work.page('in.sdds')).columns;
  expect((await work.page('out.sdds')).columns).toMatchObject({ y, t, p, particleID });

  await matchBeam(input, output, { p_average: 800, sigma_t: 1e-13 });
  expectRow(
    await rowOf(output),
    {
      pAverage: 800,
      pCentral: 800,
      St: 1e-13,
      ecnx: before.ecnx,
      ecny: before.ecny,
      Sdelta: before.Sdelta,
    },
    1e-10,
  );
  await matchBeam(input, output, { chirp: 2e9 });
  expectClose((await rowOf(output)).chirp, before.chirp + 2e9, 1e-10);
});

test("match takes a Twiss file's row, and flags override it", async () => {
  const work = workspace();
  await generateBeam(BEAM).write(work.path('in.sdds'));
  work.ok(
    `cp ${ROOT}/examples/lattice.twi . && sdds-beam match in.sdds -o out.sdds --twiss lattice.twi --element qf --beta-y 9`,
  );
  expectRow(
    await rowOf(work.path('out.sdds')),
    { betax: 8.5, alphax: -0.25, betay: 9, alphay: -0.5 },
    1e-10,
  );
  work.refused(
    'sdds-beam match in.sdds -o b.sdds --twiss lattice.twi --element QX',
    /no element QX/,
  );
  await work.beam('cold.sdds', { x: [1, 2] });
  work.refused('sdds-beam match cold.sdds -o b.sdds --beta-x 1', /beta_x cannot be set/);
});

test.each([2, 3])('%i particles keep their scale, though no ellipse fits them', async (count) => {
  for (let seed = 1; seed <= 30; seed++) {
    const [{ columns }] = await generateBeam({
      p_central: 200,
      n_particles_per_bunch: count,
      emit_x: 1e-8,
      beta_x: 1,
      sigma_s: 1e-3,
      sigma_dp: 1e-3,
      enforce_rms_values: [1, 1, 1],
      seed,
    }).collect();
    // The cutoff of 2 sigma, twice over for the mean and for the dispersion that are taken off.
    expect(Math.max(...[...columns.x, ...columns.xp].map(Math.abs))).toBeLessThan(8e-4);
  }
});
