import { runCommandFile } from 'sdds-beam';
import { describe, expect, test } from 'vitest';
import { bunchesOf, expectClose, range, workspace } from '../support.js';

const BUNCH =
  '&bunched_beam n_particles_per_bunch = 4, emit_x = 1e-9, sigma_s = 1e-3, sigma_dp = 0.01 &end';

/** Runs a job on a lattice. `blocks` stand between its set-up and its beam. */
async function job(
  lattice,
  { setup = '', blocks = '', beam = BUNCH, track = '', files = {}, options } = {},
) {
  const [work, notes] = [workspace(), []];
  for (const [name, text] of Object.entries({ 'ring.lte': lattice, ...files })) {
    work.write(name, text);
  }
  const text = `&run_setup lattice = ring.lte, p_central = 2 ${setup} &end\n${blocks}\n${beam}\n&track ${track} &end`;
  const pages = await bunchesOf(
    runCommandFile(work.write('job.ele', text), { notify: (note) => notes.push(note), ...options }),
  );
  return { pages, charges: pages.map(({ Charge }) => Charge), notes: notes.join('\n') };
}

function parameterFile(...pages) {
  const columns = ['ElementName', 'ElementParameter', 'ParameterMode'].map(
    (name) => `&column name=${name}, type=string &end\n`,
  );
  return `SDDS1\n${columns.join('')}&column name=ParameterValue, type=double &end\n&data mode=ascii &end\n${pages.map((row) => `1\n${row}\n`).join('')}`;
}

describe('the charge', () => {
  const RING = 'q: charge, total = 2e-9\nd: drift, l = 1\nring: line = (q, d)';

  test.each([
    [
      'a nested line',
      'q: ch, total=2e-9\nd: drif\na: line=(d, -q)\nb: line=(2*(d, d), &\n a)',
      2e-9,
    ],
    [
      'a copied element',
      'c0: charge, total=1e-9\n"q:1": c0, per_particle=1e-12\nb: line=("q:1")',
      4e-12,
    ],
    [
      'variables at that line',
      '% 3e-9 sto c\nq: charge, total="c 2 /"\n% 0 sto c\nb: line=(q)',
      1.5e-9,
    ],
    ['USE', 'q: charge, total=2e-9\nd: drif\na: line=(q)\nb: line=(d)\nuse, a', 2e-9],
    ['no element in the line', 'q: charge, total=2e-9\nd: drif\na: line=(q)\nb: line=(d)', 0],
    ['RETURN', 'q: charge, total=2e-9\na: line=(q)\nret\nb: line=(q, q)', 2e-9],
  ])('comes from %s', async (_, lattice, charge) => {
    expectClose((await job(lattice)).charges, [charge]);
  });

  test('follows includes, changes and pages of parameters, which end the steps', async () => {
    const { charges, notes } = await job('#include: "part.lte"', {
      files: {
        'part.lte': RING,
        'q.param': parameterFile('Q TOTAL fractional 0.5', 'Q TOTAL differential 1e-9'),
      },
      blocks: `&load_parameters filename = q.param &end
        &alter_elements name = Q*, item = total, value = 3, multiplicative = 1 &end
        &run_control n_steps = 5 &end`,
    });
    expectClose(charges, [9e-9, 7e-9]);
    expect(notes).toMatch(/end after 2 of 5/);
  });

  test('is refused where it occurs twice, unless it is given', async () => {
    const twice = `${RING}\ntwo: line = (2*ring)`;
    await expect(job(twice)).rejects.toThrow(/Q 2 times/);
    expect((await job(twice, { options: { charge: '5pC' } })).charges).toEqual([5e-12]);
  });

  test.each([
    '#include: "absent.lte"',
    'q: charge, total="unknown"\nb: line=(q)',
    '#include: ring.lte',
  ])('that cannot be had is a note: %s', async (lattice) => {
    const { charges, notes } = await job(lattice);
    expect(charges).toEqual([0]);
    expect(notes).toMatch(/`charge`/);
  });
});

test('the lattice overwrites earlier variables, and later blocks overwrite it', async () => {
  const beam = '&bunched_beam centroid[0] = "(a)", "(b)" &end';
  const [page] = (
    await job('% a 2 * sto a\n% 5 sto b', {
      setup: ', p_central = "(3 sto a)"',
      blocks: '&rpn_expression expression = "7 sto b" &end',
      beam,
    })
  ).pages;
  expect([page.x[0], page.xp[0]]).toEqual([6, 7]);
});

test('&correct uses up IDs, and a late &run_control counts', async () => {
  const { pages } = await job('', {
    blocks: '&correct &end',
    beam: `${BUNCH}\n&run_control n_steps = 2, bunch_frequency = 1e6 &end`,
  });
  expect(pages.map(({ particleID }) => particleID[0])).toEqual([5n, 13n]);
});

test('center_on_orbit centres the path, and not the time', async () => {
  const beam = BUNCH.replace('&end', ', centroid[0] = 1, 0, 0, 0, 0.5, 0.1 &end');
  const [{ x, t, p }] = (await job('', { beam, track: 'center_on_orbit = 1' })).pages;
  const mean = (valueOf) => range(4, valueOf).reduce((a, b) => a + b) / 4;
  expect(mean((i) => x[i])).toBeCloseTo(0, 14);
  expect(mean((i) => p[i])).toBeCloseTo(2, 14);
  expect(mean((i) => (1e12 * t[i] * p[i]) / Math.hypot(1, p[i]))).toBeCloseTo(0, 9);
});

test('spin is a unit vector, and # starts no comment', async () => {
  const { pages, notes } = await job('', {
    beam: `see &this for more\n#${BUNCH.replace('&end', ', spin[0] = 3, 0, 4 &end')}`,
  });
  expect([pages[0].spx[0], pages[0].spz[0]]).toEqual([0.6, 0.8]);
  expect(notes).toMatch(/spin_tracking/);
  expect(notes).toMatch(/follows "#"/);
});
