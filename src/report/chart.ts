import type { Axis, Scale, Spec } from 'vega';
import { displayUnit } from '../text/display-units.js';
import { printable } from '../text/utf8.js';

export const INK = '#1f2933';
export const SERIES_COLOURS = ['#1f6fb2', '#d9651f'];

/** A quantity along an axis. What is drawn is (value − origin)·factor. */
export interface Dimension {
  title: string;
  origin: number;
  factor: number;
}

/** `size` is the largest distance from the origin that will be shown. */
export function dimensionOf(
  label: string,
  units: string | undefined,
  size: number,
  origin = 0,
): Dimension {
  const { unit, factor } = displayUnit(units, size);
  return { title: printable(unit ? `${label} (${unit})` : label), origin, factor };
}

export function shown({ origin, factor }: Dimension, value: number): number {
  return (value - origin) * factor;
}

export function linearScale(name: string, domain: number[], range: number[], nice = false): Scale {
  return { name, type: 'linear', domain, range, zero: false, nice };
}

export function axesOf(x: Dimension, y: Dimension, grid: boolean): Axis[] {
  return [
    {
      scale: 'x',
      orient: 'bottom',
      title: x.title,
      tickCount: 5,
      grid,
      labelOverlap: true,
      labelSeparation: 8,
    },
    { scale: 'y', orient: 'left', title: y.title, tickCount: 5, grid, minExtent: 36 },
  ];
}

/** The head arrives first, so it is at the left of an axis of time. */
export function headMarks(width: number, height: number): NonNullable<Spec['marks']> {
  return (['left', 'right'] as const).map((align) => ({
    type: 'text',
    encode: {
      enter: {
        x: { value: align === 'left' ? 0 : width },
        y: { value: height + 38 },
        align: { value: align },
        text: { value: align === 'left' ? '← head' : 'tail →' },
        fontSize: { value: 12 },
        fill: { value: '#66727f' },
      },
    },
  }));
}

/** Vega escapes all text. Each chart sets its own padding, so that neighbours line up. */
export async function renderSvg(spec: Spec): Promise<string> {
  const { parse, View } = await import('vega');
  const font = 'DejaVu Sans, Verdana, sans-serif';
  const lettering = {
    labelFont: font,
    titleFont: font,
    labelColor: INK,
    titleColor: INK,
    titleFontWeight: 'normal',
  } as const;
  const config = {
    axis: {
      ...lettering,
      labelFontSize: 12,
      titleFontSize: 14,
      titlePadding: 8,
      gridColor: '#e8ebee',
      domainColor: INK,
      tickColor: INK,
    },
    legend: { ...lettering, labelFontSize: 11, titleFontSize: 12 },
    title: {
      font,
      subtitleFont: font,
      color: INK,
      subtitleColor: '#66727f',
      fontSize: 15,
      fontWeight: 'normal',
      anchor: 'start',
      frame: 'group',
    },
    text: { font },
  } satisfies Spec['config'];
  const view = new View(parse({ autosize: 'none', background: 'white', config, ...spec }), {
    renderer: 'none',
  });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
