// sdds-beam stats: a table of statistics.
import { ANALYSIS_OPTIONS, BATCH_OPTIONS, INPUT_OPTIONS } from '../../api/front-end.js';
import { statistics } from '../../index.js';
import type { Command } from '../command.js';
import { TABLE_OUTPUT, tableOutput } from '../results.js';

export const command: Command = {
  usage: 'IN... [options]',
  files: [1, Infinity],
  options: {
    Statistics: ANALYSIS_OPTIONS,
    'Many files': BATCH_OPTIONS,
    Output: TABLE_OUTPUT,
    Input: INPUT_OPTIONS,
  },
  examples: [
    ['sdds-beam stats linac.sdds.xz', 'All about one beam'],
    ['sdds-beam stats linac.sdds.xz --slices 10 -o slices.csv', 'Along the bunch'],
    ["sdds-beam stats 'linac*' --columns 'File,en?' --format json", 'Files, folders and globs'],
  ],

  async run(args) {
    const options = args.of({ ...ANALYSIS_OPTIONS, ...BATCH_OPTIONS, ...INPUT_OPTIONS });
    return (await statistics(args.files, { ...options, ...tableOutput(args) })).failures;
  },
};
