import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { build } from 'rolldown';
import { expect, onTestFinished, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { range, ROOT, workspace } from '../support.js';

test.skipIf(!browserPath)(
  'a browser reads a File, a Blob, a Response and gzip, and writes text',
  async () => {
    const work = workspace();
    const plain = readFileSync(await work.beam('in.sdds', { x: range(20_000) }));
    const { output } = await build({
      input: `${ROOT}/dist/sdds/index.js`,
      platform: 'browser',
      write: false,
      output: { codeSplitting: false },
    });
    const files = {
      '/': ['text/html', '<link rel="icon" href="data:,"><input type="file">'],
      '/sdds.js': ['text/javascript', output[0].code],
      '/plain': ['application/octet-stream', plain],
      '/packed': ['application/gzip', gzipSync(plain)],
    };
    const server = createServer(({ url }, response) =>
      response
        .writeHead(files[url] ? 200 : 404, { 'content-type': files[url]?.[0] ?? 'text/plain' })
        .end(files[url]?.[1]),
    );
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const { page } = await visit(`http://127.0.0.1:${server.address().port}/`);
    await page.setInputFiles('input', work.path('in.sdds'));
    const results = await page.evaluate(`(async () => {
    const { encodeSdds, readSdds } = await import('/sdds.js');
    const [file] = document.querySelector('input').files;
    const packed = await (await fetch('/packed')).blob();
    const text = await encodeSdds(await readSdds(file), { mode: 'ascii' });
    const inputs = [file, new Blob([text]), await fetch('/plain'), await fetch('/packed'), packed, packed.slice(0, 900), await fetch('/absent')];
    const sum = ({ pages }) => pages[0].columns.x.reduce((total, x) => total + x);
    return Promise.all(inputs.map((input) => readSdds(input).then(sum, ({ message }) => message)));
  })()`);
    expect(results).toEqual([
      ...range(5, () => 199_990_000),
      expect.stringMatching(/cut off/),
      expect.stringMatching(/status is 404/),
    ]);
  },
);
