// Times the viewer in Chromium, from a person's action to the picture on the screen.
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram, here } from './measure.js';

export const browserPath = ['chromium', 'chromium-browser', 'google-chrome']
  .map(findProgram)
  .find(Boolean);

/** In a new browser: the seconds to the first picture of a file, and to those of a first selection in it. */
export async function timeViewer(path) {
  const browser = await chromium.launch({ executablePath: browserPath });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.goto(pathToFileURL(here('../dist/viewer.html')).href);
    const seconds = async (event, act) => {
      await page.evaluate(`void (window.timed = new Promise((resolve) => addEventListener('${event}', ({ timeStamp }) => {
        const finish = () => requestAnimationFrame(() => resolve(performance.now() - timeStamp));
        new MutationObserver(finish).observe(document.querySelector('#statistics'), { childList: true });
      }, { capture: true, once: true })))`);
      await act();
      return (await page.evaluate('timed')) / 1000;
    };
    const picture = await seconds('change', () => page.setInputFiles('#chooser', path));
    const { x, y, width, height } = await page.locator('canvas').nth(2).boundingBox();
    await page.mouse.move(x + 0.3 * width, y + 0.3 * height);
    await page.mouse.down();
    await page.mouse.move(x + 0.7 * width, y + 0.7 * height);
    return { picture, selection: await seconds('pointerup', () => page.mouse.up()) };
  } finally {
    await browser.close();
  }
}
