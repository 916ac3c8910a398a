import { linkSync } from 'node:fs';
import fc from 'fast-check';
import { beamFrom, readBeam } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, LIGHT_SPEED, range, SEEDED, workspace } from '../support.js';

// The model is a list of particles, each with its own charge and bunch.
const NAMES = ['x', 'xp', 'y', 'yp', 't', 'p'];
const total = (rows) => rows.reduce((sum, { q }) => sum + q, 0);
const isTrain = (rows) => new Set(rows.map(({ bunch }) => bunch)).size > 1;
const isWeighted = (rows) => rows.some(({ q }) => Math.abs(q / rows[0].q - 1) > 1e-9);

function source(count, q, species) {
  const rows = range(count, (i) => ({
    x: 1e-3 * Math.sin(i),
    xp: 1e-4 * i,
    y: 1e-4 * i * i,
    yp: 0,
    t: 1e-12 * i * i,
    p: 0.5 + 0.01 * i,
    q,
    bunch: 0,
  }));
  const columns = Object.fromEntries(NAMES.map((name) => [name, rows.map((row) => row[name])]));
  // Even an empty page is given a charge, which must count for nothing.
  return { rows, beam: beamFrom(columns, { charge: q * (count || 1), species }) };
}

const STEPS = {
  cut: ({ rows, beam }) =>
    rows.some(({ x }) => x >= 0) && {
      rows: rows.filter(({ x }) => x >= 0),
      beam: beam.where('x >= 0'),
    },
  drift: ({ rows, beam }) => ({
    rows: rows.map((row) => ({
      ...row,
      x: row.x + 0.5 * row.xp,
      t: row.t + (0.5 * Math.hypot(1, row.xp) * Math.hypot(1, row.p)) / (row.p * LIGHT_SPEED),
    })),
    beam: beam.drift(0.5),
  }),
  merge({ rows, beam }, count, species) {
    const other = source(count, (1 + (count % 2)) * 1e-12, count > 0 ? species : 'muon');
    return { rows: [...rows, ...other.rows], beam: beam.merge(other.beam) };
  },
  train: ({ rows, beam }) =>
    !isTrain(rows) &&
    !isWeighted(rows) && {
      rows: [0, 2].flatMap((bunch) =>
        rows.map((row) => ({ ...row, bunch, t: row.t + bunch * 1e-6 })),
      ),
      beam: beam.train({ frequency: 1e6, fill: '2*2' }),
    },
  async file({ rows, beam }, count, _, work) {
    const path = work.path(
      `${work.list().length}.${count % 2 && !isWeighted(rows) ? 'sdds' : 'h5'}`,
    );
    await beam.write(path);
    return { rows, beam: readBeam(path) };
  },
};

test('random chains of stages give what a plain model gives', async () => {
  const work = workspace();
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(5)), {
    minLength: 2,
    maxLength: 7,
  });
  const property = fc.asyncProperty(
    fc.constantFrom('electron', 'proton'),
    steps,
    async (species, chain) => {
      let state = source(7, 1e-12, species);
      for (const [name, count] of chain) {
        state = (await STEPS[name](state, count, species, work)) || state;
      }
      const [{ rows }, [page]] = [state, await bunchesOf(state.beam)];
      for (const name of NAMES) {
        expectClose(
          page[name],
          rows.map((row) => row[name]),
          1e-9,
        );
      }
      expectClose(page.Charge, total(rows));
      expect(page.Species).toBe(species);
      const weights = page.weight ?? rows.map(() => 1);
      expectClose(
        Array.from(weights, (weight) => weight / weights[0]),
        rows.map(({ q }) => q / rows[0].q),
      );
      const bunchOf = (id) => Math.floor((Number(id) - 1) / (page.IDSlotsPerBunch || Infinity));
      if (isTrain(rows)) {
        expect(Array.from(page.particleID, bunchOf)).toEqual(rows.map(({ bunch }) => bunch));
      } else expect(new Set(Array.from(page.particleID, bunchOf)).size).toBe(1);
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});

test('match does not scale the rounding of a cold beam', async () => {
  const work = workspace();
  await work.beam('cold.sdds', {
    x: range(50, (i) => 1e-3 * Math.sin(i)),
    xp: range(50, (i) => 1e-3 * Math.cos(3 * i)),
    t: range(50, (i) => i * 1e-13),
  });
  work.ok('sdds-beam convert cold.sdds cold.h5 && sdds-beam match cold.h5 --chirp 1e9 -o out.sdds');
  expectClose((await work.page('out.sdds')).columns.x, (await work.page('cold.sdds')).columns.x);
  work.refused('sdds-beam match cold.h5 --sigma-dp 1e-3 -o wide.sdds', /spread/);
});

test.each([
  ['a title with numbers', 'Ramp 2 of 3\n2024\nt [ps],I\n0,0\n4,1\n'],
  ["pandas' index", ',t_ps,I\n0,0,0\n1,4,1\n'],
  ["R's labels", '"t (ps)" "I"\n"1" 0 0\n"2" 4 1\n'],
  ['a row of units, and decimal commas', 't;I\nps;A\n0,0;0\n4,0;1,5\n'],
  ['a comment, and no header', '# t in ps\n0 0\n4 1\n'],
])('a profile may have %s', async (_, text) => {
  const work = workspace();
  await work.beam('b.sdds', { t: [1, 2] });
  const [{ t }] = await bunchesOf(
    readBeam(work.path('b.sdds')).profile(work.write('ramp.csv', text)),
  );
  expectClose(t, [2e-12, 2e-12 * Math.sqrt(3)]);
});

test('an input gives way only to its own kind, and hard links are named', async () => {
  const work = workspace();
  linkSync(await work.beam('b.sdds', { x: [1, 2] }), work.path('link.sdds'));
  work.refused('sdds-beam convert b.sdds ./b.sdds --columns x', /b\.sdds/, 2);
  work.refused('sdds-beam edit b.sdds -o b.sdds --to astra --drift 1', /b\.sdds/, 2);
  expect(work.ok('sdds-beam edit b.sdds -o b.sdds --drift 1').stderr).toMatch(/hard link/);
});
