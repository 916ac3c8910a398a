// The three planes that the fields of &bunched_beam describe.
import type { Twiss } from '../../beam/twiss.js';
import { FieldError, forField } from '../../options/fields.js';
import { haltonSequences } from '../../quasi/halton.js';
import { ModifiedHalton } from '../../quasi/modified-halton.js';
import type { Sequence } from '../../quasi/sequence.js';
import type { BunchedBeamSettings, DISTRIBUTIONS } from './fields.js';

/** All that the fields say about one of the three planes. */
export interface Plane extends Twiss {
  type: (typeof DISTRIBUTIONS)[number];
  cutoff: number;
  isEnforced: boolean;
  /** Whether the position and the slope have a size. One without a size is drawn, but never cut. */
  hasSize: boolean[];
  /** For the position and the slope. */
  sequences: Sequence[] | undefined;
}

const NEED_A_LATTICE = [
  'matched_to_cell',
  'use_twiss_command_values',
  'use_moments_output_values',
] as const;

/** Refuses fields that contradict each other. */
export function planesOf(settings: BunchedBeamSettings, momentum: number): Plane[] {
  const lattice = NEED_A_LATTICE.find((name) => settings[name]);
  if (lattice) {
    const instead = 'beta_x, alpha_x, eta_x, etap_x, emit_x and the same for y';
    throw new FieldError(lattice, `${lattice} needs a lattice, which is not read; give ${instead}`);
  }
  const [typeX, typeY, typeZ] = settings.distribution_type;
  if (settings.limit_in_4d && (typeX !== typeY || !/gaussian|ellipse/.test(typeX))) {
    const cause = 'needs one distribution_type in x and y: gaussian, halo or uniform-ellipse';
    throw new FieldError('limit_in_4d', `limit_in_4d ${cause}`);
  }
  if (typeX !== 'dynamic-aperture' && [typeY, typeZ].includes('dynamic-aperture')) {
    throw new FieldError(
      'distribution_type',
      'distribution_type dynamic-aperture must start with x',
    );
  }
  const sequences = sequencesOf(settings);
  const optics = [
    transverse(settings, 'x', momentum),
    transverse(settings, 'y', momentum),
    longitudinal(settings),
  ];
  return optics.map((twiss, i) => ({
    ...twiss,
    type: settings.distribution_type[i],
    cutoff: settings.distribution_cutoff[i],
    isEnforced: settings.enforce_rms_values[i],
    hasSize: [settings.sigma_s, settings.sigma_dp].map(
      (size) => twiss.emittance > 0 || (i === 2 && size > 0),
    ),
    sequences: settings.halton_sequence[i] ? sequences.splice(0, 2) : undefined,
  }));
}

function transverse(settings: BunchedBeamSettings, plane: 'x' | 'y', momentum: number): Twiss {
  return {
    emittance: settings[`emit_${plane}`] || settings[`emit_n${plane}`] / momentum,
    beta: settings[`beta_${plane}`],
    alpha: settings[`alpha_${plane}`],
  };
}

function longitudinal(settings: BunchedBeamSettings): Twiss {
  const { emit_z, beta_z, alpha_z, sigma_s, sigma_dp, dp_s_coupling } = settings;
  requireAtMostOne(settings, ['alpha_z', 'dp_s_coupling', 'momentum_chirp']);
  if (emit_z > 0) {
    for (const other of ['sigma_s', 'sigma_dp', 'dp_s_coupling'] as const) {
      requireAtMostOne(settings, ['emit_z', other]);
    }
    if (beta_z === 0) throw new FieldError('emit_z', 'emit_z needs beta_z');
    return { emittance: emit_z, beta: beta_z, alpha: alpha_z };
  }
  const area = sigma_s * sigma_dp;
  const s56 = area * (alpha_z ? -alpha_z / Math.sqrt(1 + alpha_z ** 2) : dp_s_coupling);
  const emittance = Math.sqrt(area ** 2 - s56 ** 2);
  if (emittance === 0) return { emittance, beta: 0, alpha: 0 };
  return { emittance, beta: sigma_s ** 2 / emittance, alpha: -s56 / emittance };
}

function requireAtMostOne(
  settings: BunchedBeamSettings,
  names: (keyof BunchedBeamSettings)[],
): void {
  const given = names.filter((name) => settings[name]);
  if (given.length > 1) throw new FieldError(given[1], `give ${given[0]} or ${given[1]}, not both`);
}

function sequencesOf({
  halton_sequence,
  halton_radix,
  optimized_halton,
}: BunchedBeamSettings): Sequence[] {
  const radices = halton_radix.filter((_, i) => halton_sequence[i >> 1]);
  if (optimized_halton) return radices.map((_, dimension) => new ModifiedHalton(dimension));
  return forField('halton_radix', () => haltonSequences(radices));
}
