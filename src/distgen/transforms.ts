// distgen's transforms, as steps of a cloud.
import { X, Y } from '../beam/particles.js';
import { listed, quoted } from '../errors.js';
import { addScaled, combineValues } from '../wasm/columns.js';
import { AXIS_DIMENSIONS, AXIS_NAMES, Cloud, PX, PY, PZ } from './cloud.js';
import { type Dimension, DIMENSIONS, times } from './quantity.js';
import { Section } from './section.js';

/** It is read before anything is drawn, and applied later. */
export type Transform = (cloud: Cloud) => Promise<void> | void;
type Reader = (section: Section, a: number, b: number) => Transform;

const fitting =
  (...wanted: ('mean' | 'sigma')[]): Reader =>
  (section, a) => {
    const [name, dimension] = [AXIS_NAMES[a], AXIS_DIMENSIONS[a]];
    const spread = {
      ...(wanted.includes('mean') && { mean: section.quantity(`avg_${name}`, dimension) }),
      ...(wanted.includes('sigma') && { sigma: section.size(`sigma_${name}`, dimension) }),
    };
    return (cloud) => cloud.fit(a, spread);
  };

/** By type: how many axes it names, and how it is read. */
const TRANSFORMS: Record<string, [number, Reader]> = {
  set_avg: [1, fitting('mean')],
  set_std: [1, fitting('sigma')],
  set_avg_and_std: [1, fitting('mean', 'sigma')],
  set_stdxy: [
    0,
    (section) => {
      const sigma = section.size('sigma_xy', DIMENSIONS.length);
      return async (cloud) => {
        for (const axis of [X, Y]) await cloud.fit(axis, { sigma });
      };
    },
  ],
  translate: [
    1,
    (section, a) => {
      const delta = section.quantity('delta', AXIS_DIMENSIONS[a]);
      return (cloud) => cloud.map(a, 0, 1, delta);
    },
  ],
  scale: [
    1,
    (section, a) => {
      const [factor, isFixed] = [section.quantity('scale'), section.flag('fix_average')];
      return async (cloud) => {
        const origin = isFixed ? (await cloud.spreadOf(a)).mean : 0;
        cloud.map(a, origin, factor, origin);
      };
    },
  ],
  rotate2d: [2, rotation],
  shear: [
    2,
    (section, a, b) => {
      const slope = section.quantity('shear_coefficient', ratioOf(b, a));
      return adding(a, b, (offset) => slope * offset, originOf(section), false);
    },
  ],
  polynomial: [
    2,
    (section, a, b) => {
      const terms = section.within('coefficients', (list) =>
        list.keys.map((key, n) => list.quantity(key, ratioOf(b, a, n))),
      );
      const valueAt = (offset: number): number => {
        let sum = 0;
        for (let n = terms.length - 1; n >= 0; n--) sum = sum * offset + terms[n];
        return sum;
      };
      return adding(a, b, valueAt, originOf(section), section.flag('zero_dependent_var'));
    },
  ],
  cosine: [
    2,
    (section, a, b) => {
      const [amplitude, phase] = [
        section.quantity('amplitude', AXIS_DIMENSIONS[b]),
        section.quantity('phase'),
      ];
      const omega = section.quantity('omega', times(DIMENSIONS.number, AXIS_DIMENSIONS[a], -1));
      return adding(
        a,
        b,
        (value) => amplitude * Math.cos(omega * value + phase),
        () => 0,
        section.flag('zero_dependent_var'),
      );
    },
  ],
  magnetize: [
    0,
    (section) => {
      const magnetization = section.quantity(
        'magnetization',
        times(DIMENSIONS.momentum, DIMENSIONS.length),
      );
      return async (cloud) => {
        const kick = magnetization / (await cloud.spreadOf(X)).sigma ** 2;
        if (!Number.isFinite(kick)) {
          throw section.refusal(undefined, 'a beam without a size in x cannot be magnetized');
        }
        cloud.add(
          (columns, count) => {
            addScaled(columns[PX], columns[Y], count, kick);
            addScaled(columns[PY], columns[X], count, -kick);
          },
          PX,
          PY,
        );
      };
    },
  ],
  set_twiss: [1, twiss],
};

export function readTransforms(section: Section): Transform[] {
  const names = section.keys.filter((name) => name !== 'order');
  const order = section.has('order')
    ? section.within('order', (list) => list.keys.map((key) => list.text(key)))
    : names;
  const skipped = names.filter((name) => !order.includes(name));
  if (skipped.length > 0) {
    section.origin.notify(`${section.placeOf('order')}: it leaves out ${listed(skipped)}`);
  }
  return order.map((name) => section.within(name, readTransform));
}

