// sdds-beam plot: a picture of one beam, or of several over each other.
import { plot } from '../../library/plot.js';
import type { Command } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption, SPECTRUM_OPTIONS } from '../shared-options.js';

export const command: Command = {
  usage: 'IN... -o OUT.svg|OUT.png [options]',
  files: [1, Infinity],
  options: {
    ...outputOption('The picture'),
    x: {
      alias: 'x',
      value: 'EXPR',
      help: 'Across: a column, delta, energy, z or any expression (default x)',
    },
    y: {
      alias: 'y',
      value: 'EXPR',
      help: 'Upwards (default xp for x, yp for y, p for t, delta for z); with --slices, a list of statistics',
    },
    'x-range': {
      value: 'LO:HI',
      help: 'As -1ps:1ps, or full; without it, far outliers are left out',
    },
    'y-range': { value: 'LO:HI', help: 'The same upwards; p and energy are in MeV' },
    log: { help: 'A logarithmic colour scale; of a spectrum, points spaced by equal factors' },
    bins: { value: 'N', help: 'Along each axis (default 100, or 50 for a small beam)' },
    slices: {
      value: 'N',
      help: 'Draw the current, emittance and energy spread of N slices instead',
    },
    spectrum: { help: 'Draw the bunching factor instead' },
    ...SPECTRUM_OPTIONS,
    title: { value: 'TEXT', help: "In place of the file's name" },
    labels: { value: 'NAMES', help: 'For the legend of several beams' },
    ...INPUT_OPTIONS,
    pages: {
      ...INPUT_OPTIONS.pages,
      help: 'The page, from 1 (default 1); several are drawn over each other',
    },
  },
  examples: [
    [
      'sdds-beam plot linac.sdds.xz --x t --y energy -o phase.png',
      'The longitudinal phase space, with the current',
    ],
    ['sdds-beam plot linac.sdds.xz --slices 30 -o slices.svg', 'Along the bunch'],
  ],
  async run(args, terminal) {
    await plot(args.files, args.required('output'), {
      ...inputOptions(args, terminal),
      x: args.text('x'),
      y: args.text('y'),
      xRange: args.text('x-range'),
      yRange: args.text('y-range'),
      log: args.flag('log'),
      bins: args.number('bins'),
      slices: args.number('slices'),
      spectrum: args.flag('spectrum'),
      omega: args.text('omega'),
      wavelength: args.text('wavelength'),
      title: args.text('title'),
      labels: args.list('labels'),
    });
  },
};
