// For people: a statistic that is only rounding is shown as the zero that it stands for.
import { LIGHT_SPEED, P } from '../../beam/particles.js';
import type { StatsBlock } from './table.js';

/** These are shares of the size that the statistic would have if it were not zero. An emittance is the root of a difference. */
const [NOISE, NOISE_OF_ROOT, NOISE_OF_SPREAD] = [1e-8, 1e-7, 1e-14];
const SIZES = ['Sx', 'Sxp', 'Sy', 'Syp', 'St', 'Sdelta'];

type Floor = (of: (name: string) => number) => number;

const FLOORS = new Map<string, Floor>([
  ...SIZES.flatMap((size, i): [string, Floor][] => [
    [size.replace('S', 'C'), (of) => NOISE * of(size)],
    [size, (of) => NOISE_OF_SPREAD * (i === P ? 1 : Math.abs(of(size.replace('S', 'C'))))],
    [size.replace('S', 'eta'), (of) => (NOISE * of(size)) / of('Sdelta')],
    [
      `s${i + 1}${i + 1}`,
      (of) => (NOISE_OF_SPREAD * (i === P ? 1 : of(size.replace('S', 'C')))) ** 2,
    ],
    ...SIZES.slice(i + 1).map((other, k): [string, Floor] => [
      `s${i + 1}${i + k + 2}`,
      (of) => NOISE * of(size) * of(other),
    ]),
  ]),
  ...['x', 'y'].flatMap((plane) =>
    ['', 'c'].flatMap((c): [string, Floor][] => [
      [`alpha${c}${plane}`, () => NOISE],
      [`e${c}${plane}`, (of) => NOISE_OF_ROOT * of(`S${plane}`) * of(`S${plane}p`)],
      [
        `e${c}n${plane}`,
        (of) => NOISE_OF_ROOT * of(`S${plane}`) * of(`S${plane}p`) * of('pAverage'),
      ],
    ]),
  ),
  ...[1, 2].flatMap((k): [string, Floor][] => [
    [`e${k}`, (of) => NOISE_OF_ROOT * Math.hypot(of('Sx') * of('Sxp'), of('Sy') * of('Syp'))],
    [
      `en${k}`,
      (of) =>
        NOISE_OF_ROOT * Math.hypot(of('Sx') * of('Sxp'), of('Sy') * of('Syp')) * of('pAverage'),
    ],
  ]),
  ...[50, 80, 90, 95].map((percent): [string, Floor] => [
    `Ddelta${percent}`,
    () => NOISE_OF_SPREAD,
  ]),
  ['Sz', (of) => NOISE_OF_SPREAD * LIGHT_SPEED * Math.abs(of('Ct'))],
  ['SdeltaResidual', (of) => NOISE_OF_ROOT * of('Sdelta') + NOISE_OF_SPREAD],
  ['SEResidual', (of) => NOISE_OF_ROOT * of('SE') + NOISE_OF_SPREAD * of('Eaverage')],
  ['el', (of) => NOISE_OF_ROOT * of('St') * of('Sdelta')],
  ['chirp', (of) => (NOISE * of('Sdelta')) / of('St')],
  ['SE', (of) => NOISE_OF_SPREAD * of('Eaverage')],
  ['tSlice', (of) => NOISE * of('St')],
]);

/** These are divided by a spread, and mean nothing where that is rounding. */
const OVER_DELTA = /^(eta[xy]p?)$/;

export function withoutNoise(block: StatsBlock): StatsBlock {
  const named = new Map(block.columns.map(({ name }, i) => [name, block.cells[i]]));
  const cells = block.cells.map((own, i) => {
    const floor = FLOORS.get(block.columns[i].name);
    if (!floor || Array.isArray(own)) return own;
    const isOverDelta = OVER_DELTA.test(block.columns[i].name);
    return own.map((value, row) => {
      const of = (name: string): number => Number(named.get(name)?.[row]);
      if (isOverDelta && of('Sdelta') < NOISE_OF_SPREAD) return NaN;
      return Math.abs(value) < floor(of) ? 0 : value;
    });
  });
  return { ...block, cells };
}
