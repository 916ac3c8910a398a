// The one table of statistics. The output's columns, the names in expressions and the manual come from it.
import type { Moments } from './moments.js';
import { LIGHT_SPEED, P, T, X, Y } from './particles.js';
import type { Species } from './species.js';
import { dispersionOf, relativeCovariance, twissOf, type Twiss } from './twiss.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { ALWAYS_MICROMETRES } from '../text/display-units.js';
import { eigenEmittances } from './eigen-emittances.js';

/** Some particles, as the statistics see them. */
export interface Sample {
  moments: Moments;
  /** The covariances of x, x', y, y', t and δ. */
  s: number[][];
  /** ⟨p⟩ */
  p: number;
  /** The ellipses of x and y, and then the same without dispersion. */
  twiss: Twiss[];
  eigen: number[];
  charge: number;
  species: Species;
}

export interface Statistic extends ColumnDefinition {
  description: string;
  of(sample: Sample): number;
}

/** Whatever depends on a `missing` coordinate is NaN. */
export function sampleOf(
  given: Moments,
  charge: number,
  species: Species,
  missing: readonly number[] = [],
): Sample {
  const moments =
    missing.length === 0
      ? given
      : {
          ...given,
          mean: given.mean.map((value, i) => (missing.includes(i) ? NaN : value)),
          covariance: given.covariance.map((row, i) =>
            row.map((value, j) => (missing.includes(i) || missing.includes(j) ? NaN : value)),
          ),
          gamma: missing.includes(P) ? { mean: NaN, spread: NaN } : given.gamma,
        };
  const s = relativeCovariance(moments);
  const twiss = [twissOf(s, X), twissOf(s, Y), twissOf(s, X, true), twissOf(s, Y, true)];
  return { moments, s, p: moments.mean[P], twiss, eigen: eigenEmittances(s), charge, species };
}

export function measureColumn(
  name: string,
  units: string,
  description: string,
): ColumnDefinition & { description: string } {
  return { name, type: 'double', units: units || undefined, description };
}

function statistic(
  name: string,
  units: string,
  description: string,
  of: Statistic['of'],
): Statistic {
  return { ...measureColumn(name, units, description), of };
}

const NAMES = ['x', 'xp', 'y', 'yp', 't', 'delta'];
const LABELS = ['x', "x'", 'y', "y'", 't', 'delta'];
const UNITS = ['m', '', 'm', '', 's', ''];

const CENTROIDS = NAMES.map((name, i) =>
  statistic(`C${name}`, UNITS[i], `Mean of ${LABELS[i]}`, ({ moments, p }) =>
    i === P ? 0 * p : moments.mean[i],
  ),
);

const SIZES = NAMES.map((name, i) =>
  statistic(`S${name}`, UNITS[i], `Standard deviation of ${LABELS[i]}`, ({ s }) =>
    Math.sqrt(s[i][i]),
  ),
);

const COVARIANCES = LABELS.flatMap((first, i) =>
  LABELS.slice(i).map((second, k) => {
    const j = i + k;
    const units =
      UNITS[i] && UNITS[i] === UNITS[j] ? `${UNITS[i]}$a2$n` : `${UNITS[i]} ${UNITS[j]}`.trim();
    return statistic(
      `s${i + 1}${j + 1}`,
      units,
      `Covariance of ${first} and ${second}`,
      ({ s }) => s[i][j],
    );
  }),
);

function planeStatistics(plane: string, first: number): Statistic[] {
  const [a, b] = [first + 1, first + 2];
  const ellipse = (c: string, [emittance, beta, alpha]: string[]): Statistic[] => {
    const twiss = (sample: Sample): Twiss => sample.twiss[first / 2 + (c ? 2 : 0)];
    return [
      statistic(`e${c}${plane}`, 'm', emittance, (sample) => twiss(sample).emittance),
      statistic(
        `e${c}n${plane}`,
        'm',
        `Normalized emittance, e${c}${plane} times pAverage`,
        (sample) => twiss(sample).emittance * sample.p,
      ),
      statistic(`beta${c}${plane}`, 'm', beta, (sample) => twiss(sample).beta),
      statistic(`alpha${c}${plane}`, '', alpha, (sample) => twiss(sample).alpha),
    ];
  };
  const dispersion =
    (i: number) =>
    ({ s }: Sample): number =>
      s[P][P] > 0 ? dispersionOf(s, i) : NaN;
  return [
    ...ellipse('', [
      `Geometric emittance, sqrt(s${a}${a} s${b}${b} - s${a}${b}^2)`,
      `Beta function, s${a}${a}/e${plane}`,
      `Alpha, -s${a}${b}/e${plane}`,
    ]),
    statistic(`eta${plane}`, 'm', `Dispersion, s${a}6/s66`, dispersion(first)),
    statistic(`eta${plane}p`, '', `Slope of the dispersion, s${b}6/s66`, dispersion(first + 1)),
    ...ellipse(
      'c',
      ['e', 'beta', 'alpha'].map((name) => `${name}${plane} after the dispersion is taken out`),
    ),
  ];
}

