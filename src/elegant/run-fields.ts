// The fields that belong to a run and not to its beam block.
import { LIMITS } from '../limits.js';
import { flagField, type FieldTable, type SettingsOf } from '../options/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';

/** What a command file gives in `&run_setup`, `&run_control` and `&global_settings`, and the charge. */
export const RUN_FIELDS = {
  p_central: {
    type: 'number',
    unit: 'm$be$nc',
    above: 0,
    help: 'Central momentum as beta*gamma; without it, the mean p of the first bunch',
  },
  seed: {
    type: 'seed',
    default: DEFAULT_SEED,
    help: "elegant's random_number_seed (0: from the clock), or any text",
  },
  inhibit_seed_permutation: flagField(
    "Take a seed's bits in their order, as with this field of &global_settings",
  ),
  n_steps: {
    type: 'integer',
    min: 1,
    max: LIMITS.steps,
    help: 'The most steps to write; without it, every bunch once',
  },
  bunch_frequency: {
    type: 'number',
    default: 0,
    unit: 'Hz',
    min: 0,
    help: 'Step k is delayed by (k - 1)/frequency',
  },
  charge: {
    type: 'number',
    unit: 'C',
    min: 0,
    help: "The charge of each bunch before cuts and duplicates, in place of the input's",
  },
} as const satisfies FieldTable;

export type RunSettings = SettingsOf<typeof RUN_FIELDS>;
