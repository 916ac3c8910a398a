// The fields of &bunched_beam.
import { option } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type FieldTable, flagField as flag, type SettingsOf } from '../../options/fields.js';

export const DISTRIBUTIONS = [
  'gaussian',
  'halo(gaussian)',
  'hard-edge',
  'uniform-ellipse',
  'shell',
  'line',
  'dynamic-aperture',
] as const;

const ANY = { type: 'number', default: 0 } as const;
const SIZE = { ...ANY, min: 0 } as const;
const BETA = { type: 'number', default: 1, above: 0, unit: 'm' } as const;

export const BUNCHED_BEAM_FIELDS = {
  bunch: { type: 'text', help: "The output's name, unless -o is given" },
  n_particles_per_bunch: {
    type: 'integer',
    default: 1,
    min: 1,
    max: LIMITS.heldValues,
    help: 'Particles in the bunch',
  },
  Po: { ...SIZE, unit: 'm$be$nc', help: 'Mean momentum as beta*gamma; 0 means p_central' },
  time_start: { ...ANY, unit: 's', help: 'Added to t' },
  emit_x: { ...SIZE, unit: 'm', help: 'Horizontal geometric emittance' },
  emit_nx: { ...SIZE, unit: 'm', help: 'Horizontal normalized emittance, if emit_x is 0' },
  beta_x: { ...BETA, help: 'Horizontal beta function' },
  alpha_x: { ...ANY, help: 'Horizontal alpha' },
  eta_x: { ...ANY, unit: 'm', help: 'Horizontal dispersion' },
  etap_x: { ...ANY, help: 'Slope of the horizontal dispersion' },
  emit_y: { ...SIZE, unit: 'm', help: 'Vertical geometric emittance' },
  emit_ny: { ...SIZE, unit: 'm', help: 'Vertical normalized emittance, if emit_y is 0' },
  beta_y: { ...BETA, help: 'Vertical beta function' },
  alpha_y: { ...ANY, help: 'Vertical alpha' },
  eta_y: { ...ANY, unit: 'm', help: 'Vertical dispersion' },
  etap_y: { ...ANY, help: 'Slope of the vertical dispersion' },
  sigma_s: { ...SIZE, unit: 'm', help: 'Rms bunch length' },
  sigma_dp: { ...SIZE, help: 'Rms relative momentum spread' },
  dp_s_coupling: { ...ANY, min: -1, max: 1, help: 'Correlation coefficient of s and delta' },
  emit_z: { ...SIZE, unit: 'm', help: 'Longitudinal emittance, in place of the two sigmas' },
  beta_z: { ...SIZE, unit: 'm', help: 'Longitudinal beta function, with emit_z' },
  alpha_z: { ...ANY, help: 'Longitudinal alpha' },
  momentum_chirp: { ...ANY, unit: '1/m', help: 'Adds this times s to delta' },
  distribution_type: {
    type: 'text',
    default: 'gaussian',
    length: 3,
    choices: DISTRIBUTIONS,
    help: 'The shape in each plane',
  },
  distribution_cutoff: {
    type: 'number',
    default: 2,
    length: 3,
    min: 0,
    help: 'The edge of each plane, in rms sizes',
  },
  limit_invariants: flag('Cut on the radius in each plane, not on each coordinate'),
  limit_in_4d: flag("Cut on the radius in x, x', y and y' together"),
  symmetrize: flag('Follow each point with its three mirror images'),
  enforce_rms_values: { ...flag('Scale each plane to exactly its emittance'), length: 3 },
  centroid: {
    ...ANY,
    length: 6,
    unit: ['m', '', 'm', '', 'm', ''],
    help: "Added to x, x', y, y', s and delta",
  },
  halton_sequence: { ...flag('Draw each plane from Halton sequences'), length: 3 },
  halton_radix: {
    type: 'integer',
    default: 0,
    length: 6,
    min: 0,
    help: 'The prime radix of each coordinate; 0 chooses one',
  },
  optimized_halton: flag('Use modified Halton sequences'),
  randomize_order: {
    type: 'integer',
    default: 0,
    length: 3,
    min: 0,
    max: 2,
    help: 'Shuffle a plane: 1 each coordinate alone, 2 the pair together',
  },
  one_random_bunch: {
    ...flag('Every step has the same bunch; otherwise each draws a new one'),
    default: true,
  },
  first_is_fiducial: flag('Step 1 is a single particle at the centroid'),
  spin: {
    type: 'number',
    length: 3,
    help: 'The direction of all spins, for the columns spx, spy and spz; parts that are left out are those of 0, 0, 1',
  },
  save_initial_coordinates: { ...flag('No effect'), default: true },
  multiply_np_by_cores: flag('No effect'),
  matched_to_cell: { type: 'text', help: 'Refused: it needs a lattice' },
  use_twiss_command_values: flag(
    `Take the Twiss values of an earlier &twiss_output with matched = 0, or those of run ${option('twiss')}`,
  ),
  use_moments_output_values: flag('Refused: it needs a lattice'),
} as const satisfies FieldTable;

export type BunchedBeamSettings = SettingsOf<typeof BUNCHED_BEAM_FIELDS>;
