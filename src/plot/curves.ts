// Charts of curves: slices, trends, trains and spectra.
import type { Mark, Scale } from 'vega';
import { largestSize } from '../text/display-units.js';
import {
  axesOf,
  dimensionOf,
  headMarks,
  legendOf,
  linearScale,
  renderSvg,
  SERIES_COLOURS,
  titleOf,
  type Dimension,
} from './chart.js';

export interface Series {
  name: string;
  /** An index into the colours. */
  colour: number;
  isDashed?: boolean;
  /** The points are not joined. */
  isPoints?: boolean;
  x: readonly number[];
  /** NaN leaves a gap. */
  y: readonly number[];
}

interface CurveAxis {
  label: string;
  units?: string | undefined;
  isLog?: boolean | undefined;
}

export interface CurveChart {
  title: string | undefined;
  x: CurveAxis & { isTime?: boolean; isCount?: boolean };
  y: CurveAxis & { fromZero?: boolean };
  series: Series[];
  style?: 'filled' | 'stems';
  isWide?: boolean;
}

const MOST_DOTS = 60;

export function curvesSvg({ title, x, y, series, style, isWide }: CurveChart): Promise<string> {
  const [width, height] = isWide ? [560, 300] : [340, 220];
  const isShown = (axis: CurveAxis, value: number): boolean =>
    Number.isFinite(value) && (!axis.isLog || value > 0);
  const [xs, ys] = [
    series.flatMap((own) => own.x).filter((value) => isShown(x, value)),
    series.flatMap((own) => own.y).filter((value) => isShown(y, value)),
  ];
  const across = x.isCount
    ? dimensionOf(x.label, '', 1)
    : dimensionOf(x.label, x.units, largestSize(xs) / (x.isLog ? 100 : 1));
  const up = dimensionOf(y.label, y.units, y.isLog ? 1 : largestSize(ys), height);
  const scaleOf = (
    name: string,
    axis: CurveAxis,
    values: number[],
    { factor }: Dimension,
    range: number[],
  ): Scale => {
    const domain = extentOf(
      values.map((value) => value * factor),
      axis.isLog,
    );
    const nice = name === 'y' || style === 'stems';
    return axis.isLog
      ? { name, type: 'log', domain, range, nice }
      : linearScale(name, domain, range, nice);
  };
  const [bottom, left] = axesOf(across, up, true);
  const legend = series.length > 1 ? legendOf(series, width) : {};
  return renderSvg({
    width,
    height,
    title: titleOf(title, undefined, width),
    data: series.map((own, k) => ({
      name: `series${k}`,
      values: own.x.flatMap((value, i) =>
        isShown(x, value)
          ? { x: value * across.factor, y: isShown(y, own.y[i]) ? own.y[i] * up.factor : null }
          : [],
      ),
    })),
    scales: [
      scaleOf('x', x, xs, across, [0, width]),
      scaleOf('y', y, y.fromZero ? [...ys, 0] : ys, up, [height, 0]),
      ...(legend.scales ?? []),
    ],
    axes: [
      x.isCount
        ? { ...bottom, tickMinStep: 1, format: 'd' }
        : x.isLog
          ? { ...bottom, format: '.6~g' }
          : bottom,
      y.isLog ? { ...left, format: '.1~g' } : left,
    ],
    legends: legend.legends ?? [],
    marks: [
      ...series.flatMap((own, k) => marksOf(own, k, style, height)),
      ...(x.isTime ? headMarks(width, height, 'low') : []),
    ],
  });
}

/** Values that differ only by rounding get some room around them. */
function extentOf(values: readonly number[], isLog = false): number[] {
  const [min, max] = [Math.min, Math.max].map((pick) =>
    values.reduce((a, b) => pick(a, b), values[0] ?? Number(isLog)),
  );
  const size = Math.max(Math.abs(min), Math.abs(max));
  return max - min > 1e-9 * size
    ? [min, max]
    : [min - (0.01 * size || 1), max + (0.01 * size || 1)];
}

function marksOf(
  { colour: index, isDashed, isPoints, x }: Series,
  k: number,
  style: CurveChart['style'],
  height: number,
): Mark[] {
  const [from, colour] = [{ data: `series${k}` }, { value: SERIES_COLOURS[index] }];
  const at = {
    x: { scale: 'x', field: 'x' },
    y: { scale: 'y', field: 'y' },
    defined: { signal: 'isValid(datum.y)' },
  };
  const stroke = {
    stroke: colour,
    strokeWidth: { value: 1.8 },
    ...(isDashed && { strokeDash: { value: [5, 3] } }),
  };
  const line: Mark = { type: 'line', from, encode: { enter: { ...at, ...stroke } } };
  const dots: Mark = {
    type: 'symbol',
    from,
    encode: { enter: { ...at, fill: colour, size: { signal: 'isValid(datum.y) ? 18 : 0' } } },
  };
  if (isPoints) return [dots];
  if (style === 'stems') {
    return [
      { type: 'rule', from, encode: { enter: { ...at, ...stroke, y2: { value: height } } } },
      dots,
    ];
  }
  if (style === 'filled') {
    return [
      line,
      {
        type: 'area',
        from,
        encode: {
          enter: { ...at, y2: { value: height }, fill: colour, fillOpacity: { value: 0.2 } },
        },
      },
    ];
  }
  return x.length <= MOST_DOTS && !isDashed ? [line, dots] : [line];
}
