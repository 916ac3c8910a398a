// Serves the viewer and the named files, and nothing else, to this machine's holder of a token.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { accessSync, constants, createReadStream, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { SddsBeamError } from '../index.js';
import { attempt } from '../node/system-error.js';

/** A tunnel may have another port, and a page that rebinds its own name to 127.0.0.1 has another host. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;
const HEADERS = {
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'cross-origin-resource-policy': 'same-origin',
};

export async function serveViewer(
  paths: readonly string[],
  wantedPort: number,
): Promise<{ address: string; port: number }> {
  for (const path of paths) await sizeOf(path);
  const names = JSON.stringify(paths).replaceAll('<', '\\u003c');
  const page = readFileSync(new URL('../viewer.html', import.meta.url), 'utf8').replace(
    /(?<=id="served">)\[\]/,
    () => names,
  );
  const token = Buffer.from(randomBytes(24).toString('base64url'));

  async function answer(
    { method, url = '', headers }: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const reply = (status: number, text: string, type = 'plain'): void =>
      void response
        .writeHead(status, { ...HEADERS, 'content-type': `text/${type}; charset=utf-8` })
        .end(text);
    const [, given = '', resource] = /^\/([^/?]*)(?:\/([^?]*))?/.exec(url) ?? [];
    const offered = Buffer.from(given);
    if (!OWN_HOST.test(headers.host ?? '')) {
      return reply(403, 'This server answers only as 127.0.0.1 or localhost.');
    }
    if (offered.length !== token.length || !timingSafeEqual(offered, token)) {
      return reply(403, 'Open the whole address that sdds-beam view printed.');
    }
    if (method !== 'GET' && method !== 'HEAD') return reply(405, 'This server only gives.');
    if (resource === undefined) {
      return void response.writeHead(302, { ...HEADERS, location: `/${given}/` }).end();
    }
    if (resource === '') return reply(200, page, 'html');
    const path = /^\d+$/.test(resource) ? paths.at(Number(resource)) : undefined;
    if (path === undefined) return reply(404, 'There is no such file.');
    try {
      response.writeHead(200, {
        ...HEADERS,
        'content-type': 'application/octet-stream',
        'x-file-size': await sizeOf(path),
      });
    } catch (error) {
      return reply(404, (error as Error).message);
    }
    await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), response);
  }

  const server = createServer(
    (request, response) => void answer(request, response).catch(() => response.destroy()),
  );
  await attempt(`port ${wantedPort}`, 'listen', () =>
    once(server.listen(wantedPort, '127.0.0.1'), 'listening'),
  );
  const { port } = server.address() as AddressInfo;
  return { address: `http://127.0.0.1:${port}/${token.toString()}/`, port };
}

function sizeOf(path: string): Promise<number> {
  return attempt(path, 'read', () => {
    const stats = path === '-' ? undefined : statSync(path);
    if (!stats?.isFile()) {
      throw new SddsBeamError(
        'io',
        `${path}: this is a ${stats?.isDirectory() ? 'folder' : 'pipe'}, not a file`,
      );
    }
    accessSync(path, constants.R_OK);
    return stats.size;
  });
}
