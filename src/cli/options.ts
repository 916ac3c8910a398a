// The description of a command's flags, and those that a table of fields gives.
import { unitOf, type Field, type FieldTable } from '../namelist/fields.js';
import { plainUnit } from '../text/display-units.js';

export interface Option {
  help: string;
  /** What stands for the value in the manual. Absent for a switch. */
  value?: string | undefined;
  /** A letter, or another long name. */
  alias?: string;
  choices?: readonly string[];
  /** May be given several times. */
  repeats?: boolean;
  /** The value if it is given bare. */
  implied?: string | undefined;
}

export type Options = Record<string, Option>;

export const COMMON_OPTIONS: Options = {
  quiet: { alias: 'q', help: 'Print nothing but results and errors' },
};

export function flagOf(field: string): string {
  return field.toLowerCase().replaceAll('_', '-');
}

/** One option for each field of a table. */
export function optionsOf(table: FieldTable): Options {
  return Object.fromEntries(
    Object.entries(table).map(([name, field]) => [flagOf(name), optionOf(field)]),
  );
}

function optionOf(field: Field): Option {
  const { type, length, choices } = field;
  const unit = length ? undefined : unitOf(field);
  const remarks = [
    choices?.join(', '),
    unit === 'm$be$nc' ? 'or with a unit, as 100MeV/c' : plainUnit(unit),
    field.default && `default ${Number(field.default) || field.default}`,
  ].filter(Boolean);
  const help = remarks.length > 0 ? `${field.help} (${remarks.join('; ')})` : field.help;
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
