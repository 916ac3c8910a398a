import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { generateBeam, plot, report } from 'sdds-beam';
import { expect, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { range, workspace } from '../support.js';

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
    range(4, (row) => range(4, (column) => Math.sign(data[4 * row + column])).join('')),
  ).toEqual(['0111', '1100', '1000', '1000']);
});

test('a PNG shows the density', async () => {
  const work = workspace();
  await plot(await work.beam('in', lopsided(1000)), work.path('out.png'), { x: 't' });
  const { data, width } = decode(readFileSync(work.path('out.png')));
  const isColoured = (x, y) => data[4 * (y * width + x) + 1] < 240;
  const column = range(300, (i) => isColoured(3 * 88 + 8, 3 * 130 + 3 * i));
  expect([column.slice(0, 150).some(Boolean), column.slice(250).every(Boolean)]).toEqual([
    false,
    true,
  ]);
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
  expect(await sizeOf(500_000)).toBeLessThan(2 * (await sizeOf(1000)));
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
