// Every distribution in one variable, by its `type`.
import {
  gaussian,
  type Part,
  superGaussianPart,
  tukeyPart,
  uniform,
  type Variable,
} from './basic-types.js';
import { DIMENSIONS } from './quantity.js';
import { Section } from './section.js';
import { sloped } from './shapes.js';
import {
  constantAt,
  type Distribution,
  gridOf,
  integralOf,
  inverseOf,
  momentsOfTable,
  readDensities,
  splineOf,
  tableOf,
} from './table.js';

type Reader<D = Distribution | Promise<Distribution>> = (section: Section, variable: Variable) => D;

/** Each of the names that blanks separate leads to the value. */
export function byEachName<V>(table: Record<string, V>): Record<string, V> {
  return Object.fromEntries(
    Object.entries(table).flatMap(([names, value]) =>
      names.split(' ').map((name) => [name, value]),
    ),
  );
}

const PART_TYPES = byEachName<Reader<Part>>({
  'uniform u': uniform,
  'gaussian g': gaussian,
  'super_gaussian sg': superGaussianPart,
  tukey: tukeyPart,
});

export const LINE_TYPES: Record<string, Reader> = {
  ...PART_TYPES,
  ...byEachName<Reader>({
    'superposition sup': (section, variable) => combined(section, variable, true),
    'product pro': (section, variable) => combined(section, variable, false),
    file1d: async (section, { dimension }) => tableOf(...(await readDensities(section, dimension))),
    deformable(section, variable) {
      const { range, densityAt, mean, sigma } = superGaussianPart(section, variable);
      return stretched(sloped(section, gridOf(...range).map(densityAt)), mean, sigma);
    },
    interp: (section, { name, dimension }) =>
      stretched(
        splineOf(section, `P${name}`),
        section.quantity(`avg_${name}`, dimension, 0),
        section.size(`sigma_${name}`, dimension),
      ),
    sech2: inTime(sech2),
    crystals: inTime(crystals),
    'mb maxell_boltzmann maxwell_boltzmann': maxwellBoltzmann,
    'mbe maxell_boltzmann_kinetic_energy maxwell_boltzmann_kinetic_energy'(section, { dimension }) {
      const kT = section.size('kT', dimension);
      const points = gridOf(0, 10 * kT);
      return kT > 0
        ? tableOf(
            points,
            points.map((energy) => Math.sqrt(energy) * Math.exp(-energy / kT)),
          )
        : constantAt(0);
    },
  }),
};

function inTime(read: (section: Section) => Distribution): Reader {
  return (section, { name }) => {
    if (name !== 't') {
      throw section.refusal('type', `${section.text('type')} is a distribution in t`);
    }
    return read(section);
  };
}

/** Each part's density is scaled to a height of 1, or of its weight. */
function combined(section: Section, variable: Variable, isSum: boolean): Distribution {
  const dists = section.section('dists');
  const parts = dists.keys.map((name) =>
    dists.within(name, (part) => part.choice('type', PART_TYPES)(part, variable)),
  );
  const weights =
    isSum && section.has('weights')
      ? section.within('weights', (given) =>
          dists.keys.map((name) => given.size(name, DIMENSIONS.number, 1)),
        )
      : [];
  const ends = [0, ...parts.flatMap(({ range }) => range)];
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  const points = gridOf(from, to);
  const density = points.map(() => Number(!isSum));
  parts.forEach(({ densityAt, support }, k) => {
    const [own, whole] = [points.map(densityAt), gridOf(...support)];
    const height = Math.max(...own) / (weights[k] ?? 1);
    if (!(height > 0)) {
      throw dists.refusal(
        dists.keys[k],
        'this part is too narrow for the grid that spans 0 and all the parts',
      );
    }
    own.forEach(
      (value, i) =>
        (density[i] = isSum ? density[i] + value / height : (density[i] * value) / height),
    );
    const cut =
      integralOf(whole, (i) => (whole[i] < from || whole[i] > to ? densityAt(whole[i]) : 0)) /
      integralOf(whole, (i) => densityAt(whole[i]));
    if (isSum && cut > 1e-3) {
      section.origin.notify(
        `${dists.placeOf(dists.keys[k])}: the sum's grid cuts ${Number((100 * cut).toPrecision(2))}% off this part, as in distgen`,
      );
    }
  });
  return tableOf(points, density);
}

/** Evenly spaced densities, placed so that they have this mean and σ. Negative ones count until then. */
function stretched(density: Float64Array, mean: number, sigma: number): Distribution {
  if (sigma === 0) return constantAt(mean);
  const grid = gridOf(-1, 1, density.length);
  const own = momentsOfTable(grid, density);
  const points = grid.map((point) => mean + ((point - own.mean) * sigma) / own.sigma);
  return {
    ...tableOf(
      points,
      density.map((value) => Math.max(value, 0)),
    ),
    mean,
    sigma: own.sigma > 0 ? sigma : NaN,
  };
}

