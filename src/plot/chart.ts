// What all charts share: colours, lettering, units on axes, and the rendering by Vega.
import type { Axis, Legend, Scale, Spec, Title } from 'vega';
import { ALWAYS_MICROMETRES, displayUnit, largestSize } from '../text/display-units.js';
import { printable } from '../text/utf8.js';

export const [INK, FAINT_INK] = ['#1f2933', '#66727f'];
/** Told apart with any kind of colour vision. */
export const SERIES_COLOURS = ['#1f6fb2', '#d9651f', '#009e73', '#cc79a7', '#333333', '#c9a400'];
const FONT = 'DejaVu Sans, Verdana, sans-serif';
const [TITLE_SIZE, MOST_LINES] = [15, 3];

/** A quantity along an axis. What is drawn is the value times `factor`. */
export interface Dimension {
  title: string | string[];
  unit: string;
  factor: number;
}

/** `size` is the largest value that will be shown. A unit without prefixes gets a power of ten. */
export function dimensionOf(
  label: string,
  units: string | undefined,
  size: number,
  room = 300,
): Dimension {
  let { unit, factor } = displayUnit(units, size);
  const power = 3 * Math.floor(Math.log10(size * factor) / 3);
  if (
    Number.isFinite(power) &&
    (size * factor < 0.1 || size * factor >= 1e4) &&
    units !== ALWAYS_MICROMETRES
  ) {
    const raised = [...String(power)].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');
    [unit, factor] = [`10${raised} ${unit}`.trim(), factor / 10 ** power];
  }
  return { title: wrapped(unit ? `${label} (${unit})` : label, room, 14), unit, factor };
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

export function headMarks(
  width: number,
  height: number,
  head: 'low' | 'high',
): NonNullable<Spec['marks']> {
  const texts = head === 'low' ? ['← head', 'tail →'] : ['← tail', 'head →'];
  return (['left', 'right'] as const).map((align, i) => ({
    type: 'text',
    encode: {
      enter: {
        x: { value: i * width },
        y: { value: height + 38 },
        align: { value: align },
        text: { value: texts[i] },
        fontSize: { value: 12 },
        fill: { value: FAINT_INK },
      },
    },
  }));
}

export function titleOf(
  text: string | undefined,
  subtitle: string | undefined,
  room: number,
): Title | undefined {
  if (text === undefined && subtitle === undefined) return undefined;
  return { text: wrapped(text ?? '', room, TITLE_SIZE), subtitle, offset: 10 };
}

/** Below the chart. `entries` are told apart by their places, since their names may be alike. */
export function legendOf(
  entries: { name: string; colour: number; isDashed?: boolean | undefined }[],
  room: number,
): Pick<Spec, 'scales' | 'legends'> {
  const domain = [...entries.keys()];
  const names = entries.map(({ name }) => wrapped(name, room - 30, 12, 1)[0]);
  const isShort = names.reduce((sum, name) => sum + textWidth(name, 12) + 40, 0) < room;
  const legend: Legend = {
    stroke: 'entryColour',
    strokeDash: 'entryDash',
    symbolType: 'stroke',
    symbolStrokeWidth: 2.5,
    symbolSize: 300,
    orient: 'bottom',
    offset: 10,
    labelLimit: 0,
    direction: isShort ? 'horizontal' : 'vertical',
    encode: { labels: { update: { text: { scale: 'entryName', field: 'value' } } } },
  };
  const scales = Object.entries({
    entryName: names,
    entryColour: entries.map(({ colour }) => SERIES_COLOURS[colour]),
    entryDash: entries.map(({ isDashed }) => (isDashed ? [5, 3] : [1, 0])),
  }).map(([name, range]): Scale => ({ name, type: 'ordinal', domain, range }));
  return { scales, legends: [legend] };
}

/** No less than in DejaVu Sans or Verdana. Without a canvas, Vega takes all letters for equally wide. */
function textWidth(text: string, size: number): number {
  const emOf = (letter: string): number =>
    /[ .,:;'′!|ijlIft()[\]/-]/.test(letter)
      ? 0.46
      : /[a-ln-vx-z\d_]/.test(letter)
        ? 0.64
        : /[A-LN-VX-Z]/.test(letter)
          ? 0.8
          : 1.05;
  return size * [...text].reduce((sum, letter) => sum + emOf(letter), 0);
}

/** Lines that fit in `room` pixels. If there would be too many, the middle of the text gives way. */
function wrapped(given: string, room: number, size: number, most = MOST_LINES): string[] {
  const letters = [...printable(given)];
  for (let keep = Math.min(letters.length, 600); ; keep -= 2) {
    const text =
      keep >= letters.length
        ? letters
        : [...letters.slice(0, keep / 2), '…', ...letters.slice(-keep / 2)];
    const lines = [''];
    for (const word of text.join('').match(/[^\s_/-]{1,16}[\s_/-]?|[\s_/-]/gu) ?? []) {
      if (textWidth(lines[lines.length - 1] + word, size) > room) lines.push(word);
      else lines[lines.length - 1] += word;
    }
    if (lines.length <= most || keep <= 4) return lines.filter(Boolean);
  }
}

/** Vega escapes all text, and grows the picture around it. */
export async function renderSvg(spec: Spec): Promise<string> {
  const vega = await import('./vega.js');
  vega.textMetrics.width = ({ fontSize = 11 }, text) => textWidth(String(text), fontSize);
  const lettering = {
    labelFont: FONT,
    titleFont: FONT,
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
    legend: { ...lettering, labelFontSize: 12, titleFontSize: 12, titleLimit: 0 },
    title: {
      font: FONT,
      subtitleFont: FONT,
      color: INK,
      subtitleColor: FAINT_INK,
      fontSize: TITLE_SIZE,
      fontWeight: 'normal',
      anchor: 'start',
      frame: 'group',
    },
    text: { font: FONT },
  } satisfies Spec['config'];
  const view = new vega.View(
    vega.parse({ autosize: 'pad', padding: 12, background: 'white', config, ...spec }),
    { renderer: 'none' },
  );
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}

/** Charts side by side, `most` to a row, under one title. */ export async function inRow(
  charts: readonly string[],
  title: string | undefined,
  most = 3,
): Promise<string> {
  const sizeOf = (svg: string): number[] =>
    ['width', 'height'].map((name) => Number(new RegExp(` ${name}="([\\d.]+)"`).exec(svg)?.[1]));
  const [width, height] = [0, 1].map((i) => largestSize(charts.map((svg) => sizeOf(svg)[i])));
  const across = Math.min(charts.length, most);
  const head =
    title === undefined
      ? ''
      : await renderSvg({
          width: across * width - 48,
          height: 0,
          title: titleOf(title, undefined, across * width - 48),
          padding: { left: 24, top: 12, right: 0, bottom: 0 },
        });
  const top = head ? sizeOf(head)[1] : 0;
  const placed = charts.map(
    (svg, i) =>
      `<g transform="translate(${(i % across) * width},${top + Math.floor(i / across) * height})">${svg}</g>`,
  );
  const [w, h] = [across * width, top + Math.ceil(charts.length / across) * height];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${w}" height="${h}" viewBox="0 0 ${w} ${h}"><rect width="${w}" height="${h}" fill="white"/>${head}${placed.join('')}</svg>`;
}
