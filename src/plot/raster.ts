// The pixels of a density: one for each bin, or for a sparse beam a dot for each particle.
import { encode } from 'fast-png';
import { largestSize } from '../text/display-units.js';
import type { Layer } from './binning.js';
import { SERIES_COLOURS } from './chart.js';

const [LEVELS, MOST_DECADES] = [64, 6];
/** The pixels of a dot, about its centre. */
const DOT = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

/** The density in each bin, and 0 where nothing is drawn. */
export function shadesOf(
  { histogram: { counts, axes }, count }: Layer,
  isSparse: boolean,
): Float64Array {
  if (!isSparse) return counts;
  const side = axes[0].count;
  // Three box filters along each axis come close to a Gaussian.
  const reach = Math.ceil((side / 14) * count ** -0.2);
  const [smooth, shades] = [counts.slice(), new Float64Array(counts.length)];
  for (let pass = 0; pass < 3; pass++) {
    boxAndTurn(smooth, shades, side, reach);
    boxAndTurn(shades, smooth, side, reach);
  }
  shades.fill(0);
  const dot = count < 2000 ? [...DOT, [1, 1], [1, -1], [-1, 1], [-1, -1]] : DOT;
  counts.forEach((weight, cell) => {
    if (!(weight > 0)) return;
    for (const [across, up] of dot) {
      if ((cell % side) + up >= 0 && (cell % side) + up < side) {
        shades[cell + across * side + up] = smooth[cell];
      }
    }
  });
  return shades;
}

function boxAndTurn(values: Float64Array, result: Float64Array, side: number, reach: number): void {
  for (let line = 0; line < side; line++) {
    for (let i = -reach, sum = 0; i < side; i++) {
      if (i + reach < side) sum += values[line * side + i + reach];
      if (i > reach) sum -= values[line * side + i - reach - 1];
      if (i >= 0) result[i * side + line] = sum;
    }
  }
}

/** From the peak down to the faintest bin. */
export function decadesOf(shades: Float64Array): number {
  const least = shades.reduce(
    (faintest, shade) => (shade > 0 ? Math.min(faintest, shade) : faintest),
    Infinity,
  );
  return Math.min(Math.max(Math.ceil(Math.log10(largestSize(shades) / least)), 1), MOST_DECADES);
}

/** A PNG as a data URL. One layer goes by viridis; several tint the white, each with its colour. */
export async function rasterOf(
  layers: Float64Array[],
  side: number,
  decades: number,
): Promise<string> {
  const viridis = (await import('./vega.js')).scheme('viridis') as (share: number) => string;
  const data = new Uint8Array(3 * side * side).fill(255);
  layers.forEach((shades, k) => {
    const tint = [1, 3, 5].map((at) => parseInt(SERIES_COLOURS[k].slice(at, at + 2), 16));
    const palette = Array.from({ length: LEVELS }, (_, level) => {
      const share = level / (LEVELS - 1);
      return layers.length === 1
        ? (viridis(share).match(/\d+/g) ?? []).map(Number)
        : tint.map((part) => 255 - (255 - part) * (0.3 + 0.7 * share));
    });
    const peak = largestSize(shades);
    shades.forEach((shade, cell) => {
      if (!(shade > 0)) return;
      const share =
        decades > 0 ? Math.max(1 + Math.log10(shade / peak) / decades, 0) : shade / peak;
      const pixel = 3 * ((side - 1 - (cell % side)) * side + Math.floor(cell / side));
      palette[Math.round(share * (LEVELS - 1))].forEach(
        (part, i) => (data[pixel + i] *= part / 255),
      );
    });
  });
  const png = encode(
    { width: side, height: side, data, channels: 3, depth: 8 },
    { zlib: { level: 6 } },
  );
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(''))}`;
}