const EIGEN_EMITTANCES = ['Larger', 'Smaller'].flatMap((size, i) => [
  statistic(`e${i + 1}`, 'm', `${size} transverse eigen-emittance`, ({ eigen }) => eigen[i]),
  statistic(`en${i + 1}`, 'm', `e${i + 1} times pAverage`, ({ eigen, p }) => eigen[i] * p),
]);

export const STATISTICS: readonly Statistic[] = [
  statistic('Q', 'C', 'Charge of these particles; 0 if unknown', ({ charge }) => charge),
  statistic('pAverage', 'm$be$nc', 'Mean of p = beta*gamma; delta is p/pAverage - 1', ({ p }) => p),
  statistic(
    'Eaverage',
    'MeV',
    'Mean total energy, for the species named',
    ({ moments, species }) => moments.gamma.mean * species.mass,
  ),
  statistic(
    'Ekinetic',
    'MeV',
    'Mean kinetic energy',
    ({ moments, species }) => (moments.gamma.mean - 1) * species.mass,
  ),
  statistic(
    'SE',
    'MeV',
    'Standard deviation of the energy',
    ({ moments, species }) => moments.gamma.spread * species.mass,
  ),
  ...CENTROIDS,
  ...SIZES,
  statistic(
    'Sz',
    'm',
    'Bunch length, St times the speed at pAverage',
    ({ s, p }) => (Math.sqrt(s[T][T]) * LIGHT_SPEED * p) / Math.hypot(1, p),
  ),
  ...planeStatistics('x', 0),
  ...planeStatistics('y', 2),
  ...EIGEN_EMITTANCES,
  statistic(
    'el',
    's',
    'Longitudinal emittance, sqrt(s55 s66 - s56^2)',
    ({ s }) => twissOf(s, T).emittance,
  ),
  statistic(
    'chirp',
    '1/s',
    'Slope of delta against t, s56/s55; positive if the tail has more momentum',
    ({ s }) => s[T][P] / s[T][T],
  ),
  ...COVARIANCES,
];

/** Which beam a row describes. */
export const IDENTITY_COLUMNS: readonly ColumnDefinition[] = [
  { name: 'File', type: 'string', description: 'The input, as it was given' },
  { name: 'Page', type: 'long', description: 'Page, from 1; 0 for a whole file' },
  {
    name: 'Bunch',
    type: 'long64',
    description: 'Bunch, from 0; always 0 unless rows are per bunch',
  },
  { name: 'Particles', type: 'long64', description: 'Number of particles' },
  { name: 'Species', type: 'string', description: 'The kind of particle that energies are for' },
];

export const SLICE_COLUMNS: readonly ColumnDefinition[] = [
  { name: 'Slice', type: 'long', description: 'Slice, from 1 at the head' },
  { name: 'tSlice', type: 'double', units: 's', description: 'Centre of the slice' },
  {
    name: 'Current',
    type: 'double',
    units: 'A',
    description: 'Q over the width of the slice; NaN if the charge is unknown',
  },
  ...['x', 'y'].map((plane) =>
    measureColumn(
      `Bmag${plane}`,
      '',
      `Mismatch of the slice to the whole beam in ${plane}; 1 if there is none`,
    ),
  ),
];

/** Slopes have no unit in elegant's files, but people read them in rad. */
export function displayUnitsOf({ name, units }: ColumnDefinition): string | undefined {
  if (/^(ec?n[xy12]|enp[xy]|en[xy]Core)$/.test(name)) return ALWAYS_MICROMETRES;
  return /^[CS][xy]p$/.test(name) ? 'rad' : units;
}
