// sdds-beam prepare: &sdds_beam by flags.
import { RUN_FIELDS } from '../../beam/run-fields.js';
import { usageError } from '../../errors.js';
import { jobSource } from '../../sources/job.js';
import { SDDS_BEAM_FIELDS } from '../../stages/prepare/fields.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { optionsOf } from '../options.js';
import {
  FILE_OPTIONS,
  JOB_OPTIONS,
  KEEP_COLUMNS,
  PARTICLE_OPTIONS,
  readingOptions,
  scanOption,
} from '../shared-options.js';

const FIELDS = { ...RUN_FIELDS, ...SDDS_BEAM_FIELDS };

export const command: Command = {
  usage: 'IN... -o OUT [options]',
  files: [0, Infinity],
  options: {
    ...beamOutputOptions('The prepared beam'),
    ...JOB_OPTIONS,
    ...optionsOf(FIELDS),
    ...KEEP_COLUMNS,
    ...FILE_OPTIONS,
    ...PARTICLE_OPTIONS,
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
    const options = args.fields(FIELDS);
    const inputs = args.files.length > 0 ? args.files : undefined;
    if (inputs && (options.input || options.input_list)) {
      throw usageError('give the inputs as arguments or as a flag, not both');
    }
    const job = {
      options,
      inputs,
      reading: readingOptions(args, terminal),
      scan: scanOption(args),
      keepColumns: args.flag('keep-columns'),
    };
    await writeAndSummarize(jobSource({ kind: 'sdds_beam', ...job }), args, terminal);
  },
};
