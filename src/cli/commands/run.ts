// sdds-beam run: the beam of an elegant command file or of a distgen file.
import { COMMAND_FILE_OPTIONS, READING_OPTIONS, RUN_OUTPUT_OPTIONS } from '../../api/front-end.js';
import { runJob } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, summarize, writeOptions } from '../results.js';

export const command: Command = {
  usage: 'JOB.ele|BEAM.yaml [options]',
  files: [1, 1],
  options: {
    Job: COMMAND_FILE_OPTIONS,
    Output: { ...beamOutput(''), ...RUN_OUTPUT_OPTIONS },
    Input: READING_OPTIONS,
  },
  examples: [
    ['sdds-beam run gun.ele', 'Writes gun.beam.sdds and gun.hist.sdds'],
    ['sdds-beam run template.ele --macro every=10 -o thin.sdds.xz', 'With a macro, compressed'],
    [
      'sdds-beam run cathode.yaml -o cathode.h5 --param r_dist:max_r=0.5,1',
      "distgen's particles, for two spot sizes",
    ],
  ],

  async run(args, terminal) {
    const job = args.of({ ...READING_OPTIONS, ...COMMAND_FILE_OPTIONS, ...RUN_OUTPUT_OPTIONS });
    await summarize(await runJob(args.files[0], { ...job, ...writeOptions(args) }), args, terminal);
  },
};
