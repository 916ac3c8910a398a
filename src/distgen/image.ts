// A laser spot from a picture: the distribution in x and y.
import { dataError } from '../errors.js';
import { startsWith, viewOf } from '../io/bytes.js';
import { readWhole } from '../io/input.js';
import { LIMITS } from '../limits.js';
import { DIMENSIONS } from './quantity.js';
import { Section } from './section.js';
import { cellOf, gridOf, readRows, runningShares, valueIn } from './table.js';

/** Turns two lists of numbers from 0 to 1 into x and y, in place. */
export type Spot = (x: Float64Array, y: Float64Array, count: number) => void;

/** Rows from the lowest y up, and the centres of the first and the last pixel along x and y. */
interface Picture {
  width: number;
  pixels: Float64Array;
  spans: number[][];
}

export async function readSpot(section: Section): Promise<Spot> {
  section.choice('type', { file2d: true });
  const name = section.text('file');
  const read = section.choice(
    'file',
    { txt: readText, png: readPng },
    /[^.]*$/.exec(name.toLowerCase())?.[0],
  );
  const { width, pixels, spans } = await read(section.origin.find(name), section);
  const [height, brightest] = [
    pixels.length / width,
    (): number => pixels.reduce((most, value) => Math.max(most, value), -Infinity),
  ];
  const inverted = section.flag('invert') && brightest();
  if (inverted !== false) pixels.forEach((value, i) => (pixels[i] = inverted - value));
  const least = Math.max(section.size('threshold', DIMENSIONS.number, 0, 1) * brightest(), 0);
  pixels.forEach((value, i) => (pixels[i] = value < least ? 0 : value));
  if (!(brightest() > 0)) throw section.refusal('file', 'the image is 0 everywhere');
  if (width < 2 || height < 2 || spans.some(([first, last]) => !(first < last))) {
    throw section.refusal(
      'file',
      'the image needs at least 2 by 2 pixels, and a width and a height above 0',
    );
  }

  const [xEdges, yEdges] = [width, height].map((count, axis) => {
    const [first, last] = spans[axis];
    const half = (last - first) / (count - 1) / 2;
    return gridOf(first - half, last + half, count + 1);
  });
  const sums = new Float64Array(width);
  pixels.forEach((value, i) => (sums[i % width] += value));
  const across = runningShares(width, (column) => sums[column]);
  const columns = Array.from(sums, (_, column) =>
    runningShares(height, (row) => pixels[row * width + column]),
  );
  return (x, y, count) => {
    for (let row = 0; row < count; row++) {
      const column = cellOf(across, x[row]);
      x[row] = valueIn(across, xEdges, x[row], column);
      y[row] = valueIn(columns[column], yEdges, y[row]);
    }
  };
}

/** The first two lines are `x WIDTH CENTRE [UNIT]` and the same for y. */
async function readText(path: string, section: Section): Promise<Picture> {
  const { head, rows } = await readRows(path, 2);
  const spans = ['x', 'y'].map((axis, i) => {
    const [, width, centre, unit] =
      new RegExp(String.raw`^\s*${axis}\s+(\S+)\s+(\S+)\s+\[?([^\]]+?)\]?\s*$`).exec(head[i]) ?? [];
    if (!Number.isFinite(Number(width) + Number(centre))) {
      throw dataError(`${path}, line ${i + 1}`, `"${axis} WIDTH CENTRE [UNIT]" is expected`);
    }
    return [-0.5, 0.5].map(
      (side) =>
        (Number(centre) + side * Number(width)) * section.factorOf('file', unit, DIMENSIONS.length),
    );
  });
  return { width: rows[0].length, pixels: Float64Array.from(rows.flat()), spans };
}

async function readPng(path: string, section: Section): Promise<Picture> {
  const spans = ['x', 'y'].map((axis) =>
    ['min', 'max'].map((end) => section.quantity(`${end}_${axis}`, DIMENSIONS.length)),
  );
  const { width, height, channels, sampleAt } = await decodePng(path);
  const pixels = new Float64Array(width * height);
  let brightest = 0;
  pixels.forEach((_, i) => {
    const [row, at] = [height - 1 - Math.floor(i / width), (i % width) * channels];
    const grey =
      channels < 3
        ? sampleAt(row, at)
        : 0.2989 * sampleAt(row, at) +
          0.587 * sampleAt(row, at + 1) +
          0.114 * sampleAt(row, at + 2);
    brightest = Math.max(brightest, grey);
    pixels[i] = channels % 2 === 0 && sampleAt(row, at + channels - 1) === 0 ? NaN : grey;
  });
  // A clear pixel counts as the brightest.
  return { width, pixels: pixels.map((grey) => (Number.isNaN(grey) ? brightest : grey)), spans };
}

async function decodePng(path: string): Promise<{
  width: number;
  height: number;
  channels: number;
  sampleAt: (row: number, at: number) => number;
}> {
  const [bytes, { decode, convertIndexedToRgb }] = [
    await readWhole(path, LIMITS.latticeBytes),
    await import('fast-png'),
  ];
  // The width and the height are at the bytes 16 and 20.
  if (
    startsWith(bytes, [0x89, 0x50]) &&
    bytes.length > 24 &&
    viewOf(bytes).getUint32(16) * viewOf(bytes).getUint32(20) > LIMITS.imagePixels
  ) {
    throw dataError(path, `it has over ${LIMITS.imagePixels} pixels`);
  }
  try {
    const png = decode(bytes, { checkCrc: true });
    const { width, height, palette } = png;
    const isIndexed = palette !== undefined && png.channels === 1;
    const [data, depth, channels] = isIndexed
      ? [convertIndexedToRgb(png), 8, palette[0].length]
      : [png.data, png.depth, png.channels];
    const stride = data.length / height;
    const packed = (row: number, at: number): number =>
      (data[row * stride + ((at * depth) >> 3)] >> (8 - depth - ((at * depth) & 7))) &
      (2 ** depth - 1);
    return {
      width,
      height,
      channels,
      sampleAt: depth < 8 ? packed : (row, at) => data[row * stride + at],
    };
  } catch (error) {
    throw dataError(path, `it is no sound PNG: ${(error as Error).message}`);
  }
}
