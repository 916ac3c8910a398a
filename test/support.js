import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSdds, writeSdds } from 'sdds-beam/sdds';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(ROOT, 'dist/bin/sdds-beam.js');
export const LIGHT_SPEED = 299792458;
export const SEEDED = { seed: 20260101 };

/** A folder that goes when the test ends. Its shell has `sdds-beam` on the PATH. */
export function workspace() {
  const home = mkdtempSync(join(tmpdir(), 'sdds-beam-test-'));
  const folder = mkdtempSync(join(home, 'work-'));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  writeFileSync(join(home, 'sdds-beam'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, {
    mode: 0o755,
  });
  const env = {
    ...process.env,
    PATH: home + delimiter + process.env.PATH,
    PYTHONPATH: join(ROOT, 'python'),
  };
  const path = (name) => join(folder, name);
  const shell = (line) =>
    spawnSync('bash', ['-o', 'pipefail', '-c', line], {
      cwd: folder,
      env,
      encoding: 'utf8',
      timeout: 50_000,
    });
  return {
    folder,
    path,
    shell,
    /** Runs a line that must succeed. */
    ok(line) {
      const result = shell(line);
      expect(result.status, `${line}\n${result.stderr}`).toBe(0);
      return result;
    },
    /** Runs a line that must fail with one message, and leave the folder as it was. */
    refused(line, message, status = 1) {
      const before = readdirSync(folder);
      const { status: actual, stderr } = shell(line);
      expect(stderr).toMatch(message);
      expect(stderr).not.toMatch(/\n\s+at /);
      expect([actual, readdirSync(folder)]).toEqual([status, before]);
    },
    write(name, content) {
      writeFileSync(path(name), content);
      return path(name);
    },
    text: (name) => readFileSync(path(name), 'utf8'),
    list: () => readdirSync(folder).sort(),
    page: async (name, index = 0) => (await readSdds(path(name))).pages[index],
    /** Each page gives some columns and parameters. Coordinates are otherwise 0, and p is 100. */
    async beam(name, ...pages) {
      await writeSdds(path(name), beamFile(pages));
      return path(name);
    },
  };
}

const UNITS = { x: 'm', y: 'm', t: 's', p: 'm$be$nc' };

function beamFile(given) {
  const pages = given.map(({ parameters = {}, ...columns }) => {
    const rows = Object.values(columns)[0].length;
    const fill = (value) => Array(rows).fill(value);
    return {
      parameters,
      columns: {
        x: fill(0),
        xp: fill(0),
        y: fill(0),
        yp: fill(0),
        t: fill(0),
        p: fill(100),
        ...columns,
      },
    };
  });
  return {
    parameters: Object.entries(pages[0].parameters).map(([name, value]) => ({
      name,
      type: typeof value === 'string' ? 'string' : 'double',
    })),
    columns: Object.keys(pages[0].columns).map((name) => ({
      name,
      type: name === 'particleID' ? 'ulong64' : 'double',
      units: UNITS[name],
    })),
    pages,
  };
}

/** Within `tolerance` of the largest expected size. */
export function expectClose(actual, expected, tolerance = 1e-12) {
  const [got, wanted] = [actual, expected].map((values) =>
    Array.from(typeof values === 'number' ? [values] : values, Number),
  );
  expect(got.length).toBe(wanted.length);
  const scale = wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const worst = got.reduce((most, value, i) => Math.max(most, Math.abs(value - wanted[i])), 0);
  expect(worst / scale, `${got.slice(0, 8)} against ${wanted.slice(0, 8)}`).toBeLessThanOrEqual(
    tolerance,
  );
}

export function range(count, valueOf = (i) => i) {
  return Array.from({ length: count }, (_, i) => valueOf(i));
}

/** The parameters and whole columns of each bunch. */
export async function bunchesOf(stream) {
  return (await stream.collect()).map(({ parameters, columns }) => ({ ...parameters, ...columns }));
}

/** Tests that need a missing program are skipped, but fail where REQUIRE_TOOLS is set. */
export function findTool(names, works = () => true) {
  const paths = names.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const found = paths.find((path) => existsSync(path) && works(path));
  if (!found && process.env.REQUIRE_TOOLS) throw new Error(`${names[0]} is needed`);
  return found;
}
