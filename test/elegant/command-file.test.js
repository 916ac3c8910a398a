import { mkdirSync } from 'node:fs';
import { runCommandFile } from 'sdds-beam';
import { expect, test } from 'vitest';
import { mutantsOf, tallyOutcomes } from '../mutations.js';
import { bunchesOf, expectClose, range, SEEDED, workspace } from '../support.js';

async function setUp() {
  const work = workspace();
  await work.beam('in.sdds', {
    x: range(12),
    p: range(12, (i) => 100 + i),
    parameters: { every: 4 },
  });
  return {
    work,
    run: (text, options) => bunchesOf(runCommandFile(work.write('job.ele', text), options)),
  };
}

test.each([
  ['8 2 / pi *', 4 * Math.PI],
  ['2 3 pow 1 swap - chs 4 mod', 3],
  ['3 = * 16 + sqrt 7 pop rec', 0.2],
  ['2.7 int 100 log + 1 exp ln +', 5],
  ['3 4 hypot 9 min2 1 max2 sto five five +', 10],
  ['1 gamma.p p.gamma beta.p p.beta', 1],
  ['mev c_mks * e_mks me_mks / /', (0.51099906 * 299792458) / (1.60217733e-19 / 9.1093897e-31)],
])('RPN: %s', async (expression, value) => {
  const { run } = await setUp();
  expectClose(
    (await run(`&run_setup p_central="(${expression})" &end\n&sdds_beam input=in.sdds &end`))[0]
      .pCentral,
    value,
  );
});

test('the last beam is the job, with nothing from earlier ones and with the set-up then in force', async () => {
  const { run } = await setUp();
  const text = `&run_setup p_central=1 &end
&sdds_beam input=absent.sdds, sample_interval=6, n_duplicates=<unset>, unknown=1 &end
&run_setup p_central_mev=1.02199812 &end
&sdds_beam input="in.sdds", n_duplicates=0 &end
&run_setup p_central=3 &end
&stop &end
&sdds_beam input=absent.sdds &end`;
  const [bunch] = await run(text);
  expectClose([...bunch.x, bunch.pCentral], [...range(12), 2]);
  await expect(run(text, { beam: 1 })).rejects.toThrow(/job.ele, line 2: unknown field unknown/);
});

test('includes, search paths, macros, loaded variables and expand_for work together', async () => {
  const { work, run } = await setUp();
  mkdirSync(work.path('data'));
  await work.beam('data/far.sdds', { x: range(30), p: range(30, (i) => (i % 2 ? 40 : 60)) });
  work.write(
    'common.ele',
    '&rpn_load filename=in.sdds, tag=row &end\n&rpn_load filename=in.sdds, tag=top, load_parameters=1 &end\n',
  );
  const text = `&run_setup p_central=1, rootname=\\$name, expand_for=%s.sdds, search_path="${work.path('data')}" &end
&include_commands filename=common.ele &end
&rpn_load filename=absent.sdds, tag=unused &end
&rpn_expression expression="row.x top.every + sto n" &end
&change_particle name=proton &end
&sdds_beam input=<name>.sdds, sample_interval="(n)" &end`;
  expect(await run(text, { macros: { name: 'far' } })).toMatchObject([
    { x: Float64Array.of(0, 15), pCentral: 50, Species: 'proton' },
  ]);
});

test('the shell runs only when allowed; for p_central the mean stands in', async () => {
  const { work } = await setUp();
  work.write(
    'job.ele',
    '&run_setup p_central="({touch ran; echo 3} 2 *)" &end\n&sdds_beam input=in.sdds &end',
  );
  expect(work.ok('sdds-beam run job.ele -o a.sdds').stderr).toMatch(
    /--allow-shell; p_central falls back/,
  );
  expect([work.list().includes('ran'), (await work.page('a.sdds')).parameters.pCentral]).toEqual([
    false,
    105.5,
  ]);
  work.ok('sdds-beam run job.ele -o a.sdds --allow-shell');
  expect([work.list().includes('ran'), (await work.page('a.sdds')).parameters.pCentral]).toEqual([
    true,
    6,
  ]);
});

