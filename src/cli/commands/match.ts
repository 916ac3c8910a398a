import { MATCH_FIELDS } from '../../beam/match.js';
import { matchBeam } from '../../job/match.js';
import { type Command, optionsOf } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';

export const command: Command = {
  usage: 'IN -o OUT [options]',
  files: [1, 1],
  options: {
    ...outputOption('The reshaped beam'),
    ...optionsOf(MATCH_FIELDS),
    twiss: { value: 'FILE', help: 'Take beta, alpha and dispersion from an elegant Twiss file' },
    element: {
      value: 'NAME',
      help: "The element whose last row to take, rather than the file's last",
    },
    ...INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --beta-x 12.5 --alpha-x -0.7 --sigma-t 4e-13',
      'What is not asked for stays',
    ],
    [
      'sdds-beam match linac.sdds.xz -o matched.sdds --twiss lattice.twi --element QF',
      'To a place in a lattice',
    ],
  ],

  async run(args, terminal) {
    const output = args.required('output');
    const sources = { twiss: args.text('twiss'), element: args.text('element') };
    await matchBeam(args.files[0], output, {
      ...args.fields(MATCH_FIELDS),
      ...sources,
      ...inputOptions(args, terminal),
    });
  },
};
