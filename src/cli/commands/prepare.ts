import { SDDS_BEAM_FIELDS } from '../../beam/prepare/fields.js';
import { RUN_FIELDS } from '../../beam/run-fields.js';
import { usageError } from '../../errors.js';
import type { Job } from '../../job/job.js';
import { type Command, optionsOf } from '../command.js';
import { writeAndSummarize } from '../job-summary.js';
import { FROM, JOB_OPTIONS, outputOption, scanOption, SPECIES } from '../shared-options.js';

const FIELDS = { ...RUN_FIELDS, ...SDDS_BEAM_FIELDS };

export const command: Command = {
  usage: 'IN... -o OUT [options]',
  files: [0, Infinity],
  options: {
    ...outputOption('The prepared beam'),
    ...JOB_OPTIONS,
    from: FROM,
    species: SPECIES,
    ...optionsOf(FIELDS),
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
    const [from, species] = [args.text('from'), args.text('species')];
    const job: Job = {
      kind: 'sdds_beam',
      options,
      inputs,
      from,
      species,
      scan: scanOption(args),
      notify: terminal.notify,
    };
    await writeAndSummarize(job, args.required('output'), args.text('hist'), args, terminal);
  },
};
