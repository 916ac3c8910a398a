// Draws a 2-D histogram with its two projections. Its size does not grow with the particles.
import type { Axis, Legend, Mark, Scale } from 'vega';
import { upperEdge } from '../beam/bins.js';
import { largestSize } from '../text/display-units.js';
import { sumOf } from '../wasm/columns.js';
import type { Density, Layer } from './binning.js';
import {
  axesOf,
  type Dimension,
  dimensionOf,
  headMarks,
  INK,
  legendOf,
  linearScale,
  renderSvg,
  SERIES_COLOURS,
  titleOf,
} from './chart.js';
import { decadesOf, rasterOf, shadesOf } from './raster.js';

export interface DensityStyle {
  title?: string | undefined;
  subtitle?: string | undefined;
  labels?: readonly string[];
  isLog?: boolean | undefined;
}

const [SIDE, PROJECTION, GAP] = [320, 64, 12];
/** The projection of a sparse beam joins so many of its bins. */
const JOINED_BINS = 12;

export async function densitySvg(
  { layers, isSparse }: Density,
  { title, subtitle, labels = [], isLog = false }: DensityStyle,
): Promise<string> {
  const [{ histogram, axes }] = layers;
  const edges = histogram.axes.map((bins) => [bins.lower, upperEdge(bins)]);
  const [x, y] = axes.map(({ label, units, head }, i) =>
    dimensionOf(
      i === 1 && head ? `${label}, head ${head === 'low' ? 'below' : 'above'}` : label,
      units,
      largestSize(edges[i]),
      axes[i].head ? 190 + 110 * i : 300,
    ),
  );
  const projections = ([0, 1] as const).map((axis) =>
    projectionsOf(layers, axis, [x, y][axis], isSparse ? JOINED_BINS : 1),
  );
  const whole = {
    x: { value: 0 },
    y: { value: 0 },
    width: { value: SIDE },
    height: { value: SIDE },
  };
  const shades = layers.map((layer) => shadesOf(layer, isSparse));
  const decades = isLog ? largestSize(shades.map(decadesOf)) : 0;
  // Given as a loaded image, since loading a URL would need a canvas.
  const image = { value: { src: await rasterOf(shades, histogram.axes[0].count, decades) } };
  const legend =
    layers.length > 1
      ? legendOf(
          layers.map((_, colour) => ({ name: labels[colour], colour })),
          SIDE + PROJECTION,
        )
      : colourBar(decades);
  const outside = layers.reduce((sum, layer) => sum + layer.outside, 0);
  const remarks = [subtitle, outside > 0 && `${outside} outside`].filter(Boolean).join(', ');
  return renderSvg({
    width: SIDE,
    height: SIDE,
    title: titleOf(title, remarks || undefined, SIDE + PROJECTION + 50),
    data: projections.flatMap(({ data }) => data),
    scales: [
      linearScale(
        'x',
        edges[0].map((edge) => edge * x.factor),
        [0, SIDE],
      ),
      linearScale(
        'y',
        edges[1].map((edge) => edge * y.factor),
        [SIDE, 0],
      ),
      ...projections.map(({ scale }) => scale),
      ...(legend.scales ?? []),
    ],
    axes: [...axesOf(x, y, false), ...projections.map(({ axis }) => axis)],
    legends: legend.legends ?? [],
    marks: [
      {
        type: 'image',
        encode: { enter: { ...whole, image, aspect: { value: false }, smooth: { value: false } } },
      },
      { type: 'rect', encode: { enter: { ...whole, stroke: { value: INK } } } },
      ...projections.flatMap(({ marks }) => marks),
      ...(axes[0].head ? headMarks(SIDE, SIDE, axes[0].head) : []),
    ],
  });
}

