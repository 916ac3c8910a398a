// Every field of the beam and set-up blocks, and what becomes of it.
import { runCommandFile } from 'sdds-beam';
import { expect, test } from 'vitest';
import { BUNCHED_BEAM_FIELDS } from '../../dist/elegant/bunched-beam/fields.js';
import { MOMENT_FIELDS } from '../../dist/elegant/bunched-beam/moment-fields.js';
import { SDDS_BEAM_FIELDS } from '../../dist/elegant/sdds-beam/fields.js';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const RINGS = 'input=rings n_particles_per_ring=2';
const SIZES = 'n_particles_per_bunch=8 emit_nx=1e-6 emit_ny=1e-6 sigma_s=1e-3 sigma_dp=1e-3';
const MOMENTS =
  'n_particles_per_bunch=8 S1_beta=1e-3 S2_beta=1e-3 S3_beta=1e-3 S4_beta=1e-3 S5=1e-3 S6=1e-3';
const applied = (text, given = '') => text.split(' ').map((setting) => [setting, 'applied', given]);
const applies = (names, value, given) =>
  applied(
    names
      .split(' ')
      .map((name) => `${name}=${value}`)
      .join(' '),
    given,
  );

/** By block: its usual fields, then each setting with its fate and the other settings that it needs. */
const FATES = {
  sdds_beam: [
    'input=in',
    [
      ...applied(
        'input=other n_tables_to_skip=1 track_pages_separately=1 prebunched=1 reuse_bunch=1 sample_interval=2 sample_fraction=0.5',
      ),
      ...applied(
        'p_upper=105 center_transversely=1 center_arrival_time=1 reverse_t_sign=1 n_duplicates=1 use_bunched_mode=1',
      ),
      ...applied('input_list=other', 'input=NULL input_list=in'),
      ...applied('p_lower=103', 'p_upper=200'),
      ...applied(
        'selection_parameter=b selection_string=v',
        'selection_parameter=a selection_string=u',
      ),
      ...applied('save_initial_coordinates=0', 'reuse_bunch=1 sample_fraction=0.5'),
      ...applied('duplicate_stagger[4]=1e-9', 'n_duplicates=1'),
      ...applied('fiducialization_bunch=1', 'use_bunched_mode=1'),
      ...applied(
        'n_particles_per_ring=3 halton_sequence=1 one_random_bunch=1',
        `${RINGS} reuse_bunch=1`,
      ),
      ...applied('halton_radix=3 optimized_halton=1', `${RINGS} halton_sequence=1 halton_radix=5`),
      ['input_type=spiffe', /not a spiffe beam/],
    ],
  ],
  bunched_beam: [
    SIZES,
    [
      ...applies('n_particles_per_bunch Po beta_x beta_y', 9),
      ...applies(
        'time_start emit_x emit_nx emit_y emit_ny alpha_x alpha_y alpha_z eta_x eta_y etap_x etap_y sigma_s sigma_dp dp_s_coupling momentum_chirp centroid spin',
        0.01,
      ),
      ...applies(
        'symmetrize enforce_rms_values halton_sequence randomize_order first_is_fiducial',
        1,
      ),
      ...applies('limit_invariants limit_in_4d', 1, 'distribution_cutoff=1,1,1'),
      ...applies('emit_z beta_z', 2e-6, 'sigma_s=0 sigma_dp=0 emit_z=1e-9 beta_z=1e-5'),
      ...applied('halton_radix=7 optimized_halton=1', 'halton_sequence=1'),
      ...applied('distribution_cutoff=0.5 distribution_type=shell one_random_bunch=0'),
      ...['matched_to_cell=ring', 'use_twiss_command_values=1', 'use_moments_output_values=1'].map(
        (setting) => [setting, /needs (a|the) lattice/],
      ),
      ...['bunch=name', 'save_initial_coordinates=0', 'multiply_np_by_cores=1'].map((setting) => [
        setting,
        'same particles',
      ]),
    ],
  ],
  bunched_beam_moments: [MOMENTS, applies(Object.keys(MOMENT_FIELDS).join(' '), 1e-7)],
  run_setup: [
    'p_central=100',
    [
      ...applied('p_central=50 expand_for=in random_number_seed=5'),
      ...applied('p_central_mev=3', 'p_central=0 p_central_mev=9'),
      ['random_sequence_No=2', 'noted'],
      ['back_tracking=1', 'noted'],
      ...applied('spin_tracking=1'),
    ],
  ],
  run_control: [
    'n_steps=2',
    [...applied('bunch_frequency=1e9'), ['step_frequency=1', /bunch_frequency/]],
  ],
  track: ['', [...applied('center_on_orbit=1'), ['offset_by_orbit=1', 'same particles']]],
};

