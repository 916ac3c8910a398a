// An option is one row of a table. Its flag, help, completion, type, check and reference all come from that row.
import {
  listed,
  option,
  quoted,
  requireKnownOptions,
  requireWhole,
  respelled,
  suggestion,
  usageError,
} from '../errors.js';
import type { FileName, Input } from '../io/file-names.js';
import type { Field, FieldTable } from './fields.js';

/** A namelist field is an option too, under its own name. */
export interface Option extends Omit<Field, 'type'> {
  /** A `list` is of texts, `pairs` are values by name, and an `input` or `output` is a file. */
  readonly type:
    Field['type'] | 'choice' | 'list' | 'numbers' | 'pairs' | 'input' | 'output' | 'other';
  /** What stands for the value in the help. */
  readonly value?: string;
  /** The flag, where it is not the key in dashes. `false` is for an option that only a program can give. */
  readonly flag?: string | false;
  /** A letter, or another long flag. */
  readonly alias?: string;
  /** It is accepted, but has no effect and is left out of the help. */
  readonly isHidden?: boolean;
}

export type OptionTable = Readonly<Record<string, Option>>;

interface Types {
  number: number;
  integer: number;
  flag: boolean;
  text: string;
  seed: number | string;
  list: readonly string[];
  numbers: number | readonly number[];
  input: Input;
  output: FileName;
}

/** A value with a dimension may be text that carries its unit. */
type Accepted<O extends Option> = O extends { accepts: infer A }
  ? A
  : O extends { type: 'choice'; choices: readonly (infer C)[] }
    ? C
    : Types[O['type'] & keyof Types] | (O extends { unit: unknown } ? string : never);

/** What a caller may give: any of the options. */
export type OptionsOf<T extends OptionTable> = {
  -readonly [K in keyof T]?: Accepted<T[K]> | undefined;
};

/** The same for namelist fields, whose flags may be numbers, and whose arrays may have gaps. */
export type FieldsOf<T extends FieldTable> = {
  -readonly [K in keyof T]?: T[K] extends { length: number }
    ? readonly AcceptedField<T[K]>[] | undefined
    : AcceptedField<T[K]>;
};
type AcceptedField<F extends Field> =
  Accepted<F> | (F extends { type: 'flag' } ? number : never) | undefined;

/** Spread into a row, this gives the option a type that no `type` stands for. */
export function accepting<T>(): { accepts: T } {
  return {} as { accepts: T };
}

export function flagOf(key: string, { flag }: Partial<Option> = {}): string {
  return (
    flag ||
    key
      .replace(/(?<=[a-z])[A-Z]/g, '-$&')
      .toLowerCase()
      .replaceAll('_', '-')
  );
}

/** A message as the command line words it. */
export function withFlags(message: string): string {
  return respelled(message, (key) => `--${key === 'macros' ? 'macro' : flagOf(key)}`);
}

/** Refuses a misspelt option or a bad value. The values of `fields` are checked where they are used. */
export function checkOptions(options: object, table: OptionTable, fields: FieldTable = {}): void {
  requireKnownOptions(options, Object.keys({ ...table, ...fields }));
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !Object.hasOwn(fields, key)) checkOption(key, table[key], value);
  }
}

function checkOption(
  key: string,
  { type, choices = [], min, max, unit }: Option,
  value: unknown,
): void {
  const shown = typeof value === 'string' ? quoted(value) : String(value);
  if (type === 'integer') requireWhole(option(key), value as number, min ?? 0, max);
  if (type === 'choice' && !choices.includes(value as string)) {
    throw usageError(
      `${option(key)} must be one of ${listed(choices)}, not ${shown}${suggestion(String(value), choices)}`,
    );
  }
  if (
    type === 'number' &&
    !Number.isFinite(value) &&
    !(unit !== undefined && typeof value === 'string')
  ) {
    throw usageError(`${option(key)} takes a number, not ${shown}`);
  }
  if (type === 'list' && !Array.isArray(value)) {
    throw usageError(`${option(key)} takes a list, not ${shown}`);
  }
}

export function required<T>(key: string, value: T | undefined): T {
  if (value === undefined) throw usageError(`${option(key)} is needed`);
  return value;
}

/** Those of the options that are in a table. */
export function picked<O extends object, T extends OptionTable>(
  options: O,
  table: T,
): Pick<O, keyof O & keyof T> {
  return Object.fromEntries(
    Object.entries(options).filter(([key]) => Object.hasOwn(table, key)),
  ) as O;
}

export const SEED_OPTION = {
  seed: { type: 'seed', help: 'A number or any text, for what is drawn at random' },
} as const satisfies OptionTable;

export const KEEP_COLUMNS_OPTION = {
  keepColumns: { type: 'flag', help: "Carry the input's further numeric columns" },
} as const satisfies OptionTable;
