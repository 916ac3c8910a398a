// Paints the densities of one view: as dots where few bins are filled, and else as an image.
import { contours } from 'd3-contour';
import { interpolateViridis } from 'd3-scale-chromatic';
import { largestSize, VIEW_BINS } from '../api/front-end.js';
import type { Painter } from './frame.js';

export const COLOURS = { first: '#4fd1c5', second: '#ff9a52', unselected: '#66738a' };
export const LOG_DECADES = 4;
const MOST_DOTS = 20_000;
const LEVELS = 48;
const CONTOURS = { linear: [0.05, 0.25, 0.5, 0.8], log: [0.001, 0.01, 0.1, 0.5] };

/** The darkest part of viridis would be lost on the background. */
export const BRIGHT = Array.from({ length: LEVELS }, (_, i) =>
  interpolateViridis(0.2 + (0.8 * i) / (LEVELS - 1)),
);
const GREY = BRIGHT.map(
  (_, i) => `#${[52, 61, 78].map((part) => Math.round(part + 1.5 * i).toString(16)).join('')}`,
);
const ORANGE = BRIGHT.map(() => `${COLOURS.second}90`);

export interface Densities {
  whole: Float64Array;
  selected: Float64Array | undefined;
  second: Float64Array | undefined;
}

/** The grey picture of a whole beam is the same under each selection. */
const backdrops = new WeakMap<Float64Array, { key: string; sheet: OffscreenCanvas }>();

export function densityPainter({ whole, selected, second }: Densities, isLog: boolean): Painter {
  return (context, x, y) => {
    const size = [x.range()[1], y.range()[0]];
    const paint = (
      weights: Float64Array,
      palette: string[],
      dense = paintImage,
      on: Layer['context'] = context,
    ): void => {
      const filled = filledBins(weights);
      (filled <= MOST_DOTS ? paintDots : dense)({
        context: on,
        size,
        weights,
        filled,
        palette,
        isLog,
      });
    };
    if (selected) {
      const { width, height } = context.canvas;
      const key = `${width} ${height} ${isLog}`;
      if (backdrops.get(whole)?.key !== key) {
        const sheet = new OffscreenCanvas(width, height);
        const own = sheet.getContext('2d')!;
        own.setTransform(context.getTransform());
        paint(whole, GREY, paintImage, own);
        backdrops.set(whole, { key, sheet });
      }
      context.drawImage(backdrops.get(whole)!.sheet, 0, 0, size[0], size[1]);
    }
    paint(selected ?? whole, BRIGHT);
    if (second) paint(second, ORANGE, paintContours);
    paintProjections(context, size, selected ?? whole, COLOURS.first);
    if (second) paintProjections(context, size, second, COLOURS.second);
  };
}

interface Layer {
  context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;
  size: number[];
  weights: Float64Array;
  filled: number;
  palette: string[];
  isLog: boolean;
}

function filledBins(weights: Float64Array): number {
  let count = 0;
  for (let i = 0; i < weights.length; i++) if (weights[i] > 0) count++;
  return count;
}

/** Sums of `joined` by `joined` bins as shares of the greatest, row by row from the top. */
function coarse(weights: Float64Array, joined: number): Float64Array {
  const side = VIEW_BINS / joined;
  const sums = new Float64Array(side * side);
  for (let across = 0; across < VIEW_BINS; across++) {
    const column = (across / joined) | 0;
    for (let row = side - 1, bin = across * VIEW_BINS; row >= 0; row--) {
      let sum = 0;
      for (const end = bin + joined; bin < end; bin++) sum += weights[bin];
      sums[row * side + column] += sum;
    }
  }
  let peak = Number.MIN_VALUE;
  for (let i = 0; i < sums.length; i++) if (sums[i] > peak) peak = sums[i];
  for (let i = 0; i < sums.length; i++) sums[i] /= peak;
  return sums;
}

function levelOf(share: number, isLog: boolean): number {
  return Math.round(
    (LEVELS - 1) * (isLog ? Math.max(1 + Math.log10(share) / LOG_DECADES, 0) : share),
  );
}