async function setUp() {
  const work = workspace();
  const page = (a, b) => ({
    x: range(8, (i) => i + a.charCodeAt(0)),
    t: range(8),
    p: range(8, (i) => 100 + i),
    particleID: range(8, (i) => i + 1),
    parameters: { a, b, IDSlotsPerBunch: 4 },
  });
  await work.beam('in', page('u', 'u'), page('v', 'u'));
  await work.beam('other', { x: [1] });
  work.write(
    'rings',
    `SDDS1\n${['r', 'pr', 'pz', 'pphi', 't'].map((name) => `&column name=${name} type=double &end\n`).join('')}&data mode=ascii &end\n1\n1 0 5 0 0\n`,
  );
  return async (text) => {
    const notes = [];
    return {
      pages: await bunchesOf(
        runCommandFile(work.write('job.ele', text), { notify: (note) => notes.push(note) }),
      ),
      notes: notes.join('\n'),
    };
  };
}

test('the list holds every field of the beam blocks', () => {
  const named = (block) => FATES[block][1].map(([setting]) => /\w+/.exec(setting)[0]).sort();
  expect([named('sdds_beam'), named('bunched_beam')]).toEqual(
    [SDDS_BEAM_FIELDS, BUNCHED_BEAM_FIELDS].map((table) => Object.keys(table).sort()),
  );
});

test.each(Object.keys(FATES))('each field of &%s is applied, noted or refused', async (block) => {
  const run = await setUp();
  const blocks = ['run_setup', 'run_control', /beam/.test(block) ? block : 'bunched_beam', 'track'];
  const job = (more) =>
    blocks
      .map((name) => `&${name} ${FATES[name][0]} ${name === block ? more : ''} &end`)
      .join('\n');
  for (const [setting, fate, given = ''] of FATES[block][1]) {
    const changed = run(job(`${given} ${setting}`));
    if (fate instanceof RegExp) await expect(changed).rejects.toThrow(fate);
    else if (fate === 'noted') {
      expect((await changed).notes).toMatch(
        new RegExp(`line \\d+: ${setting.split('=')[0]} is not applied`),
      );
    } else {
      const { pages } = await changed;
      (fate === 'applied' ? expect(pages, setting).not : expect(pages, setting)).toEqual(
        (await run(job(given))).pages,
      );
    }
  }
});

test('a generated train has a page, a delay and IDs for each step', async () => {
  const { pages } = await (
    await setUp()
  )(
    '&run_setup p_central=100 &end &run_control n_steps=3 bunch_frequency=1e9 &end &bunched_beam n_particles_per_bunch=2 &end',
  );
  expect(pages.flatMap(({ particleID }) => [...particleID].map(Number))).toEqual([
    1, 2, 3, 4, 5, 6,
  ]);
  expectClose(
    pages.map(({ t }) => t[0]),
    [0, 1e-9, 2e-9],
  );
});

// The numbers of steps are those that elegant 2026.3 tracks.
test.each([
  [1, 'index_limit=3', 3],
  [3, 'index_limit=3', 3],
  [4, 'index_limit=3', 6],
  [1, 'index_limit=3 &end &vary_element index_limit=5', 3],
  [1, 'index_limit=3 disable=1 &end &vary_element index_limit=2', 2],
  [7, 'index_limit=3 &end &vary_element index_number=1 index_limit=2', 12],
])(
  'n_steps = %i with &vary_element %s makes %i steps, each with its delay',
  async (steps, fields, count) => {
    const run = await setUp();
    const control = `n_indices=${fields.includes('index_number=1') ? 2 : 1} n_steps=${steps} bunch_frequency=1e9`;
    for (const beam of ['&sdds_beam input=in reuse_bunch=1', '&bunched_beam Po=9']) {
      const { pages } = await run(
        `&run_control ${control} &end &vary_element ${fields} &end ${beam} &end`,
      );
      expect(pages.map(({ Step }) => Step)).toEqual(range(count, (i) => i + 1));
      expectClose(
        pages.map(({ t }) => t[0] - pages[0].t[0]),
        range(count, (i) => i * 1e-9),
        1e-6,
      );
    }
  },
);

