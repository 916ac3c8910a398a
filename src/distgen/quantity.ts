// Units as distgen's files write them: products, quotients and powers, with prefixes or spelt out.
import { LIGHT_SPEED } from '../beam/particles.js';

/** The powers of m, s, eV and C. Every value is held in those, so a momentum is in eV·s/m. */
export type Dimension = readonly number[];

export const DIMENSIONS = {
  number: [0, 0, 0, 0],
  length: [1, 0, 0, 0],
  time: [0, 1, 0, 0],
  energy: [0, 0, 1, 0],
  charge: [0, 0, 0, 1],
  momentum: [-1, 1, 1, 0],
} satisfies Record<string, Dimension>;

export interface Unit {
  factor: number;
  dimension: Dimension;
}

const BASES: [names: string, factor: number, Dimension][] = [
  ['m meter metre', 1, DIMENSIONS.length],
  ['s sec second', 1, DIMENSIONS.time],
  ['eV electron_volt electronvolt', 1, DIMENSIONS.energy],
  ['C coulomb', 1, DIMENSIONS.charge],
  ['rad radian', 1, DIMENSIONS.number],
  ['Hz hertz', 1, [0, -1, 0, 0]],
];
const PREFIXES = {
  'a atto': -18,
  'f femto': -15,
  'p pico': -12,
  'n nano': -9,
  'u µ μ micro': -6,
  'm milli': -3,
  'c centi': -2,
  'd deci': -1,
  '': 0,
  'k kilo': 3,
  'M mega': 6,
  'G giga': 9,
  'T tera': 12,
  'P peta': 15,
};
const WHOLE: typeof BASES = [
  ['c speed_of_light', LIGHT_SPEED, [1, -1, 0, 0]],
  ['deg degree', Math.PI / 180, DIMENSIONS.number],
  ['micron', 1e-6, DIMENSIONS.length],
  ['1 dimensionless', 1, DIMENSIONS.number],
];

function unitNamed(name: string): Unit | undefined {
  const whole = WHOLE.find(([names]) => names.split(' ').includes(name));
  if (whole) return { factor: whole[1], dimension: whole[2] };
  for (const [prefixes, power] of Object.entries(PREFIXES)) {
    for (const prefix of prefixes.split(' ').filter((one) => name.startsWith(one))) {
      const base = BASES.find(([names]) => names.split(' ').includes(name.slice(prefix.length)));
      if (base) return { factor: Number(`1e${power}`), dimension: base[2] };
    }
  }
  return /\w{3}s$/.test(name) ? unitNamed(name.slice(0, -1)) : undefined;
}

/** The dimension of a·b^power. */
export function times(a: Dimension, b: Dimension, power = 1): Dimension {
  return a.map((own, i) => own + power * b[i]);
}

/** Undefined if the text is no unit that we know. */
export function parseUnit(text: string): Unit | undefined {
  const tokens =
    text.length > 200 ? ['?'] : (text.match(/\*\*|[*/^()]|[+-]?\d+(?:\.\d*)?|[^\s*/^()]+/g) ?? []);
  const product = (): Unit | undefined => {
    let unit: Unit = { factor: 1, dimension: DIMENSIONS.number };
    while (tokens.length > 0 && tokens[0] !== ')') {
      const sign = tokens[0] === '/' ? -1 : 1;
      if (tokens[0] === '/' || tokens[0] === '*') tokens.shift();
      const first = tokens.shift() ?? '';
      const next = first === '(' ? product() : unitNamed(first);
      if (!next || (first === '(' && tokens.shift() !== ')')) return undefined;
      const power = sign * (['**', '^'].includes(tokens[0]) ? Number(tokens.splice(0, 2)[1]) : 1);
      if (Number.isNaN(power)) return undefined;
      unit = {
        factor: unit.factor * next.factor ** power,
        dimension: times(unit.dimension, next.dimension, power),
      };
    }
    return unit;
  };
  const unit = product();
  return tokens.length === 0 ? unit : undefined;
}

export function describeDimension(dimension: Dimension): string {
  const name = Object.entries(DIMENSIONS).find(([, own]) => String(own) === String(dimension))?.[0];
  if (name) {
    return name === 'number' ? 'a pure number' : name === 'energy' ? 'an energy' : `a ${name}`;
  }
  return `in ${['m', 's', 'eV', 'C'].flatMap((unit, i) => (dimension[i] ? `${unit}^${dimension[i]}` : [])).join(' ')}`;
}

/** The number and the unit of a bare number, of text such as `2 mm`, or of a map of `value` and `units`. */
export function splitQuantity(given: unknown): { value: number; units: string } | undefined {
  if (typeof given === 'number') return { value: given, units: '' };
  if (given instanceof Map) {
    const [inner, units] = [splitQuantity(given.get('value')), given.get('units') as unknown];
    const isUnit = typeof units === 'string' || units === 1;
    return given.size === 2 && inner?.units === '' && isUnit
      ? { value: inner.value, units: String(units) }
      : undefined;
  }
  const [, number, units] =
    (typeof given === 'string' &&
      /^\s*([+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\.?inf(?:inity)?\b))(.*)$/is.exec(given)) ||
    [];
  return number
    ? { value: Number(number.replace(/\.?inf.*/i, 'Infinity')), units: units.trim() }
    : undefined;
}
