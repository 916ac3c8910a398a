// The fields of &sdds_beam.
import type { Notify } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import {
  FieldError,
  type FieldTable,
  flagField as flag,
  type SettingsOf,
} from '../../options/fields.js';

const MOST = LIMITS.particlesPerStep;

export const SDDS_BEAM_FIELDS = {
  input: { type: 'text', help: 'The beam file' },
  input_list: { type: 'text', help: 'Several beam files, separated by blanks or commas' },
  input_type: {
    type: 'text',
    choices: ['elegant', 'spiffe'],
    help: 'Particles or rings; without it, the columns decide',
  },
  n_particles_per_ring: {
    type: 'integer',
    default: 0,
    min: 0,
    max: MOST,
    help: 'Particles that each spiffe ring becomes',
  },
  selection_parameter: { type: 'text', help: 'Keep the pages on which this parameter matches' },
  selection_string: { type: 'text', help: 'The value to match, with the wildcards *, ? and [a-z]' },
  n_tables_to_skip: {
    type: 'integer',
    default: 0,
    min: 0,
    help: 'Pages dropped from the start of the input, before selection',
  },
  track_pages_separately: flag("Each page is a bunch; otherwise a file's pages form one"),
  prebunched: { type: 'integer', default: -1, help: 'Deprecated name of track_pages_separately' },
  reuse_bunch: flag('Every step uses the first bunch'),
  save_initial_coordinates: {
    type: 'flag',
    default: true,
    help: 'A reused bunch repeats its particles; otherwise each step samples afresh',
  },
  one_random_bunch: flag(
    'Reused spiffe rings keep their angles; otherwise each step draws new ones',
  ),
  sample_interval: { type: 'integer', default: 1, min: 1, help: 'Take every N-th row' },
  sample_fraction: {
    type: 'number',
    default: 1,
    above: 0,
    max: 1,
    help: 'Take each row with this probability',
  },
  p_lower: {
    type: 'number',
    default: 0,
    unit: 'm$be$nc',
    help: 'The least beta*gamma to keep, if the two limits differ',
  },
  p_upper: { type: 'number', default: 0, unit: 'm$be$nc', help: 'The greatest beta*gamma to keep' },
  center_transversely: flag("Subtract the means of x, x', y and y'"),
  center_arrival_time: flag('Subtract the mean of t'),
  reverse_t_sign: flag('Negate t'),
  n_duplicates: {
    type: 'integer',
    default: 0,
    min: 0,
    max: MOST - 1,
    help: 'Copies appended to the bunch',
  },
  duplicate_stagger: {
    type: 'number',
    default: 0,
    length: 6,
    unit: ['m', '', 'm', '', 's', ''],
    help: "The step from copy to copy in x, x', y, y', t and delta",
  },
  use_bunched_mode: flag("Number bunches by particleID and the input's IDSlotsPerBunch"),
  fiducialization_bunch: {
    type: 'integer',
    default: 0,
    help: 'The bunch that rf is phased to; negative for the whole beam',
  },
  halton_sequence: flag('Take ring angles from a Halton sequence'),
  halton_radix: {
    type: 'integer',
    default: 0,
    min: 0,
    help: 'The prime radix of that sequence; 0 means 2',
  },
  optimized_halton: flag('Use the modified Halton sequence for ring angles'),
} as const satisfies FieldTable;

export type SddsBeamSettings = SettingsOf<typeof SDDS_BEAM_FIELDS>;

/** Refuses fields that contradict each other, and resolves the deprecated one. */
export function reconcile(settings: SddsBeamSettings, notify: Notify): SddsBeamSettings {
  const { selection_parameter, selection_string, p_lower, p_upper, prebunched } = settings;
  if ((selection_parameter === undefined) !== (selection_string === undefined)) {
    const given = selection_string === undefined ? 'selection_parameter' : 'selection_string';
    throw new FieldError(given, 'give both selection_parameter and selection_string, or neither');
  }
  if (settings.sample_interval > 1 && settings.sample_fraction < 1) {
    throw new FieldError('sample_fraction', 'give sample_interval or sample_fraction, not both');
  }
  if (p_lower > p_upper) {
    throw new FieldError(
      'p_lower',
      `p_lower (${p_lower}) is above p_upper (${p_upper}); give both limits, in order`,
    );
  }
  if (settings.n_duplicates > 0 && settings.duplicate_stagger[4] < 0) {
    notify('duplicate_stagger[4] is negative, so the copies arrive before the original');
  }
  if (prebunched < 0) return settings;
  notify('prebunched is deprecated; write track_pages_separately');
  return { ...settings, track_pages_separately: prebunched !== 0 };
}
