import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { CLI, workspace } from '../support.js';

async function served(work, words, env = {}) {
  const child = spawn(process.execPath, [CLI, 'view', ...words], { cwd: work.folder, env });
  onTestFinished(() => void child.kill());
  const [said, address] = [
    text(child.stderr),
    String((await once(child.stdout, 'data'))[0]).trim(),
  ];
  const { port, pathname } = new URL(address);
  const ask = async (path, more = {}) => {
    const [response] = await once(
      request({ host: '127.0.0.1', port, path, ...more }).end(),
      'response',
    );
    return [response.statusCode, await text(response)];
  };
  return { child, said, address, port, home: pathname, ask };
}

test('it gives only the page and the named files, to the holder of the token', async () => {
  const work = workspace();
  work.write('named', 'particles');
  work.write('secret', 'hidden');
  const { address, home, ask } = await served(work, ['named']);
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
  expect(await ask(`${home}0`, { headers: { host: 'localhost:9' } })).toEqual([200, 'particles']);
  const statuses = (paths, more) =>
    Promise.all(paths.map(async (path) => (await ask(path, more))[0]));
  expect(await statuses(['/', '/0', '/named', `/${'a'.repeat(32)}/0`, `/x${home}`])).toEqual(
    Array(5).fill(403),
  );
  const others = [
    '1',
    '-1',
    'secret',
    '../secret',
    '0/../secret',
    '%2e%2e/secret',
    work.path('secret'),
    'length',
  ];
  expect(await statuses(others.map((path) => home + path))).toEqual(others.map(() => 404));
  expect(
    await statuses([home, `${home}0`], { headers: { host: '127.0.0.1.example.invalid' } }),
  ).toEqual([403, 403]);
  expect(await statuses([`${home}0`], { method: 'PUT' })).toEqual([405]);
  work.ok('rm named');
  expect(await ask(`${home}0`)).toEqual([404, expect.stringMatching(/^named: cannot read/)]);
});

test.skipIf(!existsSync('/proc/net/tcp'))(
  'it listens on loopback, names the tunnel, and stops on Ctrl-C',
  async () => {
    const { child, said, port, ask, home } = await served(workspace(), [], {
      SSH_CONNECTION: 'yes',
      USER: 'me',
    });
    const hex = Number(port).toString(16).toUpperCase().padStart(4, '0');
    expect(readFileSync('/proc/net/tcp', 'utf8')).toContain(`0100007F:${hex} 00000000:0000 0A`);
    workspace().refused(
      `sdds-beam view --port ${port}`,
      /port \d+: cannot listen: address already in use/,
    );
    expect((await ask(home))[0]).toBe(200);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(await said).toContain(`ssh -N -L ${port}:127.0.0.1:${port} me@`);
  },
);

test.skipIf(process.platform !== 'linux')(
  'the token reaches the browser in a private file',
  async () => {
    const work = workspace();
    chmodSync(work.write('xdg-open', '#!/bin/sh\necho "$1" > opened'), 0o755);
    const { child, address } = await served(work, [], { DISPLAY: ':9', PATH: work.folder });
    await expect.poll(() => work.text('opened'), { timeout: 20_000 }).toMatch(/html\n$/);
    const path = work.text('opened').trim();
    expect([statSync(path).mode & 0o77, readFileSync(path, 'utf8')]).toEqual([
      0,
      expect.stringContaining(address),
    ]);
    child.kill('SIGINT');
    await once(child, 'exit');
    expect(existsSync(path)).toBe(false);
  },
);

test.each([
  ['absent', /absent: cannot read/],
  ['.', /this is a folder/],
  ['-', /this is a pipe/],
])('%s is refused at once', (name, message) =>
  workspace().refused(`sdds-beam view ${name}`, message),
);

test.skipIf(!browserPath)('the page shows the served files, whose names stay text', async () => {
  const work = workspace();
  work.ok("mkdir '<' ");
  const names = ["</script><img src=x> $& '.sdds", 'b.sdds'];
  await work.beam(names[0], { x: [1, 2, 3] });
  await work.beam(names[1], { x: [1, 2] });
  const { page, problems } = await visit((await served(work, names)).address);
  const counts = () => page.locator('tr', { hasText: 'Particles' }).locator('td').allTextContents();
  await expect.poll(counts, { timeout: 20_000 }).toEqual(['3', '2']);
  expect([await page.locator('#first option').allTextContents(), problems]).toEqual([names, []]);
});
