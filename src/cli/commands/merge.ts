// sdds-beam merge: all pages of all inputs as one.
import { INPUT_OPTIONS, MERGE_OPTIONS } from '../../api/front-end.js';
import { readBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, CARRIES_COLUMNS, writeAndSummarize } from '../results.js';

export const command: Command = {
  usage: 'IN... -o OUT [options]',
  files: [1, Infinity],
  options: {
    Merging: MERGE_OPTIONS,
    Output: beamOutput('The joined beam'),
    Input: { ...INPUT_OPTIONS, ...CARRIES_COLUMNS },
  },
  examples: [
    [
      'sdds-beam merge linac.sdds.xz linac.sdds.xz -o both.h5 --tag input',
      'The charges add, and IDs that collide are made anew',
    ],
    [
      "sdds-beam merge linac.sdds.xz -o head.sdds --where 't < Ct'",
      'All pages of one file as one; a cut applies to each input',
    ],
  ],

  async run(args, terminal) {
    const [first, ...others] = args.files.map((path) => readBeam(path, args.of(INPUT_OPTIONS)));
    await writeAndSummarize(first.merge(others, args.of(MERGE_OPTIONS)), args, terminal);
  },
};
