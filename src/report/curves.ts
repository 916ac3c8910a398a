import type { Mark } from 'vega';
import { largestSize } from '../text/display-units.js';
import {
  axesOf,
  dimensionOf,
  headMarks,
  linearScale,
  renderSvg,
  SERIES_COLOURS,
  shown,
} from './chart.js';

export interface CurveChart {
  title: string;
  /** With an `origin`, the axis is time about that mean. */
  x: { label: string; values: readonly number[]; origin?: number };
  y: { label: string; units?: string; fromZero?: boolean };
  /** One or two. NaN leaves a gap. */
  series: Record<string, readonly number[]>;
  isFilled?: boolean;
}

const [WIDTH, HEIGHT, MOST_DOTS] = [380, 220, 200];

export function curvesSvg({ title, x, y, series, isFilled }: CurveChart): Promise<string> {
  const isTime = x.origin !== undefined;
  const across = dimensionOf(
    x.label,
    isTime ? 's' : '',
    largestSize(x.values.map((value) => value - (x.origin ?? 0))),
    x.origin,
  );
  const all = Object.values(series).flat();
  const up = dimensionOf(y.label, y.units, largestSize(all));
  const names = Object.keys(series);
  const [bottom, left] = axesOf(across, up, true);
  return renderSvg({
    width: WIDTH,
    height: HEIGHT,
    padding: { left: 80, top: 38, right: 16, bottom: 54 },
    title: { text: title, offset: names.length > 1 ? -6 : 8 },
    data: names.map((name, k) => ({
      name: `series${k}`,
      values: x.values.map((value, i) => ({
        x: shown(across, value),
        y: Number.isFinite(series[name][i]) ? shown(up, series[name][i]) : null,
      })),
    })),
    scales: [
      linearScale('x', extentOf(x.values.map((value) => shown(across, value))), [0, WIDTH]),
      linearScale(
        'y',
        extentOf([...all.map((value) => shown(up, value)), y.fromZero ? 0 : NaN]),
        [HEIGHT, 0],
        true,
      ),
      { name: 'colour', type: 'ordinal', domain: names, range: SERIES_COLOURS },
    ],
    axes: [isTime ? bottom : { ...bottom, tickMinStep: 1, format: 'd' }, left],
    legends:
      names.length > 1
        ? [
            {
              stroke: 'colour',
              symbolType: 'stroke',
              direction: 'horizontal',
              orient: 'none',
              legendX: WIDTH - 70,
              legendY: -20,
            },
          ]
        : [],
    marks: [
      ...names.flatMap((_, k) =>
        marksOf(k, isFilled ? 'area' : x.values.length <= MOST_DOTS ? 'symbol' : undefined),
      ),
      ...(isTime ? headMarks(WIDTH, HEIGHT) : []),
    ],
  });
}

/** Values that differ only by rounding get some room around them. */
function extentOf(values: readonly number[]): number[] {
  const finite = values.filter(Number.isFinite);
  const [min, max] = [Math.min, Math.max].map((pick) =>
    finite.reduce((a, b) => pick(a, b), finite[0] ?? 0),
  );
  const size = Math.max(Math.abs(min), Math.abs(max));
  return max - min > 1e-9 * size
    ? [min, max]
    : [min - (0.01 * size || 1), max + (0.01 * size || 1)];
}

function marksOf(series: number, extra: 'area' | 'symbol' | undefined): Mark[] {
  const from = { data: `series${series}` };
  const colour = { value: SERIES_COLOURS[series] };
  const at = {
    x: { scale: 'x', field: 'x' },
    y: { scale: 'y', field: 'y' },
    defined: { signal: 'isValid(datum.y)' },
  };
  const marks: Mark[] = [
    {
      type: 'line',
      from,
      encode: { enter: { ...at, stroke: colour, strokeWidth: { value: 1.8 } } },
    },
  ];
  if (extra === 'area') {
    marks.push({
      type: 'area',
      from,
      encode: {
        enter: { ...at, y2: { value: HEIGHT }, fill: colour, fillOpacity: { value: 0.2 } },
      },
    });
  }
  if (extra === 'symbol') {
    marks.push({
      type: 'symbol',
      from,
      encode: { enter: { ...at, fill: colour, size: { signal: 'isValid(datum.y) ? 18 : 0' } } },
    });
  }
  return marks;
}
