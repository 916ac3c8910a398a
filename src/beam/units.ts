// Units, as files and users write them.
import { dataError, listed, type Notify, option, quoted, usageError } from '../errors.js';
import { FieldError, fieldNamed, type FieldTable, unitOf } from '../options/fields.js';
import { numberFrom } from '../text/parse-number.js';
import { ELECTRON, type Species } from './species.js';

export type Quantity =
  | 'length'
  | 'angle'
  | 'time'
  | 'momentum'
  | 'charge'
  | 'frequency'
  | 'energy'
  | 'inverse time'
  | 'inverse length';

const EXPONENTS: Record<string, number> = {
  '': 0,
  c: -2,
  m: -3,
  u: -6,
  n: -9,
  p: -12,
  f: -15,
  a: -18,
  k: 3,
  M: 6,
  G: 9,
  T: 12,
};

function prefixed(base: string, prefixes: string): [string, number][] {
  return ['', ...prefixes].map((prefix) => [prefix + base, EXPONENTS[prefix]]);
}

function inverses(units: [string, number][]): Map<string, number> {
  return new Map(
    units.flatMap(([unit, power]) => ['/', '1/'].map((lead) => [lead + unit, -power] as const)),
  );
}

/** Powers of ten to SI. Momenta and energies are in eV/c and eV. */
const UNITS: Record<Quantity, ReadonlyMap<string, number>> = {
  length: new Map([...prefixed('m', 'cmunp'), ['meter', 0], ['meters', 0], ['micron', -6]]),
  angle: new Map([...prefixed('rad', 'mun'), ['radian', 0], ['radians', 0], ['1', 0]]),
  time: new Map([...prefixed('s', 'munpfa'), ['sec', 0], ['second', 0], ['seconds', 0]]),
  momentum: new Map([...prefixed('eV/c', 'kMGT'), ...prefixed('eV', 'kMGT')]),
  charge: new Map(prefixed('C', 'munpf')),
  frequency: new Map(prefixed('Hz', 'kMGT')),
  energy: new Map(prefixed('eV', 'mkMGT')),
  'inverse time': inverses(prefixed('s', 'munpf')),
  'inverse length': inverses(prefixed('m', 'cmun')),
};
const BETA_GAMMA = /^(m\$b[ep]\$nc|m_?[ep0]?\*?c|beta\W?gamma|βγ|\$gbg\$r|1)$/i;
const QUANTITY_OF_UNIT: Record<string, Quantity> = {
  m: 'length',
  s: 'time',
  m$be$nc: 'momentum',
  C: 'charge',
  Hz: 'frequency',
  '1/s': 'inverse time',
  '1/m': 'inverse length',
};

/** Micro is written as u, as either Unicode mu, in Latin-1, or in the markup of sddsplot. */
function plain(units = ''): string {
  return units.trim().replace(/^(\$gm\$r|[µμ\udcb5])/u, 'u');
}

function exponentOf(quantity: Quantity, unit: string): number | undefined {
  // Case tells no two of these apart, but meV is a unit of its own.
  const inOtherCase = (): number | undefined =>
    [...UNITS[quantity]].find(
      ([name]) => name.toLowerCase() === unit.toLowerCase() && !/^m(eV|Hz)/.test(unit),
    )?.[1];
  return UNITS[quantity].get(unit) ?? inOtherCase();
}

export function isKnownUnit(text: string): boolean {
  return (
    BETA_GAMMA.test(plain(text)) ||
    (Object.keys(UNITS) as Quantity[]).some(
      (quantity) => exponentOf(quantity, plain(text)) !== undefined,
    )
  );
}

