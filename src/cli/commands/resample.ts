// sdds-beam resample: fewer particles, or more.
import { INPUT_OPTIONS, RESAMPLE_OPTIONS } from '../../api/front-end.js';
import { readBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, CARRIES_COLUMNS, writeAndSummarize } from '../results.js';

export const command: Command = {
  usage: 'IN -o OUT --count M [options]',
  files: [1, 1],
  options: {
    Resampling: RESAMPLE_OPTIONS,
    Output: beamOutput('The resampled beam'),
    Input: { ...INPUT_OPTIONS, ...CARRIES_COLUMNS },
  },
  examples: [
    [
      'sdds-beam resample linac.sdds.xz -o few.sdds --count 500 --seed 7',
      'Exactly 500 of the particles, with the whole charge',
    ],
    [
      'sdds-beam resample linac.sdds.xz -o many.sdds --count 2e5 --shot-noise',
      'More particles, for a study of microbunching',
    ],
  ],

  async run(args, terminal) {
    const beam = readBeam(args.files[0], args.of(INPUT_OPTIONS));
    await writeAndSummarize(beam.resample(args.of(RESAMPLE_OPTIONS)), args, terminal);
  },
};
