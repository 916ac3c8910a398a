// The options that only some formats have a use for.
import { Run } from '../beam/run.js';
import { positiveValue, valueWithUnit } from '../beam/units.js';
import { option, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import type { FormatSettings } from './format.js';

export const FREQUENCY_OPTION = {
  frequency: {
    type: 'number',
    unit: 'Hz',
    help: 'The rf frequency, for impact-z and for writing tracewin',
  },
} as const satisfies OptionTable;

export const GROUP_OPTION = {
  group: {
    type: 'text',
    value: 'LABEL',
    help: 'The particle group of an openPMD file, to read or, as openpmd-pic, to write',
  },
} as const satisfies OptionTable;

export const SETTING_OPTIONS = {
  ...FREQUENCY_OPTION,
  ...GROUP_OPTION,
  z0: { type: 'number', unit: 'm', help: "The z of the bunch's centre, for openpmd-pic" },
  slices: {
    type: 'integer',
    min: 1,
    max: LIMITS.slices,
    help: 'The number of slices, for genesis4-slices (default 100)',
  },
} as const satisfies OptionTable;

const USERS = {
  frequency: 'reading or writing impact-z, and writing tracewin',
  z0: 'writing openpmd-pic',
  slices: 'writing genesis4-slices',
};

/** Refuses a setting that neither the input nor the output of the run has a use for. */
export function requireUsed(
  options: Partial<Record<keyof typeof USERS, unknown>>,
  keys: readonly (keyof typeof USERS)[],
  { settingsInUse }: Run,
): void {
  const unused = keys.find((key) => options[key] !== undefined && !settingsInUse.has(key));
  if (unused) throw usageError(`${option(unused)} is only for ${USERS[unused]}`);
}

export function settingsOf({
  frequency,
  z0,
  slices,
  group,
}: OptionsOf<typeof SETTING_OPTIONS>): FormatSettings {
  return {
    frequency: positiveValue('frequency', frequency, 'frequency'),
    z0: z0 === undefined ? undefined : valueWithUnit('z0', z0, 'length'),
    slices,
    group,
  };
}
