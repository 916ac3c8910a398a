import { encode } from 'fast-png';
import type { Mark } from 'vega';
import type { Histogram } from '../analysis/histogram.js';
import { largestSize } from '../text/display-units.js';
import { printable } from '../text/utf8.js';
import {
  axesOf,
  type Dimension,
  dimensionOf,
  headMarks,
  INK,
  linearScale,
  renderSvg,
  SERIES_COLOURS,
  shown,
} from './chart.js';

export interface DensityAxis {
  name: string;
  units?: string;
}

export interface Density {
  histogram: Histogram;
  axes: DensityAxis[];
  /** mc² in MeV, with which a p in βγ is shown as a momentum. */
  mass?: number;
  /** Of t. Without it, the mean of the bins is taken. */
  meanTime?: number;
}

const [SIDE, PROJECTION, GAP, LEVELS] = [320, 56, 5, 64];

/** The bins along each axis. A sparse beam gets coarser ones, so that its density shows. */
export function densityBins(particles: number): number {
  return particles < 5000 ? 50 : 100;
}

/** A 2-D histogram with its two projections. Its size does not grow with the particles. */
export async function densitySvg(
  density: Density,
  title?: string,
  subtitle?: string,
): Promise<string> {
  const { histogram } = density;
  const [x, y] = ([0, 1] as const).map((axis) => dimensionFor(density, axis));
  const [across, up] = [x, y].map((dimension, i) =>
    [histogram.axes[i].lower, histogram.axes[i].upper].map((edge) => shown(dimension, edge)),
  );
  const whole = {
    x: { value: 0 },
    y: { value: 0 },
    width: { value: SIDE },
    height: { value: SIDE },
  };
  // Given as a loaded image, since loading a URL would need a canvas.
  const image = { value: { src: await rasterOf(histogram) } };
  return renderSvg({
    width: SIDE,
    height: SIDE,
    padding: {
      left: 88,
      top: PROJECTION + (subtitle ? 62 : 44),
      right: PROJECTION + 96,
      bottom: 54,
    },
    title:
      title === undefined
        ? undefined
        : { text: printable(title), subtitle, limit: SIDE + 2 * PROJECTION, offset: 8 },
    data: ([0, 1] as const).map((axis) => ({
      name: `projection${axis}`,
      values: outlineOf(histogram.projection(axis), axis),
    })),
    scales: [
      linearScale('x', across, [0, SIDE]),
      linearScale('y', up, [SIDE, 0]),
      { name: 'colour', type: 'linear', domain: [0, 1], range: { scheme: 'viridis' } },
    ],
    axes: axesOf(x, y, false),
    legends: [
      {
        fill: 'colour',
        type: 'gradient',
        title: 'density / peak',
        titleOrient: 'right',
        values: [0, 0.5, 1],
        gradientLength: SIDE,
        gradientThickness: 10,
        orient: 'none',
        legendX: SIDE + PROJECTION + 22,
        legendY: 0,
      },
    ],
    marks: [
      {
        type: 'image',
        encode: { enter: { ...whole, image, aspect: { value: false }, smooth: { value: false } } },
      },
      { type: 'rect', encode: { enter: { ...whole, stroke: { value: INK } } } },
      ...[0, 1].map(projectionMark),
      ...(isTime(density.axes[0]) ? headMarks(SIDE, SIDE) : []),
    ],
  });
}

function isTime({ name, units }: DensityAxis): boolean {
  return name === 't' && (units ?? 's') === 's';
}

function dimensionFor({ histogram, axes, mass, meanTime }: Density, axis: 0 | 1): Dimension {
  const { name, units } = axes[axis];
  const bins = histogram.axes[axis];
  const reach = (origin: number): number => largestSize([bins.lower - origin, bins.upper - origin]);
  if (isTime(axes[axis])) {
    const [counts, centres] = [histogram.projection(axis), bins.centres()];
    const total = counts.reduce((sum, count) => sum + count, 0);
    const mean =
      meanTime ??
      bins.lower +
        counts.reduce((sum, count, i) => sum + (count / total) * (centres[i] - bins.lower), 0);
    return dimensionOf(
      axis === 0 ? 't − ⟨t⟩' : 't − ⟨t⟩, head below',
      's',
      reach(mean || 0),
      mean || 0,
    );
  }
  if (name === 'p' && mass) {
    const momentum = dimensionOf('p', 'MeV/c', reach(0) * mass);
    return { ...momentum, factor: momentum.factor * mass };
  }
  return /^[xy]p$/.test(name)
    ? dimensionOf(`${name[0]}′`, units || 'rad', reach(0))
    : dimensionOf(name, units, reach(0));
}

/** One pixel per bin, as a PNG with a palette. Empty bins are white. */
async function rasterOf({ axes, counts }: Histogram): Promise<string> {
  const [width, height] = axes.map(({ count }) => count);
  const peak = largestSize(counts);
  const data = new Uint8Array(width * height);
  counts.forEach((count, cell) => {
    data[(height - 1 - (cell % height)) * width + Math.floor(cell / height)] =
      count > 0 ? Math.ceil((count / peak) * LEVELS) : 0;
  });
  const viridis = (await import('vega')).scheme('viridis') as (share: number) => string;
  const colours = Array.from({ length: LEVELS }, (_, level) =>
    (viridis(level / (LEVELS - 1)).match(/\d+/g) ?? []).map(Number),
  );
  const png = encode(
    { width, height, data, channels: 1, depth: 8, palette: [[255, 255, 255], ...colours] },
    { zlib: { level: 9 } },
  );
  return `data:image/png;base64,${Buffer.from(png).toString('base64')}`;
}

/** The corners of a histogram that stands on the top or the right side, in pixels. */
function outlineOf(counts: Float64Array, axis: number): { x: number; y: number }[] {
  const peak = largestSize(counts) || 1;
  const corner = (edge: number, count: number): { x: number; y: number } => {
    const [along, out] = [
      (SIDE * edge) / counts.length,
      GAP + Math.round((10 * PROJECTION * count) / peak) / 10,
    ];
    return axis === 0 ? { x: along, y: -out } : { x: SIDE + out, y: SIDE - along };
  };
  return [
    corner(0, 0),
    ...[...counts].flatMap((count, i) => [corner(i, count), corner(i + 1, count)]),
    corner(counts.length, 0),
  ];
}

function projectionMark(axis: number): Mark {
  const colour = { value: SERIES_COLOURS[0] };
  return {
    type: 'line',
    from: { data: `projection${axis}` },
    encode: {
      enter: {
        x: { field: 'x' },
        y: { field: 'y' },
        stroke: colour,
        strokeWidth: { value: 1 },
        fill: colour,
        fillOpacity: { value: 0.2 },
      },
    },
  };
}
