// sdds-beam view: serves the viewer and some files until Ctrl-C.
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { checkOptions, shellWord } from '../../api/front-end.js';
import { releaseTempPath, reserveTempPath } from '../../node/temp-files.js';
import type { Command } from '../command.js';
import { serveViewer } from '../viewer-server.js';

const VIEW_OPTIONS = {
  port: { type: 'integer', max: 65535, help: 'The port on 127.0.0.1; by default a free one' },
  noOpen: { type: 'flag', help: 'Only print the address' },
} as const;

export const command: Command = {
  usage: '[IN...] [options]',
  files: [0, Infinity],
  options: { Serving: VIEW_OPTIONS },
  examples: [
    ['sdds-beam view linac.sdds.xz', 'Opens a browser, and runs until Ctrl-C'],
    [
      'sdds-beam view before.sdds after.h5 --port 8765 --no-open',
      'One beam over another, for an SSH tunnel',
    ],
  ],

  async run(args, terminal) {
    const options = args.of(VIEW_OPTIONS);
    checkOptions(options, VIEW_OPTIONS);
    const { address, port } = await serveViewer(args.files, options.port ?? 0);
    await terminal.print([address]);
    const { SSH_CONNECTION, DISPLAY, WAYLAND_DISPLAY, USER } = process.env;
    if (SSH_CONNECTION) {
      const login = shellWord(`${USER ? `${USER}@` : ''}${hostname()}`);
      terminal.tell([
        'Run this on your own machine, and open the address there:',
        `  ssh -N -L ${port}:127.0.0.1:${port} ${login}`,
      ]);
    } else if (!options.noOpen && (process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY)) {
      openBrowser(address);
    }
    terminal.tell(['Ctrl-C stops it.']);
  },
};

/** Other users can read a command line, so the browser gets the token from a file that only its owner can read. */
function openBrowser(address: string): void {
  const path = reserveTempPath(undefined, '.html');
  try {
    writeFileSync(path, `<meta http-equiv="refresh" content="0; url=${address}">`, {
      flag: 'wx',
      mode: 0o600,
    });
  } catch {
    return releaseTempPath(path);
  }
  const opener =
    process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  // Without a browser, the printed address serves.
  spawn(opener, [path], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
