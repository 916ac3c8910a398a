// Scans: fields that take a list of values, and the points of their product.
import { quoted } from '../errors.js';
import { LIMITS } from '../limits.js';
import {
  checkValue,
  FieldError,
  fieldNamed,
  pastTheEnd,
  unitOf,
  type FieldTable,
} from '../namelist/fields.js';
import type { ParameterDefinition } from '../sdds/model.js';
import { evenPoints } from '../tables/interpolate.js';
import { readColumn } from '../tables/read-column.js';
import { numberFrom } from '../text/parse-number.js';

/**
 * By field, such as `p_lower` or `duplicate_stagger[4]`: the values, or text of the form `1,2,5`,
 * `FROM:TO:COUNT` or `@file.sdds:column`. Several fields form their product, the last varying fastest.
 */
export type Scan = Readonly<Record<string, readonly number[] | string>>;

export interface ScanAxis {
  field: string;
  index: number | undefined;
  parameter: ParameterDefinition;
  values: number[];
}

/** Checks every value before the first run. */
export async function axesOf(
  scan: Scan,
  table: FieldTable,
  find: (file: string) => string,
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
    const values = typeof given === 'string' ? await valuesOf(given, find, refuse) : [...given];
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

async function valuesOf(
  text: string,
  find: (file: string) => string,
  refuse: (cause: string) => Error,
): Promise<number[]> {
  const [, file, column] = /^@(.+):([^:]+)$/.exec(text) ?? [];
  if (file) return (await readColumn(find(file), column)).flatMap((page) => [...page]);
  const isRange = text.includes(':');
  const numbers = text.split(isRange ? ':' : ',').map((part) => numberFrom(part) ?? NaN);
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
