// sdds-beam info: what files hold.
import { FILE_OPTIONS, INFO_OPTIONS, REFERENCE_OPTIONS } from '../../api/front-end.js';
import { info } from '../../index.js';
import type { Command } from '../command.js';

export const command: Command = {
  usage: 'IN... [options]',
  files: [1, Infinity],
  options: { Output: INFO_OPTIONS, Input: { ...FILE_OPTIONS, ...REFERENCE_OPTIONS } },
  examples: [
    ['sdds-beam info linac.sdds.xz lattice.twi', 'The status is 1 if a file is not whole'],
    ['sdds-beam info linac.sdds.xz --json --header-only', 'The definitions, for a script'],
  ],

  async run(args) {
    return (
      await info(args.files, {
        output: '-',
        ...args.of({ ...INFO_OPTIONS, ...FILE_OPTIONS, ...REFERENCE_OPTIONS }),
      })
    ).failures;
  },
};
