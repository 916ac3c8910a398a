// The four distributions in one variable that can also be parts of a sum or a product.
import { shareBeyond, toNormalQuantiles } from '../quasi/normal.js';
import { transformValues } from '../wasm/columns.js';
import { type Dimension, DIMENSIONS } from './quantity.js';
import { Section } from './section.js';
import { gamma, powerOf, superGaussian, tukey } from './shapes.js';
import { constantAt, type Distribution, gridOf, tableOf } from './table.js';

export interface Variable {
  name: string;
  dimension: Dimension;
}

export interface Part extends Distribution {
  densityAt: (value: number) => number;
  /** What distgen's grid must span for it. */
  range: [number, number];
  /** Where its density is more than rounding. */
  support: [number, number];
}

export function uniform(section: Section, { name, dimension }: Variable): Part {
  const hasEnds = section.oneOf(`min_${name}`, `sigma_${name}`) === `min_${name}`;
  section.either(`max_${name}`, `avg_${name}`);
  const [centre, half] = hasEnds
    ? []
    : [
        section.quantity(`avg_${name}`, dimension, 0),
        Math.sqrt(3) * section.size(`sigma_${name}`, dimension),
      ];
  if (!hasEnds) section.either(`sigma_${name}`, `max_${name}`);
  const [min, max] =
    centre === undefined || half === undefined
      ? ['min', 'max'].map((end) => section.quantity(`${end}_${name}`, dimension))
      : [centre - half, centre + half];
  if (max < min) throw section.refusal(`max_${name}`, `it is below min_${name}`);
  const mean = (min + max) / 2;
  return {
    mean,
    sigma: (max - min) / Math.sqrt(12),
    invert: (values, count) => transformValues(values, count, max - min, min),
    densityAt: (value) => Number(value >= min && value <= max),
    range: [min - 0.2 * Math.abs(mean), max + 0.2 * Math.abs(mean)],
    support: [min, max],
  };
}

export function gaussian(section: Section, { name, dimension }: Variable): Part {
  const [sigma, centre] = [
    section.size(`sigma_${name}`, dimension),
    section.quantity(`avg_${name}`, dimension, 0),
  ];
  const cuts = (['left', 'right'] as const).map((side, i) => {
    const [key, sign] = [section.either('n_sigma_cutoff', `n_sigma_cutoff_${side}`), 2 * i - 1];
    // distgen counts a one-sided cut from 0, and not from the mean.
    return key === undefined
      ? sign * Infinity
      : key === 'n_sigma_cutoff'
        ? centre + sign * section.size(key) * sigma
        : section.quantity(key) * sigma;
  });
  if (sigma > 0 && !(cuts[0] < cuts[1])) {
    throw section.refusal(undefined, 'its cuts leave nothing of the Gaussian');
  }
  const part = cutGaussian(centre, sigma, cuts[0], cuts[1]);
  return section.has(`avg_${name}`) ? { ...part, mean: centre } : part;
}

export function cutGaussian(centre: number, sigma: number, low = -Infinity, high = Infinity): Part {
  const [a, b] = [low, high].map((cut) =>
    sigma > 0 ? Math.min(Math.max((cut - centre) / sigma, -38), 38) : 0,
  );
  const [from, to] = [a, b].map((z) => (z < 0 ? shareBeyond(-z) / 2 : 1 - shareBeyond(z) / 2));
  const [fa, fb] = [a, b].map((z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI) / (to - from));
  const end = (cut: number, sign: number): number =>
    centre + (Number.isFinite(cut) ? cut + 0.1 * sign * Math.abs(cut) : 5 * sign * sigma);
  return {
    mean: centre + sigma * (fa - fb),
    sigma: sigma * Math.sqrt(1 + a * fa - b * fb - (fa - fb) ** 2),
    invert(values, count) {
      transformValues(values, count, to - from, from);
      toNormalQuantiles(values, count);
      transformValues(values, count, sigma, centre);
    },
    ...(sigma === 0 && constantAt(centre)),
    densityAt: (value) =>
      value < low || value > high ? 0 : Math.exp(-(((value - centre) / sigma) ** 2) / 2),
    range: [end(low, -1), end(high, 1)],
    support: [centre + Math.max(a, -8) * sigma, centre + Math.min(b, 8) * sigma],
  };
}

export function superGaussianPart(section: Section, { name, dimension }: Variable): Part {
  const [power, key] = [powerOf(section), section.oneOf('lambda', `sigma_${name}`)];
  const ratio = Math.sqrt(((2 / 3) * gamma(1 + 1.5 / power)) / gamma(1 + 0.5 / power));
  const sigma = section.size(key, dimension) * (key === 'lambda' ? ratio : 1);
  const [mean, reach] = [
    section.quantity(`avg_${name}`, dimension, 0),
    sigma * section.size('n_sigma_cutoff', DIMENSIONS.number, 3, 1e3),
  ];
  const densityAt = (value: number): number => superGaussian(value - mean, sigma / ratio, power);
  return {
    ...onGrid(densityAt, mean - reach, mean + reach),
    mean,
    sigma,
    support: [mean - 8 * sigma, mean + 8 * sigma],
  };
}

export function tukeyPart(section: Section, { dimension }: Variable): Part {
  const [length, ratio] = [
    section.size('length', dimension),
    section.size('ratio', DIMENSIONS.number, undefined, 1),
  ];
  return onGrid(
    (value) => tukey((2 * Math.abs(value)) / length, ratio),
    -0.55 * length,
    0.55 * length,
  );
}

function onGrid(densityAt: Part['densityAt'], from: number, to: number): Part {
  const points = gridOf(from, to);
  return {
    ...(from < to ? tableOf(points, points.map(densityAt)) : constantAt(from)),
    densityAt,
    range: [from, to],
    support: [from, to],
  };
}
