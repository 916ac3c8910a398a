// sdds-beam convert: another encoding or format.
import {
  CONVERT_OPTIONS,
  ENCODING_OPTIONS,
  FORMAT_OPTIONS,
  INPUT_OPTIONS,
  usageError,
} from '../../api/front-end.js';
import { convert } from '../../index.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, outputOption } from '../results.js';

export const command: Command = {
  usage: 'IN OUT [options]',
  files: [1, 2],
  options: {
    Output: { ...outputOption('In place of OUT'), ...FORMAT_OPTIONS },
    'Rows and pages': CONVERT_OPTIONS,
    'SDDS encoding': ENCODING_OPTIONS,
    Input: { ...INPUT_OPTIONS, ...CARRIES_COLUMNS },
  },
  examples: [
    ['sdds-beam convert linac.sdds.xz beam.h5', 'To openPMD'],
    ['sdds-beam convert linac.sdds.xz beam.ini --to astra', 'To ASTRA'],
    ["sdds-beam convert linac.sdds.xz - --ascii --columns 'x*,t' --last-rows 3", 'A part, as text'],
  ],

  async run(args) {
    if (args.files.length > 1 && args.text('output')) {
      throw usageError('give the output as OUT or as -o, not both');
    }
    await convert(
      args.files[0],
      args.files[1] ?? args.output(),
      args.of({ ...FORMAT_OPTIONS, ...CONVERT_OPTIONS, ...ENCODING_OPTIONS, ...INPUT_OPTIONS }),
    );
  },
};