/** With no decades, it is linear. */
function colourBar(decades: number): { scales: Scale[]; legends: Legend[] } {
  const isLog = decades > 0;
  const range = { scheme: 'viridis' };
  const place = {
    orient: 'none',
    legendX: SIDE + PROJECTION + GAP + 22,
    legendY: 0,
    gradientLength: SIDE,
    gradientThickness: 10,
  } as const;
  const values = isLog
    ? Array.from({ length: decades + 1 }, (_, i) => Number(`1e-${i}`))
    : [0, 0.5, 1];
  return {
    scales: [
      isLog
        ? { name: 'colour', type: 'log', domain: [10 ** -decades, 1], range }
        : { name: 'colour', type: 'linear', domain: [0, 1], range },
    ],
    legends: [
      {
        fill: 'colour',
        type: 'gradient',
        title: 'density / peak',
        titleOrient: 'right',
        values,
        format: '~g',
        ...place,
      },
    ],
  };
}

/** They stand on the top side or the right one, with a scale of their own. */
function projectionsOf(
  layers: Layer[],
  axis: 0 | 1,
  along: Dimension,
  joined: number,
): { data: { name: string; values: object[] }[]; scale: Scale; axis: Axis; marks: Mark[] } {
  const hasCharge = layers.every(({ charge }) => charge > 0);
  const ownUnit = {
    units: along.unit
      ? `pC/${along.unit.includes(' ') ? `(${along.unit})` : along.unit}`
      : 'pC per unit',
    factor: 1e12 / along.factor,
  };
  const heights = layers.map(({ histogram, profiles, axes, charge, count }) => {
    const [bins, sums] = [histogram.axes[axis], histogram.projection(axis)];
    const total = histogram.counts.reduce((sum, weight) => sum + weight, histogram.outside);
    const densities =
      profiles[axis]?.outline(bins.lower, upperEdge(bins), SIDE) ??
      Float64Array.from(
        { length: bins.count / joined },
        (_, i) => sumOf(sums.subarray(i * joined), joined) / (total * joined * bins.width),
      );
    const factor = hasCharge
      ? charge * (axes[axis].projection ?? ownUnit).factor
      : count * joined * bins.width;
    return densities.map((density) => density * factor);
  });
  const peak = largestSize(heights.map(largestSize)) || 1;
  const { unit, factor } = dimensionOf(
    '',
    hasCharge ? (layers[0].axes[axis].projection ?? ownUnit).units : 'per bin',
    peak,
  );
  const name = `projection${axis}`;
  const [position, height] = axis === 0 ? ['x', 'y'] : ['y', 'x'];
  const data = heights.map((own, k) => {
    const corner = (edge: number, value: number): object => ({
      at: SIDE * (axis === 0 ? edge / own.length : 1 - edge / own.length),
      value: Number((value * factor).toPrecision(4)),
    });
    return {
      name: `${name}-${k}`,
      values: [
        corner(0, 0),
        ...[...own].flatMap((value, i) => [corner(i, value), corner(i + 1, value)]),
        corner(own.length, 0),
      ],
    };
  });
  const marks = data.map(({ name: source }, k): Mark => {
    const colour = { value: SERIES_COLOURS[k] };
    const place = { [position]: { field: 'at' }, [height]: { scale: name, field: 'value' } };
    return {
      type: 'line',
      from: { data: source },
      encode: {
        enter: {
          ...place,
          stroke: colour,
          strokeWidth: { value: 1 },
          fill: colour,
          fillOpacity: { value: 0.2 },
        },
      },
    };
  });
  const top = Number((peak * factor * 1.05).toPrecision(2));
  const titlePlace =
    axis === 0
      ? ({ titleAngle: 0, titleAlign: 'right', titleBaseline: 'middle', titleX: -8 } as const)
      : ({ titleY: -6, titleBaseline: 'bottom', titleX: SIDE + GAP + PROJECTION / 2 } as const);
  return {
    data,
    marks,
    scale: linearScale(
      name,
      [0, top],
      axis === 0 ? [-GAP, -GAP - PROJECTION] : [SIDE + GAP, SIDE + GAP + PROJECTION],
    ),
    axis: {
      scale: name,
      orient: axis === 0 ? 'left' : 'top',
      values: [top],
      format: '.2~r',
      labelFontSize: 11,
      titleFontSize: 11,
      title: unit,
      ...titlePlace,
      ...(axis === 1 && { titleY: -22 }),
    },
  };
}
