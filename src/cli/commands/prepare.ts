// sdds-beam prepare: &sdds_beam by flags.
import { JOB_OPTIONS, PREPARE_FIELDS, READING_OPTIONS, usageError } from '../../api/front-end.js';
import { prepareBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, writeAndSummarize } from '../results.js';

export const command: Command = {
  usage: 'IN... -o OUT [options]',
  files: [0, Infinity],
  options: {
    'Fields of &sdds_beam and the run': { ...PREPARE_FIELDS, ...JOB_OPTIONS },
    Output: beamOutput('The prepared beam'),
    Input: READING_OPTIONS,
  },
  examples: [
    [
      'sdds-beam prepare linac.sdds.xz -o cut.sdds --p-lower 199 --p-upper 201 --center-transversely',
      'A momentum cut with centring',
    ],
    [
      'sdds-beam prepare linac.sdds.xz -o scan.sdds --param sample_fraction=0.25:0.75:3',
      'One page for each of three values',
    ],
  ],

  async run(args, terminal) {
    const options = {
      ...args.fields(PREPARE_FIELDS),
      ...args.of({ ...JOB_OPTIONS, ...READING_OPTIONS }),
    };
    if (args.files.length > 0 && (args.text('input') || args.text('input-list'))) {
      throw usageError('give the inputs as arguments or as a flag, not both');
    }
    await writeAndSummarize(
      prepareBeam(args.files.length > 0 ? { ...options, input: args.files } : options),
      args,
      terminal,
    );
  },
};
