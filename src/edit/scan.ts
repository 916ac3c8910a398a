// Scans: fields that take a list of values, and the points of their product.
import { evenPoints } from '../analysis/lagrange.js';
import type { Species } from '../beam/species.js';
import { type Dimensioned, withoutUnits } from '../beam/units.js';
import { dataError, listed, type Notify, quoted, suggestion } from '../errors.js';
import { readSmallTable } from '../formats/tables/small-table.js';
import { LIMITS } from '../limits.js';
import {
  checkValue,
  FieldError,
  fieldNamed,
  type FieldTable,
  pastTheEnd,
  unitOf,
} from '../options/fields.js';
import { accepting, type OptionTable } from '../options/table.js';
import { definitionNamed, type ParameterDefinition } from '../sdds/model.js';
import { numberFrom } from '../text/parse-number.js';
import { wildcard } from '../text/wildcard.js';

/**
 * By field, such as `p_lower` or `duplicate_stagger[4]`: the values, or text of the form `1,2,5`,
 * `FROM:TO:COUNT` or `@file.sdds:column`. Several fields form their product, the last varying fastest.
 */
export type Scan = Readonly<Record<string, readonly number[] | string>>;

export const SCAN_OPTION = {
  scan: {
    type: 'pairs',
    ...accepting<Scan>(),
    flag: 'param',
    value: 'FIELD=VALUES',
    help: 'Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN',
  },
} as const satisfies OptionTable;

export interface ScanAxis {
  field: string;
  index: number | undefined;
  parameter: ParameterDefinition;
  values: number[];
}

interface ScanContext {
  find: (file: string) => string;
  /** It is asked for only where a momentum has a unit. */
  species: () => Species | Promise<Species>;
  notify: Notify;
}

/** Checks every value before the first run. */
export async function axesOf(
  scan: Scan,
  table: FieldTable,
  { find, species, notify }: ScanContext,
): Promise<ScanAxis[]> {
  const axes: ScanAxis[] = [];
  let points = 1;
  for (const [name, given] of Object.entries(scan)) {
    const [, field = name, place] = /^(\w+)\[(\d+)\]$/.exec(name) ?? [];
    const index = place === undefined ? undefined : Number(place);
    const definition = fieldNamed(table, field);
    const refuse = (cause: string): FieldError =>
      new FieldError(field, `cannot scan ${name}: ${cause}`);
    if (definition.type === 'text') throw refuse('it is not a number');
    if (field === 'use_bunched_mode') throw refuse('it changes the columns of the file');
    if (definition.length && index === undefined) {
      throw refuse(`name one element, such as ${field}[0]`);
    }
    if (index !== undefined && index >= (definition.length ?? 0)) {
      throw pastTheEnd(field, definition);
    }
    const unit = unitOf(definition, index);
    const numbersOf = async (texts: string[]): Promise<number[]> => {
      const plain = await withoutUnits(
        { [field]: { ...definition, unit } },
        { [field]: texts },
        species,
      );
      return (plain[field] as Dimensioned[]).map((value) => numberFrom(String(value)) ?? NaN);
    };
    const values =
      typeof given !== 'string'
        ? [...given]
        : given.startsWith('@')
          ? await numbersOf(await columnOf(given, unit !== undefined, find, notify, refuse))
          : await valuesOf(given, numbersOf, refuse);
    if (values.length === 0) throw refuse('it has no values');
    if ((points *= values.length) > LIMITS.scanPoints) {
      throw refuse(`that makes over ${LIMITS.scanPoints} runs`);
    }
    for (const value of values) checkValue(field, definition, value);
    const parameter = {
      name,
      type: 'double' as const,
      units: unitOf(definition, index),
      description: definition.help,
    };
    axes.push({ field, index, parameter, values });
  }
  return axes;
}

/** One value for each axis. With no axes there is one point. */
export function* pointsOf(axes: readonly ScanAxis[]): Generator<number[]> {
  if (axes.length === 0) yield [];
  for (const value of axes.at(0)?.values ?? []) {
    for (const rest of pointsOf(axes.slice(1))) yield [value, ...rest];
  }
}

export function overridden(
  options: Record<string, unknown>,
  axes: readonly ScanAxis[],
  point: number[],
): Record<string, unknown> {
  const result = { ...options };
  axes.forEach(({ field, index }, i) => {
    const old = result[field];
    const elements: unknown[] = Array.isArray(old) ? [...(old as unknown[])] : [old];
    elements[index ?? 0] = point[i];
    result[field] = index === undefined ? point[i] : elements;
  });
  return result;
}

/** The values of `@FILE:COLUMN`, each with the column's unit if the field `hasUnit`. */
async function columnOf(
  text: string,
  hasUnit: boolean,
  find: ScanContext['find'],
  notify: Notify,
  refuse: (cause: string) => Error,
): Promise<string[]> {
  const [, file, name] = /^@(.+):([^:]+)$/.exec(text) ?? [];
  if (!file) throw refuse(`${quoted(text)} is not @FILE:COLUMN`);
  const path = find(file);
  const table = await readSmallTable(path, notify, { allPages: true });
  const names = table.columns.map((column) => column.name);
  const column =
    definitionNamed(table.columns, name) ?? table.columns[names.findIndex(wildcard(name))];
  if (!column) {
    throw dataError(
      path,
      `no numeric column matches ${name}${suggestion(name, names) || `; its columns are ${listed(names)}`}`,
    );
  }
  const unit = hasUnit && column.units !== '1' ? (column.units ?? '') : '';
  return table.numbers([column])[0].map((value) => `${value}${unit}`);
}

async function valuesOf(
  text: string,
  numbersOf: (texts: string[]) => Promise<number[]>,
  refuse: (cause: string) => Error,
): Promise<number[]> {
  const isRange = text.includes(':');
  const numbers = await numbersOf(text.split(isRange ? ':' : ','));
  if (numbers.some(Number.isNaN) || (isRange && numbers.length !== 3)) {
    throw refuse(`${quoted(text)} is none of 1,2,5 and FROM:TO:COUNT and @file.sdds:column`);
  }
  if (!isRange) return numbers;
  const [from, to, count] = numbers;
  if (!Number.isInteger(count) || count < 1 || count > LIMITS.scanPoints) {
    throw refuse(`the count must be a whole number from 1 to ${LIMITS.scanPoints}`);
  }
  // Rounded, so that 0.1:0.5:5 holds 0.3 and not its neighbour.
  return [...evenPoints(count, from, to)].map((value, i) =>
    i % (count - 1) > 0 ? Number(value.toPrecision(15)) : value,
  );
}
