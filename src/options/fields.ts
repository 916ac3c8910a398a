// Tables of namelist fields, and the checking of values against them.
import { quoted, SddsBeamError, suggestion } from '../errors.js';
import { numberFrom } from '../text/parse-number.js';

/** One row of a field table. Parsing, flags, help, option types and the manual all come from it. */
export interface Field {
  /** A seed is a number, or any text. */
  readonly type: 'number' | 'integer' | 'flag' | 'text' | 'seed';
  /** The default of each element. Without one, the field may stay unset. */
  readonly default?: number | boolean | string | undefined;
  /** Makes the field an array. */
  readonly length?: number;
  /** One for the field, or one per element. */
  readonly unit?: string | readonly string[];
  readonly min?: number;
  /** An exclusive lower bound. */
  readonly above?: number;
  readonly max?: number;
  /** Any unique prefix of one is accepted. */
  readonly choices?: readonly string[];
  readonly help: string;
}

export type FieldTable = Readonly<Record<string, Field>>;
export type FieldValue = number | boolean | string;

interface Settled {
  number: number;
  integer: number;
  flag: boolean;
  text: string;
  seed: number | string;
}
type Element<F extends Field> = F extends { choices: readonly (infer C)[] }
  ? C
  : Settled[F['type']];

/** Checked values, with the defaults filled in. */
export type SettingsOf<T extends FieldTable> = {
  -readonly [K in keyof T]: T[K] extends { length: number }
    ? Element<T[K]>[]
    : T[K] extends { default: unknown }
      ? Element<T[K]>
      : Element<T[K]> | undefined;
};

/** A fault in one field. A command file adds the line on which that field was set. */
export class FieldError extends SddsBeamError {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super('usage', message);
  }
}

/** Runs `call`, and blames its error on a field. */
export function forField<T>(name: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw error instanceof SddsBeamError
      ? new FieldError(name, `${name}: ${error.message}`)
      : error;
  }
}

/** A flag that is off by default. */
export function flagField(help: string): { type: 'flag'; default: boolean; help: string } {
  return { type: 'flag', default: false, help };
}

export function fieldNamed(table: FieldTable, name: string): Field {
  if (Object.hasOwn(table, name)) return table[name];
  throw new FieldError(name, `unknown field ${name}${suggestion(name, Object.keys(table))}`);
}

export function unitOf(field: Field, index = 0): string | undefined {
  return typeof field.unit === 'object' ? field.unit[index] || undefined : field.unit;
}

export function withDefaults<T extends FieldTable>(table: T, options: object): SettingsOf<T> {
  const given = options as Record<string, unknown>;
  for (const name of Object.keys(given)) fieldNamed(table, name);
  const entries = Object.entries(table).map(([name, field]) => {
    const one = (value: unknown): FieldValue | undefined =>
      value === undefined ? field.default : checkValue(name, field, value);
    if (field.length === undefined) return [name, one(given[name])];
    const values: unknown[] = Array.isArray(given[name]) ? given[name] : [given[name]];
    if (values.length > field.length) throw pastTheEnd(name, field);
    return [name, Array.from({ length: field.length }, (_, i) => one(values[i]))];
  });
  return Object.fromEntries(entries) as SettingsOf<T>;
}

export function pastTheEnd(name: string, field: Field): FieldError {
  const room = field.length ? `${field.length} values, [0] to [${field.length - 1}]` : 'one value';
  return new FieldError(name, `${name} takes ${room}`);
}

/** Converts one value, which may still be text, and checks it against its field. */
export function checkValue(name: string, field: Field, value: unknown): FieldValue {
  const refuse = (wanted: string): never => {
    const shown = typeof value === 'string' ? quoted(value) : String(value);
    throw new FieldError(name, `${name} must be ${wanted}, not ${shown}`);
  };
  if (field.type === 'text') {
    if (typeof value !== 'string') return refuse('text');
    if (!field.choices) return value;
    const matches = field.choices.filter((choice) => choice.startsWith(value.toLowerCase()));
    return matches.length === 1 ? matches[0] : refuse(`one of ${field.choices.join(', ')}`);
  }
  if (field.type === 'flag' && typeof value === 'boolean') return value;
  const number = typeof value === 'string' ? numberFrom(value) : value;
  if (field.type === 'seed' && number === undefined && value !== '') return value as string;
  if (typeof number !== 'number' || !Number.isFinite(number)) return refuse('a finite number');
  if (field.type !== 'number' && !Number.isSafeInteger(number)) return refuse('a whole number');
  if (field.min !== undefined && number < field.min) return refuse(`at least ${field.min}`);
  if (field.above !== undefined && number <= field.above) return refuse(`above ${field.above}`);
  if (field.max !== undefined && number > field.max) return refuse(`at most ${field.max}`);
  return field.type === 'flag' ? number !== 0 : number;
}

/** The settings that differ from their defaults, in namelist syntax. */
export function describeSettings(table: FieldTable, settings: object): string {
  const shown = (value: unknown): string =>
    typeof value === 'string'
      ? JSON.stringify(value)
      : value === undefined
        ? ''
        : String(Number(value));
  return Object.entries(settings)
    .map(([name, value]) => ({ name, values: [value as unknown].flat() }))
    .filter(({ name, values }) => values.some((value) => value !== table[name].default))
    .map(({ name, values }) => `${name}=${values.map(shown).join(',')}`)
    .join(' ');
}
