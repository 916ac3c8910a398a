// sdds-beam halton: the bare sequences.
import { HALTON_OPTIONS } from '../../api/front-end.js';
import { haltonPoints } from '../../index.js';
import type { Command } from '../command.js';
import { TABLE_OUTPUT, tableOutput } from '../results.js';

export const command: Command = {
  usage: '--count N [options]',
  files: [0, 0],
  options: { Sequences: HALTON_OPTIONS, Output: TABLE_OUTPUT },
  examples: [
    ['sdds-beam halton --count 4 --radix 2,3', 'Four points in the unit square'],
    [
      'sdds-beam halton --count 1000 --dimensions 6 --modified -o points.sdds',
      'Six modified sequences',
    ],
  ],

  async run(args) {
    await haltonPoints({ ...args.of(HALTON_OPTIONS), ...tableOutput(args) });
  },
};