function readTransform(section: Section): Transform {
  const [type, names = '', ...more] = section
    .text('type')
    .trim()
    .replace(/\s*:\s*/, ':')
    .split(/\s+/);
  const [arity, read] = section.choice('type', TRANSFORMS, type);
  const axes =
    (arity === 0 && names === 'x:y') || !names
      ? []
      : names.split(':').map((name) => AXIS_NAMES.indexOf(name));
  if (
    axes.length !== arity ||
    axes.includes(-1) ||
    more.length > 0 ||
    (arity === 2 && axes[0] === axes[1] && type === 'rotate2d')
  ) {
    throw section.refusal(
      'type',
      `${quoted(section.text('type'))} is not supported; write ${type}${['', ' A', ' A:B'][arity]}${arity > 0 ? `, with ${listed(AXIS_NAMES)}` : ''}`,
    );
  }
  return read(section, axes[0], axes[1]);
}

/** The dimension of b/aⁿ. */
function ratioOf(b: number, a: number, n = 1): Dimension {
  return times(AXIS_DIMENSIONS[b], AXIS_DIMENSIONS[a], -n);
}

type OriginOf = (cloud: Cloud, axis: number) => number | Promise<number>;

function originOf(section: Section): OriginOf {
  const isCentroid = section.has('origin') && section.choice('origin', { centroid: true });
  return async (cloud, axis) => (isCentroid ? (await cloud.spreadOf(axis)).mean : 0);
}

/** Adds a function of a to b, or to 0 if b `isZeroed`. */
function adding(
  a: number,
  b: number,
  valueAt: (offset: number) => number,
  origin: OriginOf,
  isZeroed: boolean,
): Transform {
  return async (cloud) => {
    const from = await origin(cloud, a);
    cloud.add(({ [a]: given, [b]: changed }, count) => {
      for (let row = 0; row < count; row++) {
        changed[row] = (isZeroed ? 0 : changed[row]) + valueAt(given[row] - from);
      }
    }, b);
  };
}

function rotation(section: Section, a: number, b: number): Transform {
  if (AXIS_DIMENSIONS[a] !== AXIS_DIMENSIONS[b]) {
    throw section.refusal('type', 'the two coordinates of a rotation must have one dimension');
  }
  const [angle, origin] = [section.quantity('angle'), originOf(section)];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return async (cloud) => {
    const [u0, v0] = [await origin(cloud, a), await origin(cloud, b)];
    cloud.add(
      ({ [a]: us, [b]: vs }, count) => {
        for (let row = 0; row < count; row++) {
          const u = us[row] - u0;
          us[row] = u0 + cos * u - sin * (vs[row] - v0);
          vs[row] = v0 + sin * u + cos * (vs[row] - v0);
        }
      },
      a,
      b,
    );
  };
}

function twiss(section: Section, a: number): Transform {
  if (a !== X && a !== Y) throw section.refusal('type', 'set_twiss takes x or y');
  const [givenBeta, givenEmittance] = ['beta', 'emittance'].map((key) =>
    section.has(key) ? section.size(key, DIMENSIONS.length) : undefined,
  );
  const givenAlpha = section.has('alpha') ? section.quantity('alpha') : undefined;
  if (givenBeta === 0) throw section.refusal('beta', 'it must be above 0');
  return async (cloud) => {
    const [{ mean, covariance }] = await cloud.measure((columns, count) => {
      combineValues('/', columns[a + 1], count, columns[a + 1], columns[PZ]);
      return [columns.slice(0, 6)];
    });
    const [xx, xs, ss] = [covariance[a][a], covariance[a][a + 1], covariance[a + 1][a + 1]];
    const emittance = Math.sqrt(xx * ss - xs * xs);
    if (!(emittance > 1e-7 * Math.sqrt(xx * ss))) {
      throw section.refusal(undefined, 'the beam has no emittance in this plane, or has a pz of 0');
    }
    const [beta, alpha] = [xx / emittance, -xs / emittance];
    const scale = Math.sqrt(
      (givenEmittance ?? emittance) / emittance / (beta * (givenBeta ?? beta)),
    );
    const [m11, m21, m22] = [
      scale * (givenBeta ?? beta),
      scale * (alpha - (givenAlpha ?? alpha)),
      scale * beta,
    ];
    cloud.add(
      ({ [a]: x, [a + 1]: px, [PZ]: pz }, count) => {
        for (let row = 0; row < count; row++) {
          const offset = x[row] - mean[a];
          x[row] = mean[a] + m11 * offset;
          px[row] =
            pz[row] * (mean[a + 1] + m21 * offset + m22 * (px[row] / pz[row] - mean[a + 1]));
        }
      },
      a,
      a + 1,
    );
  };
}