function sech2(section: Section): Distribution {
  const [key, mean, cutoff] = [
    section.oneOf('tau', 'sigma_t'),
    section.quantity('avg_t', DIMENSIONS.time, 0),
    section.size('n_tau_cutoff', DIMENSIONS.number, 3),
  ];
  // Two trapezoid sums, of which one has half the step, give Simpson's.
  const [coarse, fine] = [5001, 10_001].map((count) => {
    const points = gridOf(0, Math.min(cutoff, 25), count);
    return integralOf(points, (i) => (points[i] / Math.cosh(points[i])) ** 2);
  });
  const edge = Math.tanh(cutoff);
  const ratio = Math.sqrt((4 * fine - coarse) / 3 / edge);
  const tau = section.size(key, DIMENSIONS.time) / (key === 'tau' ? 1 : ratio);
  return {
    mean,
    sigma: tau * ratio,
    invert(values, count) {
      for (let row = 0; row < count; row++) {
        values[row] = mean + tau * Math.atanh((2 * values[row] - 1) * edge);
      }
    },
  };
}

/** In ps and mm: the delay between the polarizations, the laser's angular frequency, and the inverse width of its pulse. */
const [DELAY, OMEGA, WIDTH] = [1.05319, 3622.40686, (2 * Math.acosh(Math.SQRT2)) / 1.8];
const MOST_CRYSTALS = 10;

/** Each birefringent crystal splits every pulse in two. */
function crystals(section: Section): Distribution {
  const [lengths, angles] = (['length', 'angle'] as const).map((what) =>
    section.keys
      .filter((key) => key.startsWith(`crystal_${what}_`))
      .map((key) =>
        what === 'length' ? 1e3 * section.size(key, DIMENSIONS.length) : section.quantity(key),
      ),
  );
  if (lengths.length !== angles.length || lengths.length === 0 || lengths.length > MOST_CRYSTALS) {
    throw section.refusal(
      undefined,
      `it needs a crystal_length_K and a crystal_angle_K for each of 1 to ${MOST_CRYSTALS} crystals`,
    );
  }
  let [pulses, reach] = [[{ amplitude: 1, angle: 0, delay: 0 }], 9];
  lengths.forEach((length, k) => {
    const [axis, step] = [angles[k] + (k % 2 === 0 ? Math.PI / 4 : 0), (length * DELAY) / 2];
    reach += step;
    pulses = pulses.flatMap(({ amplitude, angle, delay }) => [
      { amplitude: amplitude * Math.cos(angle - axis), angle: axis, delay: delay - step },
      {
        amplitude: amplitude * Math.sin(angle - axis),
        angle: axis + Math.PI / 2,
        delay: delay + step,
      },
    ]);
  });
  const points = gridOf(-reach, reach);
  // The real and imaginary fields of the two polarizations, between which the pulses alternate.
  const fields = [0, 1, 2, 3].map(() => new Float64Array(points.length));
  pulses.forEach(({ amplitude, delay }, k) => {
    const [real, imaginary] = [
      amplitude * Math.cos(OMEGA * delay),
      amplitude * Math.sin(OMEGA * delay),
    ];
    points.forEach((time, i) => {
      const envelope = 1 / Math.cosh(WIDTH * (time - delay));
      fields[k % 2][i] += real * envelope;
      fields[2 + (k % 2)][i] += imaginary * envelope;
    });
  });
  const table = tableOf(
    points.map((time) => 1e-12 * time),
    points.map((_, i) => fields.reduce((sum, field) => sum + field[i] ** 2, 0)),
  );
  return { ...table, sigma: Math.hypot(table.mean, table.sigma) };
}

function maxwellBoltzmann(section: Section, { name, dimension }: Variable): Distribution {
  const [scale, grid] = [section.size(`scale_${name}`, dimension), gridOf(0, 5)];
  // This is the series of erf without its first term.
  const shares = grid.map((s) => {
    let sum = 0;
    for (let n = 3, term = s ** 3 / 3; term > 1e-17 * sum; n += 2, term *= (s * s) / n) sum += term;
    return Math.sqrt(2 / Math.PI) * Math.exp((-s * s) / 2) * sum;
  });
  return {
    mean: 2 * scale * Math.sqrt(2 / Math.PI),
    sigma: scale * Math.sqrt(3 - 8 / Math.PI),
    invert: inverseOf(
      shares,
      grid.map((s) => s * scale),
    ),
  };
}
