// What can be asked of a picture. It stands apart from the drawing code, which is slow to load.
import { SPECTRUM_OPTIONS } from '../analysis/spectrum.js';
import type { Pages } from '../beam/beam.js';
import type { FileRef } from '../io/file-names.js';
import { LIMITS } from '../limits.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import type { Dataset } from '../sdds/model.js';

export const PICTURE_OPTIONS = {
  x: {
    type: 'text',
    alias: 'x',
    value: 'EXPR',
    help: 'Across: a column, delta, energy, z or any expression (default x)',
  },
  y: {
    type: 'text',
    alias: 'y',
    value: 'EXPR',
    help: 'Upwards (default xp for x, yp for y, p for t, delta for z); a list for slices and tables',
  },
  xRange: {
    type: 'text',
    value: 'LO:HI',
    help: 'As -1ps:1ps, or full; without it, far outliers are left out',
  },
  yRange: { type: 'text', value: 'LO:HI', help: 'The same upwards; p and energy are in MeV' },
  bins: { type: 'integer', min: 1, max: LIMITS.plotBins, help: 'Bins along each axis' },
  slices: {
    type: 'integer',
    min: 1,
    max: LIMITS.plotBins,
    help: 'Draw the current, emittance and energy spread of N slices instead',
  },
  spectrum: { type: 'flag', help: 'Draw the bunching factor instead' },
  ...SPECTRUM_OPTIONS,
  log: {
    type: 'flag',
    help: 'A logarithmic scale; for a spectrum, points spaced by equal factors',
  },
  title: { type: 'text', help: "The title, in place of the file's name" },
  labels: { type: 'list', help: 'The names of several beams in the legend' },
  page: { type: 'integer', min: 1, flag: false, help: 'The page to draw, from 1' },
} as const satisfies OptionTable;

export type PictureOptions = OptionsOf<typeof PICTURE_OPTIONS>;

/** A beam of one page, or a table that is no beam. */
export type Subject = Pages | Dataset;

export function isPictureName(path: FileRef): boolean {
  return /\.(png|svg)$/i.test(String(path));
}
