// sdds-beam resample: fewer particles, or more.
import { through } from '../../library/execution.js';
import { fileSource } from '../../sources/file.js';
import { resampleStage } from '../../stages/resample/resample.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, INPUT_OPTIONS, inputOptions, SEED } from '../shared-options.js';

export const command: Command = {
  usage: 'IN -o OUT --count M [options]',
  files: [1, 1],
  options: {
    ...beamOutputOptions('The resampled beam'),
    count: {
      value: 'M',
      help: 'Particles on each page: fewer are chosen, and more are made as a quiet beam',
    },
    'shot-noise': { help: 'Add the noise of the real particles to a quiet beam' },
    ...SEED,
    ...INPUT_OPTIONS,
    ...CARRIES_COLUMNS,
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
    args.required('count');
    const stage = resampleStage({
      count: args.number('count') ?? 0,
      seed: args.text('seed'),
      shotNoise: args.flag('shot-noise'),
    });
    await writeAndSummarize(
      through(fileSource(args.files[0], inputOptions(args, terminal)), stage),
      args,
      terminal,
    );
  },
};
