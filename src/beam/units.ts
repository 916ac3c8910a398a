import { dataError, listed, type Notify, quoted } from '../errors.js';
import type { Species } from './species.js';

export type Quantity = 'length' | 'angle' | 'time' | 'momentum' | 'charge';

const PREFIXES: Record<string, number> = {
  '': 1,
  c: 1e-2,
  m: 1e-3,
  u: 1e-6,
  n: 1e-9,
  p: 1e-12,
  f: 1e-15,
  k: 1e3,
  M: 1e6,
  G: 1e9,
};

function prefixed(base: string, prefixes: string): [string, number][] {
  return ['', ...prefixes].map((prefix) => [prefix + base, PREFIXES[prefix]]);
}

/** Factors to SI. Momenta are in eV/c. */
const FACTORS: Record<Quantity, ReadonlyMap<string, number>> = {
  length: new Map([...prefixed('m', 'cmun'), ['meter', 1], ['meters', 1], ['micron', 1e-6]]),
  angle: new Map([...prefixed('rad', 'mun'), ['radian', 1], ['radians', 1], ['1', 1]]),
  time: new Map([...prefixed('s', 'munpf'), ['sec', 1], ['second', 1], ['seconds', 1]]),
  momentum: new Map(prefixed('eV/c', 'kMG')),
  charge: new Map(prefixed('C', 'munpf')),
};

const BETA_GAMMA = /^(m\$be\$nc|m_?[e0]?\*?c|beta\W?gamma|βγ|\$gbg\$r|1)$/i;

/** The factor that takes a column to SI units, or a momentum to βγ. */
export function unitFactor(
  quantity: Quantity,
  units: string | undefined,
  species: Species,
  place: string,
  notify: Notify,
): number {
  // Micro is written as u, as either Unicode mu, in Latin-1, or in the markup of sddsplot.
  const unit = (units ?? '').trim().replace(/^(\$gm\$r|[µμ\udcb5])/u, 'u');
  if (quantity === 'momentum') {
    if (BETA_GAMMA.test(unit)) return 1;
    if (unit === '' || unit === 'm') {
      notify(`${place} has ${unit ? 'the unit "m"' : 'no unit'} and is taken as beta*gamma`);
      return 1;
    }
  }
  // Case tells no two of these apart, but meV/c is a unit of its own.
  const inOtherCase = (): number | undefined =>
    [...FACTORS[quantity]].find(
      ([name]) => name.toLowerCase() === unit.toLowerCase() && unit !== 'meV/c',
    )?.[1];
  const factor = unit === '' ? 1 : (FACTORS[quantity].get(unit) ?? inOtherCase());
  if (factor !== undefined) return quantity === 'momentum' ? factor / (1e6 * species.mass) : factor;
  const known = [...(quantity === 'momentum' ? ['m$be$nc'] : []), ...FACTORS[quantity].keys()];
  throw dataError(
    place,
    `unknown unit ${quoted(unit)}; the units of ${quantity} are ${listed(known)}`,
  );
}
