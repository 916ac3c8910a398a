// What can be asked of a picture. Apart from the drawing code, which is slow to load.
import type { Pages } from '../../beam/beam.js';
import { usageError } from '../../errors.js';
import type { Dataset } from '../../sdds/model.js';
import type { SpectrumOptions } from '../spectrum.js';

export interface PictureOptions extends SpectrumOptions {
  /** Across: a column, `delta`, `energy`, `z` or any expression. By default x. */
  x?: string | undefined;
  /** Upwards; by default the partner of `x`. With `slices`, statistics separated by commas. */
  y?: string | undefined;
  /** From 1. */
  page?: number | undefined;
  /** Along each axis. */
  bins?: number | undefined;
  title?: string | undefined;
  /** For the legend of several beams. */
  labels?: readonly string[] | undefined;
  /** `LO:HI` in SI units or with units, or `full`. t is about its mean, and p and energy are in MeV. */
  xRange?: string | undefined;
  yRange?: string | undefined;
  /** Draws this many slices along t, in place of a density. */
  slices?: number | undefined;
  /** Draws the bunching spectrum, as `omega` and `wavelength` also do. */
  spectrum?: boolean | undefined;
  /** Of a density, a logarithmic colour scale. Of a spectrum, points spaced by equal factors. */
  log?: boolean | undefined;
}

export const PICTURE_OPTION_NAMES = [
  'x',
  'y',
  'page',
  'bins',
  'title',
  'labels',
  'xRange',
  'yRange',
  'slices',
  'spectrum',
  'omega',
  'wavelength',
  'log',
] as const satisfies (keyof PictureOptions)[];

/** A beam of one page, or a table that is no beam. */
export type Subject = Pages | Dataset;

export function isPictureName(path: string): boolean {
  return /\.(png|svg)$/i.test(path);
}

export function requirePictureName(path: string): void {
  if (path !== '-' && !isPictureName(path)) {
    throw usageError(`${path}: a plot's name must end in .svg or .png`);
  }
}
