// sdds-beam generate: &bunched_beam by flags.
import { RUN_FIELDS } from '../../beam/run-fields.js';
import { BUNCHED_BEAM_FIELDS } from '../../sources/generate/fields.js';
import { jobSource } from '../../sources/job.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { optionsOf } from '../options.js';
import { JOB_OPTIONS, PARTICLE_OPTIONS, scanOption } from '../shared-options.js';

const FIELDS = {
  ...RUN_FIELDS,
  p_central: {
    ...RUN_FIELDS.p_central,
    help: 'The reference momentum as beta*gamma, and the mean one unless --po is given',
  },
  n_steps: {
    ...RUN_FIELDS.n_steps,
    help: 'The bunches to write, a page each; one that is the same at every step is written once',
  },
  charge: { ...RUN_FIELDS.charge, help: 'The charge of each bunch' },
  ...BUNCHED_BEAM_FIELDS,
};

export const command: Command = {
  usage: '-o OUT --p-central P [options]',
  files: [0, 0],
  options: {
    ...beamOutputOptions('The beam'),
    ...JOB_OPTIONS,
    species: { value: 'NAME', help: 'The particle: electron (the default), proton, ...' },
    where: PARTICLE_OPTIONS.where,
    ...optionsOf(FIELDS),
  },
  examples: [
    [
      'sdds-beam generate -o new.sdds --p-central 200 --n-particles-per-bunch 10000 --emit-nx 1e-6 --emit-ny 1e-6 --sigma-s 3e-4 --sigma-dp 1e-3 --distribution-cutoff 3 --halton-sequence',
      'A quiet start. One value for a field of three planes serves all three',
    ],
    [
      'sdds-beam generate -o new.h5 --p-central 100MeV/c --charge 250pC --n-particles-per-bunch 5000 --emit-nx 1um --emit-ny 1um --sigma-s 0.3mm',
      'With units, as openPMD',
    ],
  ],

  async run(args, terminal) {
    const reading = { species: args.text('species'), where: args.text('where') };
    const source = jobSource({
      kind: 'bunched_beam',
      options: args.fields(FIELDS),
      reading,
      scan: scanOption(args),
    });
    const output = args.text('output') ?? args.text('bunch') ?? args.required('output');
    await writeAndSummarize(source, args, terminal, {
      output,
      hist: args.text('hist'),
      keepsInputs: false,
    });
  },
};