test("by default it writes the beam and its histograms, and never the user's own files", async () => {
  const { work } = await setUp();
  work.write(
    'job.ele',
    '&run_setup output=%s.out &end\n&sdds_beam input=in.sdds, p_lower=103, p_upper=200, sample_interval=2 &end',
  );
  work.write('job.out', 'results');
  expect(work.ok('sdds-beam run job.ele').stderr).toMatch(
    /read +12 particles\nremoved +6 by sampling, 2 by the p limits\nwritten +4 particles/,
  );
  expect(work.list()).toEqual(['in.sdds', 'job.beam.sdds', 'job.ele', 'job.hist.sdds', 'job.out']);
  for (const flags of ['-o job.out', '--hist job.out', '--hist in.sdds']) {
    work.refused(`sdds-beam run job.ele ${flags}`, /would replace/, 2);
  }
  expect(work.text('job.out')).toBe('results');
});

test('&_param scans the beam before it', async () => {
  const { run } = await setUp();
  const bunches = await run(
    '&sdds_beam input=in.sdds &end\n&_param sample_interval = 2, "(3 2 *)" n_duplicates=0:1:2 &end',
  );
  expect(bunches.map(({ Particles }) => Particles)).toEqual([6, 12, 2, 4]);
});

test.each([
  [
    '&sdds_beam input=in.sdds\n p_lower="(1 frobnicate)" &end',
    /line 2, p_lower: unknown RPN word "frobnicate"/,
  ],
  [
    '&rpn_expression expression="n 1 + sto n" &end\n&sdds_beam input=in.sdds p_lower="(n)" &end',
    /line 1.*unknown RPN word "n"/,
  ],
  ['&include_commands filename=job.ele &end', /makes a loop/],
  [
    '&include_commands filename=absent.ele &end\n&sdds_beam input=in.sdds &end',
    /line 1: absent.ele: cannot read/,
  ],
  ['&sdds_beam input=in.sdds\n&track &end', /has no &end/],
  ['&sdds_beam input=in.sdds, duplicate_stagger[1]=6*0 &end', /duplicate_stagger takes 6 values/],
  [
    '&sdds_beam input=in.sdds\n\n sample_interval=2, sample_fraction=0.5 &end',
    /line 3: give sample_interval or/,
  ],
  ['&sdds_baem input=in.sdds &end', /did you mean sdds_beam/],
  ['&sdds_beam input={{ beam }} &end', /template/],
])('%j is refused', async (text, message) => {
  await expect((await setUp()).run(text)).rejects.toThrow(message);
});

test('a mutated command file gives a beam or one of our errors', async () => {
  const { work } = await setUp();
  const samples = [
    '&run_setup p_central="(2 3 pow sto p)", random_number_seed=5 rootname=in &end\n&run_control n_steps=2 &end\n&rpn_load filename=in.sdds tag=a &end\n&sdds_beam input="%s.sdds" ! note\n n_duplicates=<n>, duplicate_stagger[2]=2*1e-3, "(p a.x /)" &end\n&_param p_upper=105,200 &end\n',
    '&change_particle name=custom mass_ratio=2 charge_ratio=1 &end\n&bunched_beam Po=9 n_particles_per_bunch=8 emit_x=1e-9 distribution_type[0]=2*"gauss",shell halton_sequence=1,0,1 randomize_order[1]=2 &end\n',
  ];
  const attempt = async (bytes) => {
    for await (const bunch of runCommandFile(work.write('job.ele', bytes), { macros: { n: 1 } })) {
      return bunch;
    }
  };
  const { values, refusals } = await tallyOutcomes(mutantsOf(samples), attempt, {
    ...SEEDED,
    numRuns: 2500,
  });
  expect(Math.min(values, refusals)).toBeGreaterThan(100);
});
