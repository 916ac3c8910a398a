// sdds-beam hist: histograms, as a table or in the terminal.
import { HISTOGRAM_OPTIONS, INPUT_OPTIONS } from '../../api/front-end.js';
import { histograms } from '../../index.js';
import type { Command } from '../command.js';
import { TABLE_OUTPUT, tableOutput } from '../results.js';

export const command: Command = {
  usage: 'IN [options]',
  files: [1, 1],
  options: { Histograms: HISTOGRAM_OPTIONS, Output: TABLE_OUTPUT, Input: INPUT_OPTIONS },
  examples: [
    ['sdds-beam hist linac.sdds.xz --columns t', 'In the terminal'],
    ['sdds-beam hist linac.sdds.xz --pair t,p --bins 50 -o phase.sdds', 'A 2-D histogram'],
  ],

  async run(args) {
    await histograms(args.files[0], {
      ...args.of({ ...HISTOGRAM_OPTIONS, ...INPUT_OPTIONS }),
      ...tableOutput(args),
    });
  },
};
