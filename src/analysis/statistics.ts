import { LIGHT_SPEED, P, T } from '../beam/particles.js';
import type { Species } from '../beam/species.js';
import { dispersionOf, relativeCovariance, twissOf } from '../beam/twiss.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { ALWAYS_MICROMETRES } from '../text/display-units.js';
import type { Measures } from './accumulator.js';
import { eigenEmittances } from './eigen-emittances.js';
import { WIDTH_PERCENTAGES } from './widths.js';

/** What the statistics of one row are computed from. */
export interface Facts extends Measures {
  /** The covariances of x, x', y, y', t and δ. */
  s: number[][];
  /** ⟨p⟩ */
  p: number;
  charge: number;
  species: Species;
}

/** One row of the table of statistics. The output's columns and the manual come from it. */
export interface Statistic extends ColumnDefinition {
  description: string;
  of(facts: Facts): number;
}

export function factsOf(measures: Measures, charge: number, species: Species): Facts {
  const { shape } = measures;
  return { ...measures, s: relativeCovariance(shape), p: shape.mean[P], charge, species };
}

function statistic(
  name: string,
  units: string,
  description: string,
  of: Statistic['of'],
): Statistic {
  return { name, type: 'double', units: units || undefined, description, of };
}

const NAMES = ['x', 'xp', 'y', 'yp', 't', 'delta'];
const LABELS = ['x', "x'", 'y', "y'", 't', 'delta'];
const UNITS = ['m', '', 'm', '', 's', ''];

const CENTROIDS = NAMES.map((name, i) =>
  statistic(`C${name}`, UNITS[i], `Mean of ${LABELS[i]}`, ({ shape, p }) =>
    i === P ? 0 * p : shape.mean[i],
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
    const twiss = ({ s }: Facts): ReturnType<typeof twissOf> => twissOf(s, first, c !== '');
    return [
      statistic(`e${c}${plane}`, 'm', emittance, (facts) => twiss(facts).emittance),
      statistic(
        `e${c}n${plane}`,
        'm',
        `Normalized emittance, e${c}${plane} times pAverage`,
        (facts) => twiss(facts).emittance * facts.p,
      ),
      statistic(`beta${c}${plane}`, 'm', beta, (facts) => twiss(facts).beta),
      statistic(`alpha${c}${plane}`, '', alpha, (facts) => twiss(facts).alpha),
    ];
  };
  const dispersion =
    (i: number) =>
    ({ s }: Facts): number =>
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
  statistic(
    `e${i + 1}`,
    'm',
    `${size} transverse eigen-emittance`,
    ({ s }) => eigenEmittances(s)[i],
  ),
  statistic(`en${i + 1}`, 'm', `e${i + 1} times pAverage`, ({ s, p }) => eigenEmittances(s)[i] * p),
]);

export const STATISTICS: readonly Statistic[] = [
  statistic('Q', 'C', 'Charge of these particles; 0 if unknown', ({ charge }) => charge),
  statistic('pAverage', 'm$be$nc', 'Mean of p = beta*gamma; delta is p/pAverage - 1', ({ p }) => p),
  statistic(
    'Eaverage',
    'MeV',
    'Mean total energy, for the species named',
    ({ gamma, species }) => gamma.mean * species.mass,
  ),
  statistic(
    'Ekinetic',
    'MeV',
    'Mean kinetic energy',
    ({ gamma, species }) => (gamma.mean - 1) * species.mass,
  ),
  statistic(
    'SE',
    'MeV',
    'Standard deviation of the energy',
    ({ gamma, species }) => gamma.spread * species.mass,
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

export const WIDTHS: readonly Statistic[] = ['t', 'delta'].flatMap((name, i) =>
  WIDTH_PERCENTAGES.map((percent, k) =>
    statistic(
      `D${name}${percent}`,
      UNITS[T + i],
      `Width in ${name} of the central ${percent}%`,
      ({ widths, p }) => widths[i][k] / (i === 0 ? 1 : p),
    ),
  ),
);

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
];

/** Slopes have no unit in elegant's files, but people read them in rad. */
export function displayUnitsOf({ name, units }: ColumnDefinition): string | undefined {
  if (/^ec?n[xy12]$/.test(name)) return ALWAYS_MICROMETRES;
  return /^[CS][xy]p$/.test(name) ? 'rad' : units;
}
