// The view along the bunch: the current, or a statistic of the slices.
import type { Figure, ViewAxis, ViewResult } from '../api/front-end.js';
import { COLOURS } from './density.js';
import { Frame } from './frame.js';

/** A slice with fewer particles has no statistics worth showing. */
const LEAST_IN_SLICE = 10;

/** By the label, the statistics that it draws. The second is dashed. */
export const PROFILES: Record<string, string[]> = {
  current: [],
  'slice εn (x solid, y dashed)': ['enx', 'eny'],
  'uncorrelated σE': ['SEResidual'],
  'slice mean E': ['Eaverage'],
  'slice σ (x solid, y dashed)': ['Sx', 'Sy'],
  'slice centroid (x solid, y dashed)': ['Cx', 'Cy'],
  'mismatch (x solid, y dashed)': ['Bmagx', 'Bmagy'],
};

export interface Results {
  whole: ViewResult;
  selected: ViewResult | undefined;
  second: ViewResult | undefined;
}

interface Curve {
  colour: string;
  isDashed: boolean;
  x: number[];
  y: number[];
}

export function figureNamed(figures: Figure[], name: string): Figure {
  return figures.find((figure) => figure.name === name)!;
}

export function showProfile(
  frame: Frame,
  kind: string,
  time: ViewAxis,
  { whole, selected, second }: Results,
): void {
  const names = PROFILES[kind];
  const hasCharge = (result: ViewResult): boolean =>
    figureNamed(result.statistics, 'Q').values[0] > 0;
  // Amperes and particles per second cannot share an axis.
  const isAlike = second && (names.length > 0 || hasCharge(second) === hasCharge(whole));
  const curves = [
    ...curvesOf(whole, names, time, selected ? COLOURS.unselected : COLOURS.first),
    ...(selected ? curvesOf(selected, names, time, COLOURS.first) : []),
    ...(isAlike ? curvesOf(second, names, time, COLOURS.second) : []),
  ];
  frame.remark.textContent = second && !isAlike ? 'only one has a charge' : '';
  const values = curves.flatMap(({ y }) => y).filter(Number.isFinite);
  if (!/^(C|Eaverage|Bmag)/.test(names[0] ?? '') || values.length === 0) values.push(0);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = 0.06 * (most - least || Math.abs(most) || 1);
  const quantity =
    names.length > 0
      ? { label: kind.replace(/ \(.*/, ''), units: figureNamed(whole.slices, names[0]).units }
      : hasCharge(whole)
        ? { label: 'current', units: 'A' }
        : { label: 'particles per second', units: undefined };
  frame.show(
    [time, { ...quantity, interval: [least && least - room, most + room] }],
    (context, x, y) => {
      for (const curve of curves) {
        context.beginPath();
        curve.y.forEach((value, i) => {
          if (Number.isFinite(value)) {
            context[Number.isFinite(curve.y[i - 1]) ? 'lineTo' : 'moveTo'](x(curve.x[i]), y(value));
          }
        });
        [context.strokeStyle, context.fillStyle, context.lineWidth] = [
          curve.colour,
          `${curve.colour}30`,
          1.6,
        ];
        context.setLineDash(curve.isDashed ? [5, 4] : []);
        context.stroke();
        if (names.length > 0) continue;
        for (const edge of time.interval.toReversed()) context.lineTo(x(edge), y(0));
        context.fill();
      }
    },
  );
}

function curvesOf(
  { current, slices }: ViewResult,
  names: string[],
  { interval: [lower, upper] }: ViewAxis,
  colour: string,
): Curve[] {
  if (names.length === 0) {
    return [
      {
        colour,
        isDashed: false,
        x: current.map((_, i) => lower + ((upper - lower) * (i + 0.5)) / current.length),
        y: current,
      },
    ];
  }
  const [x, counts] = ['tSlice', 'Particles'].map((name) => figureNamed(slices, name).values);
  return names.map((name, i) => ({
    colour,
    isDashed: i > 0,
    x,
    y: figureNamed(slices, name).values.map((value, row) =>
      counts[row] >= LEAST_IN_SLICE ? value : NaN,
    ),
  }));
}
