// &bunched_beam_moments: the fields of &bunched_beam, with moments in place of the ellipses.
import { FieldError, withDefaults, type FieldTable } from '../../options/fields.js';
import { BUNCHED_BEAM_FIELDS } from './fields.js';

const ELLIPSE_FIELD = /^(emit|beta|alpha|etap?)_|^(sigma_s|sigma_dp|dp_s_coupling)$/;
const ANY = { type: 'number', default: 0 } as const;
const RMS = { ...ANY, min: 0 } as const;

export const MOMENT_FIELDS = {
  S1_beta: { ...RMS, unit: 'm', help: 'Rms x, without dispersion' },
  S2_beta: { ...RMS, help: "Rms x', without dispersion" },
  S12_beta: { ...ANY, unit: 'm', help: "The mean of x x', without dispersion" },
  S16: { ...ANY, unit: 'm', help: 'The mean of x delta' },
  S26: { ...ANY, help: "The mean of x' delta" },
  S3_beta: { ...RMS, unit: 'm', help: 'Rms y, without dispersion' },
  S4_beta: { ...RMS, help: "Rms y', without dispersion" },
  S34_beta: { ...ANY, unit: 'm', help: "The mean of y y', without dispersion" },
  S36: { ...ANY, unit: 'm', help: 'The mean of y delta' },
  S46: { ...ANY, help: "The mean of y' delta" },
  S5: { ...RMS, unit: 'm', help: 'Rms bunch length' },
  S6: { ...RMS, help: 'Rms relative momentum spread' },
  S56: { ...ANY, unit: 'm', help: 'The mean of s delta' },
} as const satisfies FieldTable;

export const BUNCHED_BEAM_MOMENTS_FIELDS: FieldTable = {
  ...Object.fromEntries(
    Object.entries(BUNCHED_BEAM_FIELDS).filter(([name]) => !ELLIPSE_FIELD.test(name)),
  ),
  ...MOMENT_FIELDS,
};

/** The same options, with the ellipses that their moments stand for. */
export function ellipsesFromMoments(options: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(options);
  const isMoment = ([name]: [string, unknown]): boolean => Object.hasOwn(MOMENT_FIELDS, name);
  const moments = withDefaults(MOMENT_FIELDS, Object.fromEntries(entries.filter(isMoment)));
  const { S1_beta, S2_beta, S12_beta, S3_beta, S4_beta, S34_beta, S5, S6, S56 } = moments;
  if (Math.abs(S56) > S5 * S6) throw new FieldError('S56', 'S56 cannot be larger than S5 times S6');
  const dispersion = (moment: number): number => (S6 > 0 ? moment / S6 ** 2 : 0);
  return {
    ...Object.fromEntries(entries.filter((entry) => !isMoment(entry))),
    ...ellipse('x', S1_beta, S2_beta, S12_beta),
    ...ellipse('y', S3_beta, S4_beta, S34_beta),
    eta_x: dispersion(moments.S16),
    etap_x: dispersion(moments.S26),
    eta_y: dispersion(moments.S36),
    etap_y: dispersion(moments.S46),
    sigma_s: S5,
    sigma_dp: S6,
    dp_s_coupling: S56 && S56 / (S5 * S6),
  };
}

function ellipse(plane: 'x' | 'y', size: number, slope: number, product: number): object {
  const squared = (size * slope) ** 2 - product ** 2;
  if (squared < 0) {
    const field = plane === 'x' ? 'S12_beta' : 'S34_beta';
    throw new FieldError(field, `${field} cannot be larger than the product of its two rms values`);
  }
  if (squared === 0) return {};
  const emittance = Math.sqrt(squared);
  return {
    [`emit_${plane}`]: emittance,
    [`beta_${plane}`]: size ** 2 / emittance,
    [`alpha_${plane}`]: -product / emittance,
  };
}
