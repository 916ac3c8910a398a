// sdds-beam compare: how two beams differ.
import { COMPARE_OPTIONS, INPUT_OPTIONS } from '../../api/front-end.js';
import { compare } from '../../index.js';
import type { Command } from '../command.js';
import { outputOption, TABLE_OUTPUT, tableOutput } from '../results.js';

export const command: Command = {
  usage: 'A B [options]',
  files: [2, 2],
  options: {
    Comparison: COMPARE_OPTIONS,
    Output: {
      ...TABLE_OUTPUT,
      ...outputOption('SDDS, or .csv, .json, .svg or .png; without it, a table is printed'),
    },
    'Both inputs': INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam compare linac.sdds.xz linac.sdds.xz --tolerance 1e-9',
      'The status is 1 if a deviation is larger',
    ],
    ['sdds-beam compare linac.sdds.xz linac.sdds.xz -o both.svg', 'Drawn over each other'],
  ],

  async run(args) {
    const options = { ...args.of({ ...COMPARE_OPTIONS, ...INPUT_OPTIONS }), ...tableOutput(args) };
    return (await compare(args.files[0], args.files[1], options)).failures;
  },
};
