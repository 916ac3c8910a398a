// sdds-beam edit: stages in the order of their flags.
import { through } from '../../library/execution.js';
import { fileSource } from '../../sources/file.js';
import { profileStage } from '../../stages/profile.js';
import { driftStage, setStage } from '../../stages/set.js';
import { whereStage } from '../../stages/where.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, INPUT_OPTIONS, inputOptions, SEED } from '../shared-options.js';

const STAGES = new Map(
  Object.entries({ where: whereStage, set: setStage, drift: driftStage, profile: profileStage }),
);

export const command: Command = {
  usage: 'IN -o OUT STAGE... [options]',
  files: [1, 1],
  options: {
    ...beamOutputOptions('The edited beam'),
    set: {
      value: "'A=EXPR; B=EXPR'",
      repeats: true,
      help: 'A stage: assign columns, all from the old values; a new name adds one',
    },
    drift: {
      value: 'LENGTH',
      repeats: true,
      help: 'A stage: drift by this many m, which may be negative',
    },
    profile: {
      value: 'FILE',
      repeats: true,
      help: 'A stage: give the bunch the current profile of a table of t and a density',
    },
    ...INPUT_OPTIONS,
    where: { value: 'EXPR', repeats: true, help: 'A stage: keep the particles that satisfy this' },
    ...SEED,
    ...CARRIES_COLUMNS,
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
    const stages = args.inOrder.flatMap(([name, value]) => STAGES.get(name)?.(value) ?? []);
    await writeAndSummarize(
      through(fileSource(args.files[0], inputOptions(args, terminal)), ...stages),
      args,
      terminal,
    );
  },
};
