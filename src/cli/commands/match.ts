// sdds-beam match: a beam reshaped.
import { INPUT_OPTIONS, MATCH_FIELDS, MATCH_OPTIONS } from '../../api/front-end.js';
import { matchBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, summarize, writeOptions } from '../results.js';

export const command: Command = {
  usage: 'IN -o OUT [options]',
  files: [1, 1],
  options: {
    Targets: { ...MATCH_FIELDS, ...MATCH_OPTIONS },
    Output: beamOutput('The reshaped beam'),
    Input: INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --beta-x 12.5 --alpha-x -0.7 --sigma-t 400fs',
      'What is not asked for stays',
    ],
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --twiss lattice.twi --element QF',
      'To a place in a lattice',
    ],
  ],

  async run(args, terminal) {
    const [output, options] = [
      args.output(),
      args.of({ ...MATCH_FIELDS, ...MATCH_OPTIONS, ...INPUT_OPTIONS }),
    ];
    await summarize(
      {
        ...(await matchBeam(args.files[0], output, { ...options, ...writeOptions(args) })),
        output,
      },
      args,
      terminal,
    );
  },
};
