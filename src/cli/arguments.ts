// Parses a command line into the options of the library's operations.
import parse from 'yargs-parser';
import {
  flagOf,
  type Option,
  optionFromText,
  type OptionsOf,
  type OptionTable,
  quoted,
  suggestion,
  usageError,
} from '../api/front-end.js';
import type { Flag } from './flags.js';

const SWITCH_VALUE = /^(0|1|true|false)$/;

export class Arguments {
  readonly files: string[];
  /** The flags with their values, in the order in which they were given. */
  readonly inOrder: [name: string, value: string][];
  private readonly values: Record<string, unknown>;

  constructor(
    words: readonly string[],
    flags: Map<string, Flag>,
    private readonly notify: (note: string) => void,
  ) {
    const [names, plain] = [[...flags.keys()], normalized(words, flags)];
    this.inOrder = plain
      .slice(0, plain.indexOf('--'))
      .map((flag) => flag.slice(2).split(/=(.*)/s, 2) as [string, string]);
    const { _, ...values } = parse(plain, {
      string: names.filter((name) => flags.get(name)?.value),
      boolean: names.filter((name) => !flags.get(name)?.value),
      configuration: {
        'camel-case-expansion': false,
        'dot-notation': false,
        'parse-positional-numbers': false,
        'boolean-negation': false,
      },
    });
    this.files = _.map(String);
    this.values = values;
  }

  /** Keeps a flag that the command has used for itself from the tables that are asked for later. */
  forget(flag: string): void {
    this.values[flag] = undefined;
  }

  /** The options of a table that were given. The operation checks their values. */
  of<T extends OptionTable>(table: T): OptionsOf<T> {
    const entries = Object.entries(table).map(([key, option]) => [
      key,
      key === 'notify'
        ? this.notify
        : option.flag === false
          ? undefined
          : this.valueOf(flagOf(key, option), option),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as OptionsOf<T>;
  }

  /** The same for namelist fields, whose arrays the types of options do not cover. */
  fields(table: OptionTable): Record<string, never> {
    return this.of(table) as Record<string, never>;
  }

  text(flag: string): string | undefined {
    return this.valueOf(flag, { type: 'text' }) as string | undefined;
  }

  isSet(flag: string): boolean {
    return this.valueOf(flag, { type: 'flag' }) === true;
  }

  output(): string {
    const path = this.text('output');
    if (path === undefined) {
      throw usageError('--output is needed (-o FILE, or -o - for standard output)');
    }
    return path;
  }

  private valueOf(flag: string, { type, length }: Pick<Option, 'type' | 'length'>): unknown {
    const given = [this.values[flag] ?? []].flat();
    if (given.length === 0 || (type === 'flag' && !length)) return given.at(-1);
    if (type === 'pairs') return pairsOf(flag, given as string[]);
    if (given.length > 1) throw usageError(`--${flag} is given twice`);

    return optionFromText({ type, length }, given[0] as string);
  }
}

function pairsOf(flag: string, given: string[]): Record<string, string> {
  const isScan = flag === 'param';
  // A comma starts a new pair only where a name and = follow it.
  const entries = given
    .flatMap((text) => (isScan ? text : text.split(/,(?=[\w.-]+=)/)))
    .map((text) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (!name) throw usageError(`--${flag} takes NAME=VALUE, not ${quoted(text)}`);
      return [isScan ? name.trim().replaceAll('-', '_') : name.trim(), value];
    });
  const pairs = Object.fromEntries(entries) as Record<string, string>;
  if (isScan && Object.keys(pairs).length < entries.length) {
    throw usageError('--param names a field twice');
  }
  return pairs;
}

/**
 * Joins each flag to its value, since the parser takes `-` and `-1e-3` for flags and `--switch=1` for
 * false. Namelist spellings (`--p_lower`, `--symmetrize 1`) are understood.
 */
function normalized(words: readonly string[], flags: Map<string, Flag>): string[] {
  const [joined, files]: string[][] = [[], []];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') return [...joined, '--', ...files, ...words.slice(i + 1)];
    const [, dashes, spelt, attached] = /^(--?)([^=]+)(?:=(.*))?$/s.exec(words[i]) ?? [];
    if (!dashes) {
      files.push(words[i]);
      continue;
    }
    const dashed = spelt.toLowerCase().replaceAll('_', '-');
    const [name, flag] =
      [...flags].find(
        ([
          own,
          {
            option: { alias },
          },
        ]) =>
          dashes === '-'
            ? alias === spelt
            : own === dashed || (spelt.length > 1 && alias === spelt),
      ) ?? [];
    const next = words.at(i + 1);
    if (!flag) {
      const negated = /^no-(.+)/.exec(dashed)?.[1] ?? '';
      if (!flags.has(negated) || flags.get(negated)?.value) {
        throw usageError(
          `unknown option ${dashes}${spelt}${suggestion(
            `--${spelt}`,
            [...flags.keys()].map((own) => `--${own}`),
          )}`,
        );
      }
      joined.push(`--${negated}=false`);
    } else if (flag.value) {
      // An array of switches may be given bare.
      const implied = flag.option.type === 'flag' ? '1' : undefined;
      const isBare =
        next === undefined || next.startsWith('--') || (implied && !/^[\d,]+$/.test(next));
      const value = attached ?? (isBare ? implied : words[++i]);
      if (!value) throw usageError(`--${name} needs a value`);
      joined.push(`--${name}=${value}`);
    } else {
      const value = attached ?? (SWITCH_VALUE.test(next ?? '') ? words[++i] : '1');
      if (!SWITCH_VALUE.test(value)) {
        throw usageError(`--${name} is a switch, and takes no ${quoted(value)}`);
      }
      joined.push(`--${name}=${value === '1' || value === 'true'}`);
    }
  }
  return [...joined, '--', ...files];
}