/** The densest are drawn last. */
function paintDots({ context, size, weights, filled, palette, isLog }: Layer): void {
  const joined = filled < 2000 ? 24 : 12;
  const [side, shares] = [VIEW_BINS / joined, coarse(weights, joined)];
  const radius = filled < 300 ? 2.6 : filled < 3000 ? 1.6 : 1;
  const paths = palette.map((): number[] => []);
  const shareAt = (column: number, row: number): number =>
    shares[Math.min(Math.max(row, 0), side - 1) * side + Math.min(Math.max(column, 0), side - 1)];
  for (let bin = 0; bin < weights.length; bin++) {
    if (weights[bin] === 0) continue;
    const [x, y] = [
      (Math.floor(bin / VIEW_BINS) + 0.5) / VIEW_BINS,
      1 - ((bin % VIEW_BINS) + 0.5) / VIEW_BINS,
    ];
    const [u, v] = [x * side - 0.5, y * side - 0.5];
    const [column, row] = [Math.floor(u), Math.floor(v)];
    const along = (at: number): number =>
      shareAt(column, at) * (column + 1 - u) + shareAt(column + 1, at) * (u - column);
    paths[levelOf(along(row) * (row + 1 - v) + along(row + 1) * (v - row), isLog)].push(
      x * size[0],
      y * size[1],
    );
  }
  paths.forEach((places, level) => {
    context.fillStyle = palette[level];
    for (let i = 0; i < places.length; i += 2) {
      // At this size a square looks round, and is much quicker.
      if (radius === 1) context.fillRect(places[i] - 0.8, places[i + 1] - 0.8, 1.6, 1.6);
      else {
        context.beginPath();
        context.arc(places[i], places[i + 1], radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
  });
}

function paintImage({ context, size, weights, filled, palette, isLog }: Layer): void {
  const joined = filled < 50_000 ? 3 : 2;
  const [side, shares] = [VIEW_BINS / joined, coarse(weights, joined)];
  const colours = palette.map((hex) => parseInt(hex.slice(1), 16));
  const image = new ImageData(side, side);
  const pixels = new DataView(image.data.buffer);
  for (let i = 0; i < shares.length; i++) {
    // The thinnest parts fade into the background, but stay in sight.
    const level = shares[i] > 0 ? levelOf(shares[i], isLog) : -1;
    if (level >= 0) pixels.setUint32(4 * i, colours[level] * 256 + Math.min(130 + 25 * level, 255));
  }
  const sheet = new OffscreenCanvas(side, side);
  sheet.getContext('2d')!.putImageData(image, 0, 0);
  context.drawImage(sheet, 0, 0, size[0], size[1]);
}

function paintContours({ context, size, weights, isLog }: Layer): void {
  const side = VIEW_BINS / 8;
  const lines = contours()
    .size([side, side])
    .thresholds(CONTOURS[isLog ? 'log' : 'linear'])([...coarse(weights, 8)]);
  context.beginPath();
  for (const ring of lines.flatMap(({ coordinates }) => coordinates.flat())) {
    ring.forEach(([x, y], i) =>
      context[i === 0 ? 'moveTo' : 'lineTo']((x * size[0]) / side, (y * size[1]) / side),
    );
  }
  [context.strokeStyle, context.lineWidth] = [COLOURS.second, 1.4];
  context.stroke();
}

/** They stand on the bottom and on the left side. */
function paintProjections(
  context: CanvasRenderingContext2D,
  [width, height]: number[],
  weights: Float64Array,
  colour: string,
): void {
  const side = VIEW_BINS / 8;
  const sums = [new Float64Array(side), new Float64Array(side)];
  coarse(weights, 8).forEach((share, i) => {
    sums[0][i % side] += share;
    sums[1][Math.floor(i / side)] += share;
  });
  [context.fillStyle, context.strokeStyle, context.lineWidth] = [`${colour}1c`, `${colour}90`, 1];
  sums.forEach((own, axis) => {
    const scale = (0.13 * Math.min(width, height)) / (largestSize(own) || 1);
    context.beginPath();
    [0, ...own, 0].forEach((sum, i) => {
      const along = (i - 0.5) / side;
      if (axis === 0) context.lineTo(along * width, height + 1 - sum * scale);
      else context.lineTo(sum * scale - 1, along * height);
    });
    context.fill();
    context.stroke();
  });
}
