import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { build } from 'rolldown';
import { readBeam, statistics } from 'sdds-beam';
import { expect, onTestFinished, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { WRITTEN_FORMATS } from '../formats/written.js';
import { expectClose, ROOT, workspace } from '../support.js';

test.skipIf(!browserPath)(
  'a browser reads a File, a URL and bytes of every format, and gives bytes back',
  async () => {
    const work = workspace();
    const beam = readBeam(`${ROOT}/examples/linac.sdds.xz`).resample({ count: 200 });
    const formats = WRITTEN_FORMATS.filter(({ reading }) => reading);
    for (const { name, writing } of formats) await beam.write(work.path(name), writing);

    const { output } = await build({
      input: `${ROOT}/dist/index.js`,
      platform: 'browser',
      write: false,
      output: { codeSplitting: false },
      onLog: (_, { code, message }) => expect(code, message).not.toBe('UNRESOLVED_IMPORT'),
    });
    const pages = {
      '/': ['text/html', '<link rel="icon" href="data:,"><input type="file" multiple>'],
      '/library.js': ['text/javascript', output[0].code],
    };
    const server = createServer(({ url }, response) =>
      response
        .writeHead(200, { 'content-type': pages[url]?.[0] ?? 'application/octet-stream' })
        .end(pages[url]?.[1] ?? readFileSync(work.path(url))),
    );
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());

    const { page } = await visit(`http://127.0.0.1:${server.address().port}/`);
    await page.setInputFiles(
      'input',
      formats.map(({ name }) => work.path(name)),
    );
    const [sizes, written, png] = await page.evaluate(`(async () => {
    const { MemoryFile, readBeam } = await import('/library.js');
    const [sizes, files] = [[], document.querySelector('input').files];
    for (const [i, { name, reading }] of ${JSON.stringify(formats)}.entries()) {
      for (const input of [files[i], new URL(name, location), await files[i].arrayBuffer()]) {
        sizes.push((await readBeam(input, reading).statistics())[0].Sx);
      }
    }
    const [out, picture] = [new MemoryFile('out.h5.gz'), new MemoryFile('out.png')];
    await readBeam(files[0]).where('x > 0').write(out);
    await readBeam(out).plot(picture);
    return [sizes, [...out.bytes], [...picture.bytes.subarray(1, 4)]];
  })()`);

    const [{ Sx }] = await beam.statistics();
    expectClose(sizes, Array(3 * formats.length).fill(Sx), 1e-6);
    const { rows } = await statistics(Uint8Array.from(written));
    expectClose(rows[0].Cx, (await beam.where('x > 0').statistics())[0].Cx);
    expect(String.fromCharCode(...png)).toBe('PNG');
  },
);
