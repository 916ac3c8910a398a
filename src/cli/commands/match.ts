// sdds-beam match: a beam reshaped.
import { matchedFile } from '../../library/match.js';
import { MATCH_FIELDS } from '../../stages/match.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { optionsOf } from '../options.js';
import { INPUT_OPTIONS, inputOptions, KEEP_COLUMNS } from '../shared-options.js';

export const command: Command = {
  usage: 'IN -o OUT [options]',
  files: [1, 1],
  options: {
    ...beamOutputOptions('The reshaped beam'),
    ...optionsOf(MATCH_FIELDS),
    twiss: { value: 'FILE', help: 'Take beta, alpha and dispersion from an elegant Twiss file' },
    element: {
      value: 'NAME',
      help: "The element whose last row to take, rather than the file's last",
    },
    measure: {
      value: 'EXPR',
      help: "Take the beam's present optics from the particles that satisfy this",
    },
    ...KEEP_COLUMNS,
    ...INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --beta-x 12.5 --alpha-x -0.7 --sigma-t 400fs',
      'What is not asked for stays',
    ],
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --twiss lattice.twi --element QF',
      'To a place in a lattice',
    ],
  ],

  async run(args, terminal) {
    const targets = {
      ...args.fields(MATCH_FIELDS),
      twiss: args.text('twiss'),
      element: args.text('element'),
      measure: args.text('measure'),
    };
    const source = matchedFile(args.files[0], {
      ...targets,
      keepColumns: args.flag('keep-columns'),
      ...inputOptions(args, terminal),
    });
    await writeAndSummarize(source, args, terminal);
  },
};
