import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { generateBeam, plot, report } from 'sdds-beam';
import { expect, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { expectClose, range, workspace } from '../support.js';

const HOSTILE = '<img src=x onerror="document.title=1">&\'';
const lopsided = (count) => ({
  t: range(count, (i) => 1e-6 + 1e-12 * (i / count) ** 3),
  p: range(count, (i) => 100 + i / count),
});

test('a plot has scaled axes, marks the head, and puts the particles where they are', async () => {
  const work = workspace();
  await plot(await work.beam(HOSTILE, lopsided(1000)), work.path('out.svg'), { x: 't', bins: 4 });
  const svg = work.text('out.svg');
  for (const text of ['t − ⟨t⟩ (fs)', 'p (MeV/c)', '← head', '&lt;img']) {
    expect(svg).toContain(text);
  }
  expect(svg).not.toContain('<img');
  const { data } = decode(Buffer.from(/base64,([^"]+)/.exec(svg)[1], 'base64'));
  // Rows from the top: late particles have the highest p.
  expect(
    range(4, (row) =>
      range(4, (column) => Number(data[3 * (4 * row + column) + 2] < 255)).join(''),
    ),
  ).toEqual(['0111', '1100', '1000', '1000']);
});

test('a PNG shows the density', async () => {
  const work = workspace();
  await plot(await work.beam('in', lopsided(1000)), work.path('out.png'), { x: 't' });
  const { data } = decode(readFileSync(work.path('out.png')));
  const pixels = (...colour) =>
    data.filter((_, at) => at % 4 === 0 && colour.every((part, i) => data[at + i] === part)).length;
  // The peak has the last colour of viridis, and a bin is 320/50 units wide at three pixels each.
  expect(pixels(253, 231, 37)).toBeGreaterThan(18 * 18);
  expect(pixels(255, 255, 255)).toBeGreaterThan(0.8 * (data.length / 4));
});

test('a picture does not grow with the particles', async () => {
  const work = workspace();
  const sizeOf = async (n_particles_per_bunch) => {
    await generateBeam({ p_central: 9, emit_x: 1e-9, n_particles_per_bunch }).write(
      work.path('in.sdds'),
    );
    await plot(work.path('in.sdds'), work.path('out.svg'));
    return statSync(work.path('out.svg')).size;
  };
  expect(await sizeOf(500_000)).toBeLessThan(1.5 * (await sizeOf(10_000)));
});

test.skipIf(!browserPath)(
  'the report works offline, keeps text as text, and its chooser chooses',
  async () => {
    const work = workspace();
    const page = (count) => ({
      ...lopsided(count),
      parameters: { Charge: 1e-9, note: `</script>${HOSTILE}` },
    });
    const inputs = [
      await work.beam(HOSTILE, page(500), page(0)),
      await work.beam('single', page(1)),
      work.path('absent'),
    ];
    expect((await report(inputs, work.path('out.html'))).failures).toEqual([
      expect.stringMatching(/absent: cannot read/),
    ]);
    const { page: tab, problems } = await visit(pathToFileURL(work.path('out.html')).href);
    const shown = tab.locator('section:visible');
    expect([
      await shown.locator('svg').count(),
      await tab.locator('body > .charts svg').count(),
      await tab.locator('img').count(),
    ]).toEqual([7, 6, 0]);
    expect(await shown.innerText()).toContain(`</script>${HOSTILE}`);
    await tab.selectOption('select', { index: 1 });
    expect(await shown.innerText()).toMatch(/page 2[^]*has no particles/);
    await tab.selectOption('select', { index: 2 });
    expect(await shown.locator('h2').innerText()).toMatch(/single, page 1$/);
    expect(problems).toEqual([]);
  },
);

const gaussian = (count) =>
  generateBeam({
    p_central: 200,
    charge: 1e-10,
    n_particles_per_bunch: count,
    emit_nx: 1e-6,
    emit_ny: 1e-6,
    sigma_s: 3e-4,
    sigma_dp: 1e-3,
    distribution_cutoff: [4, 4, 4],
  });

test('an outlier is left out and counted, and projections are in A and pC/MeV', async () => {
  const work = workspace();
  await gaussian(20_000).set('p = particleID == 1 ? 10*p : p').write(work.path('in'));
  expect(work.ok('sdds-beam plot in --x t --y energy --bins 30 -o out.svg').stderr).toMatch(
    /1 of 20000 particles lie outside/,
  );
  const top = (unit) =>
    Number(
      new RegExp(`>([\\d.]+)</text>(?:(?!<text).)*<text[^>]*>${unit}<`).exec(
        work.text('out.svg'),
      )[1],
    );
  // The peaks of Gaussians of 100 pC over 1 ps and over 0.102 MeV, and 5% of room.
  expectClose(top('A'), 42, 0.08);
  expectClose(top('pC/MeV'), 410, 0.08);
  expect(work.ok('sdds-beam plot in --x t --y energy --y-range full -o out.svg').stderr).toBe('');
});

test.skipIf(!browserPath)('no label leaves its picture', async () => {
  const work = workspace();
  const long = `${'WM_very_long_name'.repeat(12)}.sdds`;
  await gaussian(3000).write(work.path(long));
  await gaussian(3).set('x = 1e5 + 1e-3*x; t = 1e-9*t').write(work.path('three'));
  const lines = [
    long,
    'three --log',
    'three --x t',
    `${long} three --x z`,
    `${long} --slices 9`,
    `${long} three --slices 9 --y Bmagx,s55`,
    `${long} three --spectrum`,
    `${long} --x '${'x + '.repeat(40)}y' --y '1e30*${'y*'.repeat(9)}p' --title ${'W'.repeat(400)}`,
  ];
  const svgs = lines.map((line) => work.ok(`sdds-beam plot ${line} -o -`).stdout);
  const { page } = await visit(
    pathToFileURL(work.write('all.html', `<meta charset="utf-8">${svgs.join('')}`)).href,
  );
  const { texts, outside } = await page.evaluate(`(() => {
    const texts = [...document.querySelectorAll('text')].filter((text) => text.textContent);
    const leaves = (text) => {
      const [own, frame] = [text, text.closest('svg')].map((node) => node.getBoundingClientRect());
      return own.left < frame.left || own.right > frame.right || own.top < frame.top || own.bottom > frame.bottom;
    };
    return { texts: texts.length, outside: texts.filter(leaves).map((text) => text.textContent) };
  })()`);
  expect(texts).toBeGreaterThan(150);
  expect(outside).toEqual([]);
});

test.skipIf(!browserPath)(
  'the report shows a train as its bunches, and the phase space of one',
  async () => {
    const work = workspace();
    await gaussian(500).train({ frequency: 1e9, fill: '4*2' }).write(work.path('train'));
    await report(work.path('train'), work.path('out.html'));
    const { page, problems } = await visit(pathToFileURL(work.path('out.html')).href);
    expect([
      await page.locator('.bunches tr').count(),
      await page.locator('svg').count(),
      problems,
    ]).toEqual([5, 10, []]);
    expect(await page.locator('section').innerText()).toMatch(
      /A train of 4 bunches, 400 pC[^]*Bunch 0[^]*rms duration\s+[\d.]+ [pf]s/,
    );
  },
);
