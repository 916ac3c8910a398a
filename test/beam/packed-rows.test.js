// Little-endian rows take the shortcut, and the same table in column-major order does not.
import { readFileSync, truncateSync } from 'node:fs';
import { ElegantRandom } from 'sdds-beam';
import { writeSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { range, workspace } from '../support.js';

const COORDINATES = ['x', 'xp', 'y', 'yp', 't', 'p'];
const CUT = '--p-lower 99.8 --p-upper 100.3 --center-transversely --center-arrival-time';

function pageOf(rows, random) {
  const columns = Object.fromEntries(
    ['extra', ...COORDINATES].map((name) => [name, range(rows, () => random.next() - 0.5)]),
  );
  columns.p = columns.p.map((offset) => 100 + offset);
  columns.particleID = range(rows, (i) => 7 * i + 1);
  return columns;
}

async function writeBoth(work, pages, idType = 'ulong64', names = [...COORDINATES, 'particleID']) {
  const types = { particleID: idType, extra: 'float' };
  const file = {
    columns: names.map((name) => ({ name, type: types[name] ?? 'double' })),
    pages: pages.map((columns) => ({ columns })),
  };
  await writeSdds(work.path('column.sdds'), file, { majorOrder: 'column' });
  await writeSdds(work.path('row.sdds'), file);
}

/** Both go by one name, since the output's header holds that of the input. */
function outcomes(work, flags) {
  return ['row', 'column'].map((order) => {
    const { status, stdout, stderr } = work.shell(
      `rm -f out.sdds; cp ${order}.sdds in.sdds; sdds-beam prepare in.sdds -o out.sdds ${flags}`,
    );
    const bytes = status === 0 ? readFileSync(work.path('out.sdds'), 'base64') : undefined;
    return { status, stdout, stderr, bytes };
  });
}

test.each([
  ['ulong64', [...COORDINATES, 'particleID'], CUT],
  ['ulong64', [...COORDINATES, 'particleID'], ''],
  ['long64', ['particleID', 'extra', ...COORDINATES], `${CUT} --hist h.sdds`],
  ['long', [...COORDINATES, 'extra', 'particleID'], `${CUT} --reverse-t-sign`],
  [
    'ulong',
    ['extra', ...COORDINATES, 'particleID'],
    '--track-pages-separately --bunch-frequency 1e9',
  ],
  ['ulong64', [...COORDINATES, 'particleID'], `${CUT} --n-duplicates 2`],
  ['ulong64', ['xp', 'x', 'y', 'yp', 't', 'p', 'particleID'], CUT],
])('%s IDs in %j give the same bytes with "%s"', async (idType, names, flags) => {
  const [work, random] = [workspace(), new ElegantRandom(5)];
  const pages = [20_001, 0, 3].map((rows) => pageOf(rows, random));
  const largest = {
    ulong64: 2n ** 64n - 1n,
    long64: 2n ** 63n - 1n,
    ulong: 2 ** 32 - 1,
    long: 2 ** 31 - 1,
  };
  pages[0].particleID[9] = largest[idType];
  pages[0].p[9] = 100;
  pages[0].x[9] = -0;
  await writeBoth(work, pages, idType, names);
  const [row, column] = outcomes(work, flags);
  expect(row.status, row.stderr).toBe(0);
  expect(row).toEqual(column);
});

test.each([
  ['yp', NaN, 'ulong64', /row 9001, column yp: the value is NaN/],
  ['p', Infinity, 'ulong64', /row 9001, column p: the value is Infinity/],
  ['p', 0, 'ulong64', /row 9001: p is 0/],
  ['particleID', -3, 'long', /row 9001: the particle ID -3 /],
  ['particleID', -3, 'long64', /row 9001: the particle ID -3 /],
])(
  '%s = %s is refused, also in a row that the cut removes',
  async (name, value, idType, message) => {
    const work = workspace();
    const page = pageOf(10_000, new ElegantRandom(5));
    page.p[9000] = 50;
    page[name][9000] = value;
    await writeBoth(work, [page], idType);
    const [row, column] = outcomes(work, CUT);
    expect(row.stderr).toMatch(message);
    expect(row).toEqual(column);
  },
);

test('a cut that keeps nothing states the range of p', async () => {
  const work = workspace();
  const page = pageOf(10_000, new ElegantRandom(5));
  [page.p[1], page.p[9999]] = [102, 98];
  await writeBoth(work, [page]);
  work.refused(
    'sdds-beam prepare row.sdds -o out.sdds --p-lower 1 --p-upper 2',
    /p runs from 98 to 102/,
  );
});

test('rows that are cut off are refused, from a file and from a pipe', async () => {
  const work = workspace();
  await writeBoth(work, [pageOf(10_000, new ElegantRandom(5))]);
  truncateSync(work.path('row.sdds'), readFileSync(work.path('row.sdds')).length - 57);
  work.refused('sdds-beam prepare row.sdds -o out.sdds', /9,?998 rows are whole/);
  work.refused('cat row.sdds | sdds-beam prepare - -o out.sdds', /9,?998 rows are whole/);
});
