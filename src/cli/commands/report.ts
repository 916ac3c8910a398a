import type { Command } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';

export const command: Command = {
  usage: 'IN... -o OUT.html [options]',
  files: [1, Infinity],
  options: { ...outputOption('The page'), ...INPUT_OPTIONS },
  examples: [
    [
      'sdds-beam report linac.sdds.xz -o linac.html',
      'Several files or pages get a chooser and trends',
    ],
  ],

  async run(args, terminal) {
    const output = args.required('output');
    const { writeReport } = await import('../../job/report.js');
    return writeReport(args.files, output, inputOptions(args, terminal));
  },
};
