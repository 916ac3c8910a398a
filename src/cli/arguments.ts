// Parses a command line.
import parse from 'yargs-parser';
import { listed, quoted, suggestion, usageError } from '../errors.js';
import type { FieldTable } from '../namelist/fields.js';
import { numberFrom } from '../text/parse-number.js';
import { flagOf, type Options } from './options.js';

/** A parsed command line. Values stay text until they are asked for as something else. */
export class Arguments {
  readonly files: string[];
  /** The flags with their values, in the order in which they were given. */
  readonly inOrder: [name: string, value: string][];
  private readonly values: Record<string, unknown>;

  constructor(
    words: readonly string[],
    private readonly options: Options,
  ) {
    const names = Object.keys(options);
    const plain = normalized(words, options);
    this.inOrder = plain
      .slice(0, plain.indexOf('--'))
      .map((flag) => flag.slice(2).split(/=(.*)/s, 2) as [string, string]);
    const { _, ...values } = parse(plain, {
      string: names.filter((name) => options[name].value),
      boolean: names.filter((name) => !options[name].value),
      configuration: {
        'camel-case-expansion': false,
        'dot-notation': false,
        'parse-positional-numbers': false,
      },
    });
    this.files = _.map(String);
    this.values = values;
  }

  all(name: string): string[] {
    return [this.values[name] ?? []].flat().filter((value) => typeof value === 'string');
  }

  repeats(name: string): boolean {
    return this.options[name]?.repeats ?? false;
  }

  text(name: string): string | undefined {
    const given = this.all(name);
    if (given.length > 1) throw usageError(`--${name} is given twice`);
    const { choices } = this.options[name] ?? {};
    if (given.length === 0 || !choices || choices.includes(given[0])) return given.at(0);
    throw usageError(
      `--${name} must be one of ${listed(choices)}, not ${quoted(given[0])}${suggestion(given[0], choices)}`,
    );
  }

  required(name: string): string {
    const value = this.text(name);
    if (value === undefined) {
      throw usageError(
        `--${name} is needed${name === 'output' ? ' (-o FILE, or -o - for standard output)' : ''}`,
      );
    }
    return value;
  }

  /** The option's `choices` have been checked. */
  choice<T extends string>(name: string): T | undefined {
    return this.text(name) as T | undefined;
  }

  /** A comma within parentheses is part of its item. */
  list(name: string): string[] | undefined {
    return this.text(name)
      ?.split(/,(?![^(]*\))/)
      .map((item) => item.trim());
  }

  numbers(name: string): number[] | undefined {
    return this.list(name)?.map((item) => {
      const value = numberFrom(item);
      if (value === undefined || !Number.isFinite(value)) {
        throw usageError(`--${name} takes a number, not ${quoted(item)}`);
      }
      return value;
    });
  }

  number(name: string): number | undefined {
    const values = this.numbers(name);
    if (values && values.length > 1) {
      throw usageError(`--${name} takes one number, not ${values.join(',')}`);
    }
    return values?.[0];
  }

  /** Undefined unless it was switched on or off. */
  flag(name: string): boolean | undefined {
    const last = [this.values[name]].flat().at(-1);
    return typeof last === 'boolean' ? last : undefined;
  }

  /** Those of a table that were given, unchecked. One value for a field of three planes serves all. */
  fields(table: FieldTable): Record<string, unknown> {
    const entries = Object.entries(table).map(([field, { type, length }]) => {
      const name = flagOf(field);
      if (!length) return [field, type === 'flag' ? this.flag(name) : this.text(name)];
      const values = this.list(name)?.map((item) => item || undefined);
      return [field, length === 3 && values?.length === 1 ? Array(3).fill(values[0]) : values];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<
      string,
      unknown
    >;
  }
}

/**
 * Joins each option to its value, since the parser takes `-` and `-1e-3` for options and
 * `--switch=1` for false. Namelist spellings (`--p_lower`, `--symmetrize 1`) are understood.
 */
function normalized(words: readonly string[], options: Options): string[] {
  const flags: string[] = [];
  const files: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') return [...flags, '--', ...files, ...words.slice(i + 1)];
    const [, dashes, spelt, attached] = /^(--?)([^=]+)(?:=(.*))?$/s.exec(words[i]) ?? [];
    if (!dashes) {
      files.push(words[i]);
      continue;
    }
    const name = Object.keys(options).find((key) =>
      dashes === '-'
        ? options[key].alias === spelt
        : key === flagOf(spelt) || (spelt.length > 1 && options[key].alias === spelt),
    );
    const negated = /^no-(.+)/.exec(flagOf(spelt))?.[1] ?? '';
    const next = words.at(i + 1);
    if (name === undefined) {
      if (!Object.hasOwn(options, negated) || options[negated].value) {
        const hint = suggestion(
          `--${spelt}`,
          Object.keys(options).map((key) => `--${key}`),
        );
        throw usageError(`unknown option ${dashes}${spelt}${hint}`);
      }
      flags.push(`--${negated}=false`);
    } else if (options[name].value) {
      const { implied } = options[name];
      const isBare =
        next === undefined ||
        next.startsWith('--') ||
        (implied !== undefined && !/^[\d,]+$/.test(next));
      const value = attached ?? (isBare ? implied : words[++i]);
      if (!value) throw usageError(`--${name} needs a value`);
      flags.push(`--${name}=${value}`);
    } else {
      const value = attached ?? (/^(0|1|true|false)$/.test(next ?? '') ? words[++i] : '1');
      if (!/^(0|1|true|false)$/.test(value)) {
        throw usageError(`--${name} is a switch, and takes no ${quoted(value)}`);
      }
      flags.push(`--${name}=${value === '1' || value === 'true'}`);
    }
  }
  return [...flags, '--', ...files];
}
