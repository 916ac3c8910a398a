// The options of every operation that reads beams, and the values that readers get from them.
import { KINETIC_ENERGY_OPTION, momentumOf } from '../beam/kinetic-energy.js';
import { ELECTRON, speciesNamed } from '../beam/species.js';
import { positiveValue, valueWithUnit } from '../beam/units.js';
import { type Notify, usageError } from '../errors.js';
import { parseExpression } from '../expression/parse.js';
import { LIMITS } from '../limits.js';
import { accepting, type OptionsOf, type OptionTable } from '../options/table.js';
import type { DecodeOptions } from '../sdds/decode/reader.js';
import { pageRanges } from '../sdds/select.js';
import type { ReadContext } from './format.js';
import { formatNamed } from './index.js';
import { AXES } from './raw/axis.js';
import { FREQUENCY_OPTION, GROUP_OPTION } from './settings.js';

export const NOTIFY_OPTION = {
  notify: {
    type: 'other',
    ...accepting<Notify>(),
    flag: false,
    help: 'Receives warnings and assumptions, one at a time',
  },
} as const satisfies OptionTable;

/** How a file is read. */
export const FILE_OPTIONS = {
  from: {
    type: 'text',
    value: 'FORMAT',
    help: "The input's format, where its content cannot tell",
  },
  species: {
    type: 'text',
    value: 'NAME',
    help: 'The particle, if the file names none or several: electron, proton, ...',
  },
  pages: {
    type: 'text',
    ...accepting<string | readonly number[]>(),
    value: 'LIST',
    alias: 'page',
    help: 'Only these pages, from 1: 2, 2-5, 2- or 1,3',
  },
  ...GROUP_OPTION,
  ...FREQUENCY_OPTION,
  names: {
    type: 'text',
    value: 'NAMES',
    help: "The columns of a plain table, as 'x[mm],xp[mrad],...'",
  },
  axis: {
    type: 'choice',
    choices: AXES,
    help: "The file's axis along which the beam moves (default z)",
  },
  cathodeEnergy: {
    type: 'number',
    unit: 'eV',
    help: 'The Bkenergy of an IMPACT-T beam that starts behind its cathode',
  },
  maxExpansion: {
    type: 'integer',
    min: 1,
    help: 'How many times its size compressed input may expand (default 1000)',
  },
  ...NOTIFY_OPTION,
} as const satisfies OptionTable;

/** Which of its particles are taken. */
export const CUT_OPTIONS = {
  where: {
    type: 'text',
    value: 'EXPR',
    help: "Only the particles that satisfy this, as 'abs(delta) < 0.01'",
  },
  bunch: { type: 'integer', value: 'K', help: 'Only this bunch of a train, from 0' },
  dropInvalid: { type: 'flag', help: 'Drop rows that are not finite or do not move forwards' },
} as const satisfies OptionTable;

/** Where a beam is prepared, the charge and the momentum are fields of the run instead. */
export const READING_OPTIONS = {
  ...FILE_OPTIONS,
  ...CUT_OPTIONS,
  threads: {
    type: 'integer',
    min: 1,
    max: LIMITS.threads,
    help: 'The most threads; by default up to 4, for large inputs only',
  },
} as const satisfies OptionTable;

export const REFERENCE_OPTIONS = {
  p_central: {
    type: 'number',
    unit: 'm$be$nc',
    help: 'The reference momentum as beta*gamma, for formats that are relative to one',
  },
  ...KINETIC_ENERGY_OPTION,
} as const satisfies OptionTable;

export const INPUT_OPTIONS = {
  ...READING_OPTIONS,
  charge: { type: 'number', unit: 'C', help: "The charge of each page, in place of the file's" },
  ...REFERENCE_OPTIONS,
} as const satisfies OptionTable;

/** The options of every function that reads beams. */
export type InputOptions = OptionsOf<typeof INPUT_OPTIONS>;

export type OpenOptions = InputOptions &
  Omit<DecodeOptions, 'notify'> &
  Pick<ReadContext, 'inputType' | 'allowsMissing'>;

/** Refuses at once what would otherwise fail for each file of a batch. */
export function checkInputOptions(options: InputOptions): void {
  const { pages, from, where } = options;
  contextOf(options, { notify: () => {} });
  statedCharge(options);
  if (pages !== undefined) pageRanges(pages);
  if (from !== undefined) formatNamed(from);
  if (where !== undefined) parseExpression(where);
}

export function contextOf(
  options: OpenOptions,
  { notify, threads }: Pick<ReadContext, 'notify' | 'threads'>,
): ReadContext {
  const { group, names, dropInvalid, inputType, allowsMissing, axis, maxExpansion } = options;
  return {
    species: options.species === undefined ? undefined : speciesNamed(options.species),
    pCentralOf: statedMomentum(options, notify),
    cathodeEnergy: positiveValue('cathodeEnergy', options.cathodeEnergy, 'energy'),
    frequency: positiveValue('frequency', options.frequency, 'frequency'),
    group,
    names,
    axis,
    dropInvalid,
    inputType,
    allowsMissing,
    maxExpansion,
    notify,
    threads,
  };
}

export function statedCharge({ charge }: Pick<InputOptions, 'charge'>): number | undefined {
  return charge === undefined ? undefined : Math.abs(valueWithUnit('charge', charge, 'charge'));
}

export function statedMomentum(
  { p_central, kineticEnergy }: InputOptions,
  notify: Notify,
): ReadContext['pCentralOf'] {
  const first = momentumOf('p_central', p_central, kineticEnergy, ELECTRON, () => {});
  if (first === undefined) return undefined;
  if (first > 0) {
    return (species) => momentumOf('p_central', p_central, kineticEnergy, species, notify) ?? NaN;
  }
  throw usageError(`p_central must be above 0, not ${p_central}`);
}

/** Whether a table must be read as a beam for these options to mean anything. */
export function choosesParticles({ where, bunch, dropInvalid, axis = 'z' }: InputOptions): boolean {
  return where !== undefined || bunch !== undefined || dropInvalid === true || axis !== 'z';
}
