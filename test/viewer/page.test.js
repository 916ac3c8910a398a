import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { range, ROOT, workspace } from '../support.js';

const LINAC = `${ROOT}/examples/linac.sdds.xz`;

async function viewer(work = workspace()) {
  const { page, problems } = await visit(pathToFileURL(`${ROOT}/dist/viewer.html`).href);
  const after = async (action) => {
    await action;
    await page.waitForSelector('body[aria-busy=false]');
  };
  return {
    work,
    page,
    problems,
    after,
    drop: (...names) =>
      after(
        page.evaluate(
          (files) => {
            const { DataTransfer, DragEvent, File, document } = globalThis;
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of files) {
              dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            }
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer }));
          },
          names.map((name) => [name, new Uint8Array(readFileSync(work.path(name)))]),
        ),
      ),
    /** In shares of the view, from its upper left corner. */
    async drag(view, [left, top], [right, bottom]) {
      const { x, y, width, height } = await page.locator('canvas').nth(view).boundingBox();
      await page.mouse.move(x + left * width, y + top * height);
      await page.mouse.down();
      await page.mouse.move(x + right * width, y + bottom * height, { steps: 4 });
      await after(page.mouse.up());
    },
    type: async (selector, text) =>
      after(page.fill(selector, text).then(() => page.press(selector, 'Enter'))),
    row: async (name) =>
      (await page.locator('tr', { hasText: name }).first().locator('td').allTextContents()).map(
        Number,
      ),
    error: async () => (await page.locator('#error:visible p').allTextContents()).join(),
    async saved(button = '#saving .main') {
      const [download] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
      return readFileSync(await download.path());
    },
    /** What the command line on the page writes. */
    async commanded() {
      work.ok(await page.textContent('#command'));
      return readFileSync(work.path(await page.inputValue('#name')));
    },
  };
}

describe.skipIf(!browserPath)('the viewer', () => {
  test('a box selects what lies in it, and saves what edit --where gives', async () => {
    const { work, page, problems, drop, drag, row, saved, commanded } = await viewer();
    // A grid of 100 by 50 in x and x', which the view holds with a margin of 4% on each side.
    const name = "-it's a <b>.sdds";
    await work.beam(name, {
      x: range(5000, (i) => (i % 100) * 1e-5),
      xp: range(5000, (i) => Math.floor(i / 100) * 1e-5),
      t: range(5000, (i) => i * i * 1e-19),
      parameters: { Charge: 1e-10 },
    });
    await drop(name);
    const [across, down] = [
      (column) => (column / 99 + 0.04) / 1.08,
      (line) => 1 - (line / 49 + 0.04) / 1.08,
    ];
    await drag(0, [across(9.5), down(44.5)], [across(29.5), down(34.5)]);
    expect([await row('Particles'), await row('Q (pC)'), await row('Cx')]).toEqual([
      [5000, 200],
      [100, 4],
      [495, 195],
    ]);
    expect((await saved()).equals(await commanded())).toBe(true);
    await page.keyboard.down('Shift');
    await drag(3, [0.01, 0.5], [((4000 / 4999) ** 2 + 0.04) / 1.08, 0.5]);
    await page.keyboard.up('Shift');
    expect(await row('Particles')).toEqual([5000, 100]);
    for (const format of ['openpmd', 'astra', 'svg']) {
      await page.selectOption('#format', format);
      expect((await saved()).equals(await commanded()), format).toBe(true);
    }
    await page.selectOption('#format', 'png');
    expect((await saved()).toString('latin1', 1, 4)).toBe('PNG');
    expect(problems).toEqual([]);
  });

  test('it works by keyboard, and fits 1280 by 720', async () => {
    const { page, problems, after, type, row } = await viewer();
    await after(page.press('#example', 'Enter'));
    await page.focus('.frame >> nth=2');
    for (const key of ['+', '+', 'ArrowUp', 'Enter']) await after(page.keyboard.press(key));
    const where = await page.inputValue('#where');
    const { stdout } = workspace().ok(`sdds-beam stats ${LINAC} --where '${where}' --json`);
    expect(await row('Particles')).toEqual([10_000, JSON.parse(stdout)[0].Particles]);
    await after(page.keyboard.press('Escape'));
    expect(await row('Particles')).toEqual([10_000]);
    await type('.bar input >> nth=0', 'delta');
    await after(page.selectOption('.bar select', { index: 1 }));
    expect(await page.locator('.frame .title').allTextContents()).toEqual(
      expect.arrayContaining(['δ', 'slice εn (µm)']),
    );
    expect(await page.evaluate('[document.body.scrollWidth, document.body.scrollHeight]')).toEqual([
      1280, 720,
    ]);
    expect(problems).toEqual([]);
  });

  test('sliders choose a page and a bunch, under a second beam', async () => {
    const { work, page, after, drop, row, saved, commanded } = await viewer();
    const bunches = {
      x: range(30),
      particleID: range(30, (i) => i + 1),
      parameters: { IDSlotsPerBunch: 10 },
    };
    await work.beam('pages', { ...bunches, x: [], particleID: [] }, bunches);
    work.ok(`sdds-beam convert ${LINAC} other.h5`);
    await drop('pages', 'other.h5');
    await expect.poll(() => row('Particles'), { timeout: 20_000 }).toEqual([0, 10_000]);
    await after(page.fill('#pages input', '2'));
    await after(page.fill('#bunches input', '3'));
    expect([await row('Particles'), (await row('Cx'))[0]]).toEqual([[10, 10_000], 24.5]);
    expect((await saved()).equals(await commanded())).toBe(true);
  });

  test("a bad file gets the command's message, and the page goes on", async () => {
    const { work, after, page, drop, type, row, error } = await viewer();
    work.ok(
      `cp ${ROOT}/examples/lattice.twi . && sdds-beam convert ${LINAC} in.h5 && sdds-beam convert in.h5 in.sdds`,
    );
    work.ok('head -c 99999 in.h5 > cut.h5; head -c 99999 in.sdds > cut.sdds; : > empty');
    work.ok(
      '(head -c 2000 in.sdds | sed "/^&data/q"; printf "\\377\\377\\377\\177"; head -c 99M /dev/zero) | xz -0 > bomb.xz',
    );
    await after(page.click('#example'));
    for (const name of ['cut.h5', 'cut.sdds', 'empty', 'lattice.twi', 'bomb.xz']) {
      await drop(name);
      expect(`sdds-beam: ${await error()}\n`).toBe(
        work.shell(`sdds-beam edit ${name} -o out -q`).stderr,
      );
    }
    await type('#where', 'x > nonsense');
    expect(await error()).toMatch(/unknown name nonsense/);
    await type('#where', 'particleID <= 7');
    expect([await error(), await row('Particles')]).toEqual(['', [10_000, 7]]);
  });

  test('it asks for the flags that a file or a format needs', async () => {
    const { work, page, drop, type, row, error, saved, commanded } = await viewer();
    work.write('bare.txt', '1 0 0 0 0 9\n3 0 0 0 1e-12 9\n');
    await drop('bare.txt');
    expect(await error()).toMatch(/--names/);
    await type('#error [name=names]', 'x[mm],xp,y,yp,t,p');
    expect(await row('Cx (mm)')).toEqual([2]);
    await page.selectOption('#format', 'tracewin');
    await page.click('#saving .main');
    await page.fill('#error [name=frequency]', '352MHz');
    expect((await saved('#error form button')).equals(await commanded())).toBe(true);
    expect(await page.textContent('#notes')).toMatch(/bare-cut.dst/);
  });
});
