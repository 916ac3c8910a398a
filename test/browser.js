import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { findTool } from './support.js';

export const browserPath = findTool(['chromium', 'chromium-browser', 'google-chrome']);

/** Opens a page, and records its errors and every request that is not for the page or its data. */
export async function visit(url) {
  const browser = await chromium.launch({ executablePath: browserPath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) =>
      request.url().startsWith(url) ||
      /^(data|blob):/.test(request.url()) ||
      problems.push(request.url()),
  );
  await page.goto(url);
  return { page, problems };
}
