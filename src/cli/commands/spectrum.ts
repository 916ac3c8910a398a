// sdds-beam spectrum: the bunching factor, as a table or a picture.
import { INPUT_OPTIONS, SPECTRUM_OPTIONS } from '../../api/front-end.js';
import { spectrum } from '../../index.js';
import type { Command } from '../command.js';
import { outputOption, TABLE_OUTPUT, tableOutput } from '../results.js';

export const command: Command = {
  usage: 'IN [options]',
  files: [1, 1],
  options: {
    Spectrum: SPECTRUM_OPTIONS,
    Output: {
      ...TABLE_OUTPUT,
      ...outputOption('SDDS, or .csv, .json, .svg or .png; without it, the values are printed'),
    },
    Input: INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam spectrum linac.sdds.xz --wavelength 0.1mm:10mm:9 --log',
      'Printed, with the level of the shot noise',
    ],
    [
      'sdds-beam spectrum linac.sdds.xz -o spectrum.svg',
      'Drawn, over a range that follows the bunch length',
    ],
  ],

  async run(args) {
    await spectrum(args.files[0], {
      ...args.of({ ...SPECTRUM_OPTIONS, ...INPUT_OPTIONS }),
      ...tableOutput(args),
    });
  },
};