test('&twiss_output gives its values, and MeV go by the species', async () => {
  const run = await setUp();
  const beam = (more) =>
    `&change_particle name=proton &end &run_setup p_central_mev="{rpnl 2 500 mult}" &end &twiss_output matched=0 beta_x=7 beta_y=1 &end &bunched_beam ${SIZES} ${more} &end`;
  const { pages } = await run(beam('use_twiss_command_values=1'));
  expect(pages).toEqual((await run(beam('beta_x=7'))).pages);
  expectClose(pages[0].pCentral, (1e9 * 1.60217733e-19) / (1.6726485e-27 * 299792458 ** 2));
});

test('&global_settings can leave the seed unscrambled, and lasts from block to block', async () => {
  const run = await setUp();
  const [inhibit, setup] = [
    '&global_settings inhibit_seed_permutation=1 &end &global_settings inhibit_fsync=1 &end',
    '&run_setup p_central=9 random_number_seed=12345 &end',
  ];
  const beam =
    '&bunched_beam n_particles_per_bunch=8 emit_x=1e-9 distribution_type[0]=3*"hard-edge" &end';
  // The first x of elegant 2026.3.
  expectClose((await run(`${setup} ${beam}`)).pages[0].x[0], 2.999993055355035e-5);
  expectClose((await run(`${inhibit} ${setup} ${beam}`)).pages[0].x[0], 4.330135167351846e-5);
  expect((await run(`${setup} ${inhibit} ${beam}`)).notes).toMatch(
    /line 1: inhibit_seed_permutation is not applied/,
  );
});

test('the search path of &global_settings finds an input', async () => {
  const work = workspace();
  work.ok('mkdir beams');
  await work.beam('beams/in', { x: [7] });
  work.write('job.ele', '&global_settings search_path=beams &end &sdds_beam input=in &end');
  work.ok('sdds-beam run job.ele -o out');
  expect([...(await work.page('out')).columns.x]).toEqual([7]);
});

test('shells in x and s leave x no emittance to fit, which is noted', async () => {
  const run = await setUp();
  const beam = (type) =>
    `&bunched_beam Po=9 ${SIZES} distribution_type[0]=shell,gaussian,${type} &end`;
  expect((await run(beam('shell'))).notes).toMatch(/the x plane lie on a line/);
  expect((await run(beam('gaussian'))).notes).not.toMatch(/on a line/);
});

test('numbers that elegant would misread are noted, and an expression is cut to a whole number', async () => {
  const run = await setUp();
  const beam = (fields) => run(`&bunched_beam Po=9 ${fields} &end`);
  for (const [fields, count, note] of [
    ['n_particles_per_bunch="(77 3 /)" emit_x=1e-9 centroid[0]=1,\n2', 25, /^$/],
    ['n_particles_per_bunch=1e2', 100, /line 1: n_particles_per_bunch .* would read 1e2 as 1$/],
    ['emit_x=2d-9', 1, /emit_x is taken as 2e-9, but elegant would read 2d-9 as 2$/],
    ['centroid[0]=1 2', 1, /centroid has values without commas/],
  ]) {
    const { pages, notes } = await beam(fields);
    expect([pages[0].Particles, notes]).toEqual([count, expect.stringMatching(note)]);
  }
});

test('the ratios of &change_particle count only for a custom particle', async () => {
  const run = await setUp();
  const { pages, notes } = await run(
    '&change_particle mass_ratio=20 charge_ratio=2 &end &run_setup p_central_mev=51.099906 &end &bunched_beam &end',
  );
  expectClose(pages[0].pCentral, 100);
  expect(notes).toMatch(/mass_ratio is ignored without name = custom/);
});
