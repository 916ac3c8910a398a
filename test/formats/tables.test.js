import { readBeam } from 'sdds-beam';
import { expect, test } from 'vitest';
import { bunchesOf, expectClose, LIGHT_SPEED, workspace } from '../support.js';

const MASS = 0.51099895;
const ROW = '1.5 2 0 0 3 2.4';
const read = async (content, options) =>
  (await bunchesOf(readBeam(workspace().write('in', content), options)))[0];

test.each([
  ['a row of units', `x xp y yp t p\nmm mrad mm mrad ps mc\n${ROW}`],
  [
    'units in a comment below',
    `x,xp,y,yp,t,p\n# [mm] [mrad] [mm] [mrad] [ps] [mc]\n${ROW.replaceAll(' ', ',')}`,
  ],
  ['units in a comment above', `# units: mm, mrad, mm, mrad, ps, 1\n# x xp y yp t p\n${ROW}`],
  ['units in words', `# x and y in mm, xp = mrad, t (ps)\nx xp y yp t p\n${ROW}`],
  ['slashes and underscores', `x/mm\txp/mrad\ty_mm\typ_mrad\tt_ps\tp\n${ROW}`],
  [
    "MATLAB's names",
    `% run 4 at 100 MeV\nx_mm_,xp_mrad_,y_mm_,yp_mrad_,t_ps_,p\n${ROW.replaceAll(' ', ',')}`,
  ],
  ["R's names and labels", `"x..mm." "xp..mrad." "y" "yp" "t..ps." "p"\n"1" ${ROW}`],
  ["pandas' index", `,x [mm],xp [mrad],y,yp,t [ps],p\n0,${ROW.replaceAll(' ', ',')}`],
  ['decimal commas between blanks', `x[mm] xp[mrad] y yp t[ps] p\n${ROW.replaceAll('.', ',')}`],
  ['gamma', 'x[mm] xp[mrad] y yp t[ps] gamma\n1.5 2 0 0 3 2.6'],
  ['kinetic energy', `x[mm] xp[mrad] y yp t[ps] Ekin[keV]\n1.5 2 0 0 3 ${1600 * MASS}`],
  [
    'z and delta',
    `x[mm] xp[mrad] y yp z[m] delta[%]\n1.5 2 0 0 ${(-3e-12 * LIGHT_SPEED * 2.4) / 2.6} 20`,
    { p_central: 2 },
  ],
  ['no header', `A title\n${ROW}`, { names: 'x[mm],xp[mrad],y,yp,t[ps],p' }],
])('a table with %s', async (_, content, options) => {
  const { x, xp, t, p } = await read(`${content}\n`, options);
  expectClose([x[0] * 1e3, xp[0] * 1e3, t[0] * 1e12, p[0]], [1.5, 2, 3, 2.4]);
});

test('Cartesian momenta with z are a snapshot', async () => {
  const { xp, t, p } = await read('x,y,z,px [mc],py [mc],pz [mc]\n0,0,1,3,0,4\n0,0,-1,3,0,4\n');
  expectClose([xp[0], p[0], t[0] * LIGHT_SPEED], [0.75, 5, -Math.sqrt(26) / 4]);
});

test.each([
  [
    `# all lengths are in mm\nx xp y yp t p\n0 0 0 0 0 1\n`,
    /line 1: it is not clear which columns are in mm/,
  ],
  [`x[mm] xp y yp t p\num rad m rad s mc\n${ROW}\n`, /x is in um here, and in mm/],
  [`x xp y yp t p\nfurlong rad m rad s mc\n${ROW}\n`, /unknown unit "furlong"/],
  ['x,y,z,px,py,pz\n0,0,0,0,0,1\n', /px: it needs a unit.*`names`/],
  ['x,xp,y,yp,t,p\n0,0,0,0,-2,1\n0,0,0,0,2,1\n', /would last 4.0 s/],
  ['x,xp,y,yp,t,p\n0,,0,0,0,1\n0,0,0,0,0,1\n', /line 2, column xp: the value is missing/],
  ['x,xp,y,yp,t,p\n0,0,0,0,0,1\n#DIV/0!,0,0,0,0,1\n', /line 3, column x: "#DIV/],
  ['x,xp,y,yp,t,p\n0.5,0,0,0,0,1,7\n', /line 2: "7" follows/],
])('%j is refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a further column whose name means something else in a table is left out aloud', async () => {
  const work = workspace();
  await work.beam('in', { x: [1, 2], page: [1, 2], tag: [3, 4] });
  expect(work.ok('sdds-beam edit in -o out.csv').stderr).toMatch(/cannot hold the columns page \(/);
  expect(await bunchesOf(readBeam(work.path('out.csv')))).toMatchObject([
    { tag: Float64Array.of(3, 4) },
  ]);
});

test.each(['weighting', 'weights'])('a column %s weights the rows', (name) => {
  const work = workspace();
  work.write('in.csv', `x,xp,y,yp,t,p,${name}\n0,0,0,0,0,9,1\n4,0,0,0,0,9,3\n`);
  expect(JSON.parse(work.ok('sdds-beam stats in.csv --json').stdout)[0].Cx).toBe(3);
});

test('parameters alone make a row for each page', () => {
  const work = workspace();
  work.write(
    'in',
    'SDDS1\n&parameter name=a, type=double, units=m &end\n&parameter name=b, type=string &end\n&data mode=ascii &end\n1.5\n=x\n2\ny\n',
  );
  expect(work.ok('sdds-beam convert in - --to csv').stdout).toBe("a [m],b\n1.5,'=x\n2,y\n");
});

test.skipIf(process.platform !== 'linux')('CSV on a terminal has no control characters', () => {
  const work = workspace();
  work.write(
    'in',
    'SDDS1\n&column name=s, type=string &end\n&data mode=ascii &end\n1\n"a\\033[2Jb"\n',
  );
  expect(work.ok('sdds-beam convert in - --to csv').stdout).toContain('\x1b');
  expect(work.ok("script -qec 'sdds-beam convert in - --to csv' /dev/null").stdout).toContain(
    'a\\x1b[2Jb',
  );
});
