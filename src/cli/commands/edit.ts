// sdds-beam edit: stages in the order of their flags.
import { INPUT_OPTIONS } from '../../api/front-end.js';
import { readBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, CARRIES_COLUMNS, writeAndSummarize } from '../results.js';

/** Each is the beam's method of that name, and may be given several times. */
const STAGES = {
  where: { type: 'text', value: 'EXPR', help: 'Keep the particles that satisfy this' },
  set: {
    type: 'text',
    value: "'A=EXPR; B=EXPR'",
    help: 'Assign columns, all from the old values; a new name adds one',
  },
  drift: { type: 'text', value: 'LENGTH', help: 'Drift by this many m, which may be negative' },
  profile: {
    type: 'input',
    help: 'Give the bunch the current profile of a table of t and a density',
  },
} as const;

export const command: Command = {
  usage: 'IN -o OUT STAGE... [options]',
  files: [1, 1],
  options: {
    'Stages, in the order given': STAGES,
    Output: beamOutput('The edited beam'),
    Input: { ...INPUT_OPTIONS, ...CARRIES_COLUMNS },
  },
  examples: [
    [
      "sdds-beam edit linac.sdds.xz -o core.sdds --where 'abs(t - Ct) < 2*St' --drift 0.5",
      'Cut the ends off, and then drift',
    ],
    [
      "sdds-beam edit linac.sdds.xz -o chirped.h5 --set 'p = p*(1 + 0.002*(t - Ct)/ps)'",
      'Add a chirp of 0.2% per ps',
    ],
  ],

  async run(args, terminal) {
    const { where: _, ...input } = INPUT_OPTIONS;
    let beam = readBeam(args.files[0], args.of(input));
    for (const [name, value] of args.inOrder) {
      if (Object.hasOwn(STAGES, name)) beam = beam[name as keyof typeof STAGES](value);
    }
    await writeAndSummarize(beam, args, terminal);
  },
};
