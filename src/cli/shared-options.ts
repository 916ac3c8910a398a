// The flags that many commands have.
import { quoted, usageError } from '../errors.js';
import { AXES } from '../formats/raw/axis.js';
import type { InputOptions } from '../sources/file.js';
import type { Scan } from '../sources/scan.js';
import type { Arguments } from './arguments.js';
import type { Options } from './options.js';
import type { Terminal } from './terminal.js';

export function outputOption(help: string): Options {
  return { output: { alias: 'o', value: 'FILE', help } };
}

/** How a file is read. */
export const FILE_OPTIONS: Options = {
  from: { value: 'FORMAT', help: "The input's format, where its content cannot tell" },
  species: {
    value: 'NAME',
    help: 'The particle, if the file names none or several: electron, proton, ...',
  },
  pages: { value: 'LIST', alias: 'page', help: 'Only these pages, from 1: 2, 2-5, 2- or 1,3' },
  group: { value: 'LABEL', help: 'The particle group of an openPMD file that has several' },
  names: { value: 'NAMES', help: "The columns of a plain table, as 'x[mm],xp[mrad],...'" },
  axis: {
    value: 'AXIS',
    choices: AXES,
    help: "The file's axis along which the beam moves (default z)",
  },
  'cathode-energy': {
    value: 'NUMBER',
    help: 'The Bkenergy, in eV, of an IMPACT-T beam that starts behind its cathode',
  },
  'max-expansion': {
    value: 'N',
    help: 'How many times its size compressed input may expand (default 1000)',
  },
};

/** Which of its particles are taken. */
export const PARTICLE_OPTIONS: Options = {
  where: { value: 'EXPR', help: "Only the particles that satisfy this, as 'abs(delta) < 0.01'" },
  bunch: { value: 'K', help: 'Only this bunch of a train, from 0' },
  'drop-invalid': { help: 'Drop rows that are not finite or do not move forwards' },
  threads: { value: 'N', help: 'The most threads; by default up to 4, for large inputs only' },
};

export const INPUT_OPTIONS: Options = {
  ...FILE_OPTIONS,
  ...PARTICLE_OPTIONS,
  charge: { value: 'NUMBER', help: "The total charge, in C or as 250pC, in place of the file's" },
  'p-central': {
    value: 'NUMBER',
    help: 'The reference momentum, as beta*gamma or as 100MeV/c, for formats that are relative to one',
  },
};

export const KEEP_COLUMNS: Options = {
  'keep-columns': { help: "Carry the input's further numeric columns" },
};
export const SEED: Options = {
  seed: { value: 'SEED', help: 'A number or any text, for what is drawn at random' },
};

/** Without the charge and the momentum, which are fields where a beam is prepared. */
export function readingOptions(args: Arguments, { notify }: Terminal): InputOptions {
  return {
    from: args.text('from'),
    species: args.text('species'),
    pages: args.text('pages'),
    group: args.text('group'),
    names: args.text('names'),
    axis: args.choice('axis'),
    cathodeEnergy: args.text('cathode-energy'),
    maxExpansion: args.number('max-expansion'),
    where: args.repeats('where') ? undefined : args.text('where'),
    bunch: args.number('bunch'),
    dropInvalid: args.flag('drop-invalid'),
    threads: args.number('threads'),
    notify,
  };
}

export function inputOptions(args: Arguments, terminal: Terminal): InputOptions {
  return {
    ...readingOptions(args, terminal),
    charge: args.text('charge'),
    p_central: args.text('p-central'),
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

export const SPECTRUM_OPTIONS: Options = {
  omega: { value: 'LO:HI:N', help: 'The angular frequencies of a spectrum, in rad/s' },
  wavelength: { value: 'LO:HI:N', help: 'Or its wavelengths, in m or as 1um:50um:200' },
};

/** For the commands that do so anyway, so that one habit serves all. */
export const CARRIES_COLUMNS: Options = {
  'keep-columns': { help: 'Carry further numeric columns, as this command always does' },
};
