// Values with SI prefixes, for people.
/** A unit to show, and the factor that takes a value to it. */
export interface DisplayUnit {
  unit: string;
  factor: number;
}

/** Metres that are always shown as µm, as normalized emittances are by custom. */
export const ALWAYS_MICROMETRES = 'm, as µm';

const PREFIXES = ['a', 'f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];
const PLAIN = PREFIXES.indexOf('');
/** Per unit that takes prefixes: its base, the factor to that, and the largest prefix in use. */
const SCALABLE = new Map<string, [string, number, string]>([
  ['m', ['m', 1, '']],
  ['s', ['s', 1, '']],
  ['rad', ['rad', 1, '']],
  ['C', ['C', 1, '']],
  ['A', ['A', 1, 'M']],
  ['MeV', ['eV', 1e6, 'T']],
  ['MeV/c', ['eV/c', 1e6, 'T']],
]);

/** Takes sddsplot's markup out of a unit. */
export function plainUnit(units = ''): string {
  return units
    .replace('m$be$nc', 'mc')
    .replace('$a2$n', '²')
    .replace('$gm$r', 'µ')
    .replace('$gp$r', 'π')
    .replace(/\$[abgrn]/g, '');
}

/** The prefix that brings `size` between 1 and 1000, where the unit takes one. */
export function displayUnit(units: string | undefined, size: number): DisplayUnit {
  if (units === ALWAYS_MICROMETRES) return { unit: 'µm', factor: 1e6 };
  const scalable = SCALABLE.get(units ?? '');
  if (!scalable || !(size > 0 && size < Infinity)) return { unit: plainUnit(units), factor: 1 };
  const [base, toBase, largest] = scalable;
  const thousands = Math.floor(Math.log10(size * toBase * 1.00005) / 3);
  const index = Math.min(Math.max(PLAIN + thousands, 0), PREFIXES.indexOf(largest));
  return { unit: PREFIXES[index] + base, factor: toBase / 1000 ** (index - PLAIN) };
}

/** Whole numbers in full, others to five digits. */
export function shortNumber(value: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(5));
  return Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6
    ? rounded.toExponential()
    : String(rounded);
}

/** A value with a fitting prefix, such as `1.25 ps`. */
export function withUnit(value: number, units: string | undefined): string {
  const { unit, factor } = displayUnit(units, Math.abs(value));
  return `${shortNumber(value * factor)} ${unit}`.trimEnd();
}

export function largestSize(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) if (Math.abs(value) > largest) largest = Math.abs(value);
  return largest;
}
