// Every distribution in the radius, by its `type`. Densities are per area.
import { combineValues, transformValues } from '../wasm/columns.js';
import { byEachName } from './line-types.js';
import { DIMENSIONS } from './quantity.js';
import { Section } from './section.js';
import { gamma, powerOf, sloped, superGaussian, tukey } from './shapes.js';
import {
  constantAt,
  type Distribution,
  gridOf,
  inverseOf,
  readDensities,
  runningShares,
  splineOf,
  valueIn,
} from './table.js';

const { length: LENGTH, number: NUMBER } = DIMENSIONS;

export const RADIAL_TYPES = byEachName<(section: Section) => Distribution | Promise<Distribution>>({
  'radial_uniform ru'(section) {
    const [inner, outer] = [
      section.size('min_r', LENGTH, 0) ** 2,
      section.size('max_r', LENGTH) ** 2,
    ];
    if (outer < inner) throw section.refusal('max_r', 'it is below min_r');
    return fromSquares((inner + outer) / 2, (values, count) =>
      transformValues(values, count, outer - inner, inner),
    );
  },
  'radial_gaussian rg': radialGaussian,
  'radial_super_gaussian rsg'(section) {
    const { radii, density, rms } = superGaussianDisc(section);
    return rms > 0 ? { ...resampled(new Rings(radii, density)), sigma: rms } : constantAt(0);
  },
  radial_tukey(section) {
    const [length, ratio] = [
      section.size('length', LENGTH),
      section.size('ratio', NUMBER, undefined, 1),
    ];
    const radii = gridOf(0, 1.2 * length);
    return length > 0
      ? resampled(
          new Rings(
            radii,
            radii.map((r) => tukey(r / length, ratio)),
          ),
        )
      : constantAt(0);
  },
  async radfile(section) {
    const [radii, density] = await readDensities(section, LENGTH);
    if (radii[0] < 0) throw section.refusal('file', 'a radius may not be negative');
    return new Rings(radii, density).distribution;
  },
  'raddeformable dr'(section) {
    const { radii, density: even, rms } = superGaussianDisc(section);
    const density = sloped(section, even);
    const stretch = rms / new Rings(radii, density).rmsOfPoints;
    return rms > 0
      ? {
          ...new Rings(
            radii.map((r) => r * stretch),
            density,
          ).distribution,
          sigma: rms,
        }
      : constantAt(0);
  },
  'radial_interpolation ri'(section) {
    const density = splineOf(section, 'Pr').map((value) => Math.max(value, 0));
    return new Rings(gridOf(0, 1e-3, density.length), density).distribution;
  },
});

/** Each point owns the ring between the midpoints to its neighbours. */
class Rings {
  readonly edges: Float64Array;
  readonly shares: Float64Array;

  constructor(
    readonly radii: Float64Array,
    density: Float64Array,
  ) {
    const last = radii.length - 1;
    const edges = (this.edges = Float64Array.from(
      { length: last + 2 },
      (_, i) => (radii[Math.max(i - 1, 0)] + radii[Math.min(i, last)]) / 2,
    ));
    this.shares = runningShares(last + 1, (i) => density[i] * (edges[i + 1] ** 2 - edges[i] ** 2));
  }

  get rmsOfPoints(): number {
    return Math.sqrt(this.meanOf((i) => this.radii[i] ** 2));
  }

  get distribution(): Distribution {
    const squares = this.edges.map((edge) => edge * edge);
    return fromSquares(
      this.meanOf((i) => (squares[i] + squares[i + 1]) / 2),
      inverseOf(this.shares, squares),
    );
  }

  private meanOf(valueOf: (ring: number) => number): number {
    return this.radii.reduce(
      (sum, _, i) => sum + (this.shares[i + 1] - this.shares[i]) * valueOf(i),
      0,
    );
  }
}

function resampled({ radii, edges, shares, rmsOfPoints }: Rings): Distribution {
  return {
    mean: 0,
    sigma: rmsOfPoints,
    invert: inverseOf(
      radii.map((r) => valueIn(edges, shares, r)),
      radii,
    ),
  };
}

/** From ⟨r²⟩ and a way to r². */
function fromSquares(meanSquare: number, toSquares: Distribution['invert']): Distribution {
  return {
    mean: 0,
    sigma: Math.sqrt(meanSquare),
    invert(values, count) {
      toSquares(values, count);
      combineValues('sqrt', values, count, values);
    },
  };
}

function radialGaussian(section: Section): Distribution {
  const cut = section.either('n_sigma_cutoff', 'truncation_radius', 'truncation_radius_right');
  const inner =
    section.either('n_sigma_cutoff', 'truncation_radius', 'truncation_radius_left') ===
    'truncation_radius_left'
      ? section.size('truncation_radius_left', LENGTH)
      : 0;
  const radius = (): number =>
    section.size(cut === 'truncation_radius_right' ? cut : 'truncation_radius', LENGTH);
  const sigma =
    section.oneOf('sigma_xy', 'truncation_fraction') === 'sigma_xy'
      ? section.size('sigma_xy', LENGTH)
      : radius() /
        Math.sqrt(-2 * Math.log(section.size('truncation_fraction', NUMBER, undefined, 1)));
  const outer =
    cut === undefined ? Infinity : cut === 'n_sigma_cutoff' ? sigma * section.size(cut) : radius();
  if (sigma === 0) return constantAt(0);
  if (!(inner < outer)) throw section.refusal(cut, 'the cuts leave nothing of the Gaussian');
  const scale = 2 * sigma * sigma;
  const [first, last] = [inner, outer].map((r) => Math.exp((-r * r) / scale));
  return fromSquares(
    scale + (inner * inner * first - (last && outer * outer * last)) / (first - last),
    (values, count) => {
      for (let row = 0; row < count; row++) {
        values[row] = -scale * Math.log(first + values[row] * (last - first));
      }
    },
  );
}

function superGaussianDisc(section: Section): {
  radii: Float64Array;
  density: Float64Array;
  rms: number;
} {
  const [power, key] = [powerOf(section), section.oneOf('lambda', 'sigma_xy')];
  const ratio = Math.sqrt(gamma(1 + 2 / power) / gamma(1 + 1 / power));
  const lambda = section.size(key, LENGTH) * (key === 'lambda' ? 1 : Math.SQRT2 / ratio);
  const radii = gridOf(0, 5 * lambda);
  return { radii, density: radii.map((r) => superGaussian(r, lambda, power)), rms: lambda * ratio };
}
