// For people: a statistic that is only rounding is shown as the zero that it stands for.
import { P } from '../../beam/particles.js';
import type { StatsBlock } from './table.js';

/** These are shares of the size that the statistic would have if it were not zero. An emittance is the root of a difference. */
const [NOISE, NOISE_OF_ROOT, NOISE_OF_SPREAD] = [1e-10, 1e-7, 1e-14];
const SIZES = ['Sx', 'Sxp', 'Sy', 'Syp', 'St', 'Sdelta'];

type Floor = (of: (name: string) => number) => number;

const FLOORS = new Map<string, Floor>([
  ...SIZES.flatMap((size, i): [string, Floor][] => [
    [size.replace('S', 'C'), (of) => NOISE * of(size)],
    [size, (of) => NOISE_OF_SPREAD * (i === P ? 1 : Math.abs(of(size.replace('S', 'C'))))],
    [size.replace('S', 'eta'), (of) => (NOISE * of(size)) / of('Sdelta')],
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
  ['el', (of) => NOISE_OF_ROOT * of('St') * of('Sdelta')],
  ['chirp', (of) => (NOISE * of('Sdelta')) / of('St')],
  ['SE', (of) => NOISE_OF_SPREAD * of('Eaverage')],
  ['tSlice', (of) => NOISE * of('St')],
]);

export function withoutNoise(block: StatsBlock): StatsBlock {
  const named = new Map(block.columns.map(({ name }, i) => [name, block.cells[i]]));
  const cells = block.cells.map((own, i) => {
    const floor = FLOORS.get(block.columns[i].name);
    if (!floor || Array.isArray(own)) return own;
    return own.map((value, row) =>
      Math.abs(value) < floor((name) => Number(named.get(name)?.[row])) ? 0 : value,
    );
  });
  return { ...block, cells };
}
