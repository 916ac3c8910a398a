// The flags that a command's option tables give.
import { flagOf, type Option, type OptionTable, plainUnit } from '../api/front-end.js';

export interface Flag {
  /** The option's key in its table. */
  key: string;
  option: Option;
  heading: string;
  /** What stands for the value in the help. A switch has none. */
  value: string | undefined;
  help: string;
}

/** Tables by the heading under which the help shows them. */
export type OptionGroups = Readonly<Record<string, OptionTable>>;

const COMMON = {
  quiet: { type: 'flag', alias: 'q', help: 'Print nothing but results and errors' },
} as const;

const PLACEHOLDERS = {
  flag: undefined,
  number: 'NUMBER',
  integer: 'N',
  text: 'TEXT',
  seed: 'SEED',
  choice: 'WHICH',
  list: 'NAMES',
  numbers: 'NUMBERS',
  pairs: 'NAME=VALUE',
  input: 'FILE',
  output: 'FILE',
  other: 'VALUE',
};
const EXAMPLES: Partial<Record<string, string>> = {
  m$be$nc: 'or with a unit, as 100MeV/c',
  C: 'C, or as 250pC',
  Hz: 'Hz, or as 352MHz',
};

/** By their names without dashes. An option that is in two groups is shown in the first. */
export function flagsOf(groups: OptionGroups): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  for (const [heading, table] of Object.entries<OptionTable>({ ...groups, General: COMMON })) {
    for (const [key, option] of Object.entries(table)) {
      if (option.flag === false || flags.has(flagOf(key, option))) continue;
      const { length, type } = option;
      const value = length
        ? length === 3
          ? 'X,Y,S'
          : 'SIX,VALUES'
        : (option.value ?? PLACEHOLDERS[type]);
      flags.set(flagOf(key, option), { key, option, heading, value, help: helpOf(option) });
    }
  }
  return flags;
}

export function helpOf({ type, help, unit, choices, default: usual }: Option): string {
  const remarks = [
    type === 'text' && choices?.join(', '),
    typeof unit === 'string' && (EXAMPLES[unit] ?? plainUnit(unit)),
    usual && `default ${Number(usual) || usual}`,
  ].filter(Boolean);
  return remarks.length > 0 ? `${help} (${remarks.join('; ')})` : help;
}