/** The factor that takes a column to SI units, or a momentum to βγ. `mass` is mc² in MeV. */
export function unitFactor(
  quantity: Quantity,
  units: string | undefined,
  mass: number,
  place: string,
  notify: Notify,
): number {
  const unit = plain(units);
  if (quantity === 'momentum') {
    if (BETA_GAMMA.test(unit)) return 1;
    if (unit === '' || unit === 'm') {
      notify(`${place} has ${unit ? 'the unit "m"' : 'no unit'} and is taken as beta*gamma`);
      return 1;
    }
  }
  const exponent = unit === '' ? 0 : exponentOf(quantity, unit);
  if (exponent !== undefined) {
    return Number(`1e${exponent}`) / (quantity === 'momentum' ? 1e6 * mass : 1);
  }
  const known = [...(quantity === 'momentum' ? ['m$be$nc'] : []), ...UNITS[quantity].keys()];
  throw dataError(
    place,
    `unknown unit ${quoted(unit)}; the units of ${quantity} are ${listed(known)}`,
  );
}

/** A number, or text such as `250pC`. */
export type Dimensioned = number | string;

/** In SI units, or a momentum as βγ. */
export function valueWithUnit(
  name: string,
  given: Dimensioned,
  quantity: Quantity,
  mass = ELECTRON.mass,
): number {
  const [, digits, power = '0', unit] =
    /^\s*([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d+))?\s*(.*?)\s*$/i.exec(String(given)) ?? [];
  const isMomentum = quantity === 'momentum' && !!unit && !BETA_GAMMA.test(unit);
  const exponent =
    !unit || (quantity === 'momentum' && !isMomentum) ? 0 : exponentOf(quantity, plain(unit));
  // Through text, so that 0.3mm is the very number that 3e-4 is.
  const value =
    Number(`${digits}e${Number(power) + (exponent ?? NaN)}`) / (isMomentum ? 1e6 * mass : 1);
  if (Number.isFinite(value)) return value;
  throw new FieldError(
    name,
    `${name} must be a finite number, bare or in ${listed(UNITS[quantity].keys())}, not ${quoted(String(given))}`,
  );
}

export function positiveValue(
  key: string,
  given: Dimensioned | undefined,
  quantity: Quantity,
): number | undefined {
  if (given === undefined) return undefined;
  const value = valueWithUnit(key, given, quantity);
  if (value > 0) return value;
  throw usageError(`${option(key)} must be above 0, not ${given}`);
}

/** A value in the `units` of a column. It is in them already unless it has a unit of its own. */
export function inUnitsOf(
  name: string,
  given: Dimensioned,
  units: string | undefined,
  mass = ELECTRON.mass,
): number {
  const bare = numberFrom(String(given));
  if (bare !== undefined) return bare;
  const unit = plain(units) || 'rad';
  if (unit !== '1' && BETA_GAMMA.test(unit)) return valueWithUnit(name, given, 'momentum', mass);
  const quantity = (Object.keys(UNITS) as Quantity[]).find(
    (own) => exponentOf(own, unit) !== undefined,
  );
  if (!quantity) {
    throw usageError(`${name} takes a bare number in ${unit}, not ${quoted(String(given))}`);
  }
  // With a mass of 1 eV, a momentum comes out in eV/c.
  return valueWithUnit(name, given, quantity, 1e-6) / Number(`1e${exponentOf(quantity, unit)}`);
}

/** The options with the units in their values taken off. The species is asked for only if a momentum needs it. */
export async function withoutUnits(
  table: FieldTable,
  options: object,
  species: () => Species | Promise<Species>,
): Promise<Record<string, unknown>> {
  const result: Record<string, unknown> = { ...options };
  for (const [name, given] of Object.entries(result)) {
    const field = fieldNamed(table, name);
    const values: unknown[] = [given].flat();
    for (const [i, value] of values.entries()) {
      const quantity =
        QUANTITY_OF_UNIT[unitOf(field, i) ?? ''] ?? (/rad$/.test(String(value)) && 'angle');
      if (
        !quantity ||
        field.type !== 'number' ||
        typeof value !== 'string' ||
        numberFrom(value) !== undefined
      ) {
        continue;
      }
      values[i] = valueWithUnit(
        name,
        value,
        quantity,
        quantity === 'momentum' ? (await species()).mass : NaN,
      );
      result[name] = Array.isArray(given) ? values : values[0];
    }
  }
  return result;
}
