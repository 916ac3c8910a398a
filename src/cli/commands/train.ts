// sdds-beam train: copies of a bunch in a fill pattern.
import { through } from '../../library/execution.js';
import { fileSource } from '../../sources/file.js';
import { trainStage } from '../../stages/train.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, INPUT_OPTIONS, inputOptions, SEED } from '../shared-options.js';

export const command: Command = {
  usage: 'IN -o OUT --frequency F --fill PATTERN [options]',
  files: [1, 1],
  options: {
    ...beamOutputOptions('The train'),
    frequency: { value: 'NUMBER', help: 'Of the rf, in Hz or as 352MHz' },
    fill: {
      value: 'PATTERN',
      help: 'A list of COUNT*SPACING[*INTENSITY], or @FILE with BucketNumber and perhaps Intensity',
    },
    ...SEED,
    ...INPUT_OPTIONS,
    ...CARRIES_COLUMNS,
  },
  examples: [
    [
      "sdds-beam train linac.sdds.xz -o train.sdds --frequency 1.3GHz --fill '8*2'",
      'Eight bunches, in every second bucket',
    ],
    [
      "sdds-beam train linac.sdds.xz -o train.sdds --frequency 352MHz --fill '4*1,1*10*0,2*1*0.5'",
      'Four bunches, a gap, and two of half the charge',
    ],
  ],
  async run(args, terminal) {
    const stage = trainStage({
      frequency: args.required('frequency'),
      fill: args.required('fill'),
      seed: args.text('seed'),
    });
    await writeAndSummarize(
      through(fileSource(args.files[0], inputOptions(args, terminal)), stage),
      args,
      terminal,
    );
  },
};
