import { BUNCHED_BEAM_FIELDS } from '../../beam/generate/fields.js';
import { RUN_FIELDS } from '../../beam/run-fields.js';
import type { Job } from '../../job/job.js';
import { type Command, optionsOf } from '../command.js';
import { writeAndSummarize } from '../job-summary.js';
import { JOB_OPTIONS, outputOption, scanOption } from '../shared-options.js';

const FIELDS = { ...RUN_FIELDS, ...BUNCHED_BEAM_FIELDS };

export const command: Command = {
  usage: '-o OUT --p-central P [options]',
  files: [0, 0],
  options: {
    ...outputOption('The beam'),
    ...JOB_OPTIONS,
    species: { value: 'NAME', help: 'The particle: electron (the default), proton, ...' },
    ...optionsOf(FIELDS, ['bunch_frequency']),
  },
  examples: [
    [
      'sdds-beam generate -o new.sdds --p-central 200 --n-particles-per-bunch 10000 --emit-nx 1e-6 --emit-ny 1e-6 --sigma-s 3e-4 --sigma-dp 1e-3 --distribution-cutoff 3 --halton-sequence',
      'A quiet start. One value for a field of three planes serves all three',
    ],
  ],

  async run(args, terminal) {
    const job: Job = {
      kind: 'bunched_beam',
      options: args.fields(FIELDS),
      species: args.text('species'),
      scan: scanOption(args),
      notify: terminal.notify,
    };
    const output = args.text('output') ?? args.text('bunch') ?? args.required('output');
    await writeAndSummarize(job, output, args.text('hist'), args, terminal);
  },
};
