import { quoted, usageError } from '../errors.js';
import type { InputOptions } from '../job/open-beam.js';
import type { Scan } from '../job/scan.js';
import type { Arguments } from './arguments.js';
import type { Option, Options } from './command.js';
import type { Terminal } from './terminal.js';

export function outputOption(help: string): Options {
  return { output: { alias: 'o', value: 'FILE', help } };
}

export const FROM: Option = {
  value: 'FORMAT',
  help: "The input's format, where its content cannot tell",
};
export const SPECIES: Option = {
  value: 'NAME',
  help: 'The particle, if the file names none or several: electron, proton, ...',
};

export const INPUT_OPTIONS: Options = {
  from: FROM,
  species: SPECIES,
  pages: { value: 'LIST', help: 'Only these pages, from 1: 2, 2-5, 2- or 1,3' },
  charge: { value: 'NUMBER', help: "The total charge in C, in place of the file's" },
  'p-central': { value: 'NUMBER', help: 'The reference beta*gamma of a Bmad file that has none' },
};

export function inputOptions(args: Arguments, { notify }: Terminal): InputOptions {
  return {
    from: args.text('from'),
    species: args.text('species'),
    pages: args.text('pages'),
    charge: args.number('charge'),
    p_central: args.number('p-central'),
    notify,
  };
}

export const JOB_OPTIONS: Options = {
  hist: { value: 'FILE', help: 'Also write a histogram of each coordinate' },
  bins: { value: 'N', help: 'Bins in each histogram (default 100)' },
  param: {
    value: 'FIELD=VALUES',
    repeats: true,
    help: 'Scan a field over 1,2,5 or FROM:TO:COUNT or @file.sdds:column',
  },
};

export function scanOption(args: Arguments): Scan {
  const pairs = args.all('param').map((text) => pairOf('--param', text));
  const entries = pairs.map(([name, values]) => [name.replaceAll('-', '_'), values]);
  const scan = Object.fromEntries(entries) as Scan;
  if (Object.keys(scan).length < entries.length) throw usageError('--param names a field twice');
  return scan;
}

export function pairOf(flag: string, text: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw usageError(`${flag} takes NAME=VALUE, not ${quoted(text)}`);
  return [name.trim(), value];
}
