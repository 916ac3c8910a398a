// sdds-beam generate: &bunched_beam by flags.
import { GENERATE_FIELDS, GENERATE_OPTIONS } from '../../api/front-end.js';
import { generateBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, writeAndSummarize } from '../results.js';

export const command: Command = {
  usage: '-o OUT --p-central P [options]',
  files: [0, 0],
  options: {
    'Fields of &bunched_beam and the run': { ...GENERATE_FIELDS, ...GENERATE_OPTIONS },
    Output: beamOutput('The beam'),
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
    const beam = generateBeam({ ...args.fields(GENERATE_FIELDS), ...args.of(GENERATE_OPTIONS) });
    await writeAndSummarize(beam, args, terminal, args.text('output') ?? args.text('bunch'));
  },
};
