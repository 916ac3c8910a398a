// sdds-beam plot: a picture of one beam, or of several over each other.
import { INPUT_OPTIONS, PICTURE_OPTIONS } from '../../api/front-end.js';
import { plot } from '../../index.js';
import type { Command } from '../command.js';
import { outputOption } from '../results.js';

export const command: Command = {
  usage: 'IN... -o OUT.svg|OUT.png [options]',
  files: [1, Infinity],
  options: {
    Picture: { ...outputOption('The picture'), ...PICTURE_OPTIONS },
    Input: INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam plot linac.sdds.xz --x t --y energy -o phase.png',
      'The longitudinal phase space, with the current',
    ],
    ['sdds-beam plot linac.sdds.xz --slices 30 -o slices.svg', 'Along the bunch'],
  ],

  async run(args) {
    await plot(args.files, args.output(), args.of({ ...PICTURE_OPTIONS, ...INPUT_OPTIONS }));
  },
};
