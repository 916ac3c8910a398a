import { type Field, type FieldTable, unitOf } from '../namelist/fields.js';
import { plainUnit } from '../text/display-units.js';
import type { Arguments } from './arguments.js';
import type { Terminal } from './terminal.js';

export interface Option {
  help: string;
  /** What stands for the value in the manual. Absent for a switch. */
  value?: string;
  alias?: string;
  choices?: readonly string[];
  /** May be given several times. */
  repeats?: boolean;
  /** The value if it is given bare. */
  implied?: string;
}

export type Options = Record<string, Option>;

/** Parsing, `--help`, completion and the command reference all come from this. */
export interface Command {
  /** After the command's name. */
  usage: string;
  /** The least and the most file names. */
  files: [number, number];
  options: Options;
  /** If set, the arguments are passed on as they are, and this explains them. */
  ownSyntax?: string;
  /** Each command line, and what it does. The tests run them in a copy of examples/. */
  examples: [string, string][];
  /** Gives a message for each input that failed while others went on. */
  run(args: Arguments, terminal: Terminal): Promise<string[] | void>;
}

export function flagOf(field: string): string {
  return field.toLowerCase().replaceAll('_', '-');
}

/** One option for each field of a table. */
export function optionsOf(table: FieldTable, except: string[] = []): Options {
  const fields = Object.entries(table).filter(([name]) => !except.includes(name));
  return Object.fromEntries(fields.map(([name, field]) => [flagOf(name), optionOf(field)]));
}

function optionOf(field: Field): Option {
  const { type, length, choices } = field;
  const unit = length ? undefined : unitOf(field);
  const facts = [
    choices?.join(', '),
    unit !== 'm$be$nc' && plainUnit(unit),
    field.default && `default ${Number(field.default) || field.default}`,
  ].filter(Boolean);
  const help = facts.length > 0 ? `${field.help} (${facts.join('; ')})` : field.help;
  if (length) {
    return {
      help,
      value: length === 3 ? 'X,Y,S' : 'SIX,VALUES',
      implied: type === 'flag' ? '1' : undefined,
    };
  }
  return {
    help,
    value: { flag: undefined, number: 'NUMBER', integer: 'N', text: 'TEXT', seed: 'SEED' }[type],
  };
}

export const COMMON_OPTIONS: Options = {
  quiet: { alias: 'q', help: 'Print nothing but results and errors' },
};
