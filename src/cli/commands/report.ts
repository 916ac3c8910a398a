// sdds-beam report: an HTML page.
import { report } from '../../library/report.js';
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
    [
      "sdds-beam report linac.sdds.xz --where 'abs(delta) < 0.002' -o core.html",
      'Of the particles that pass a cut',
    ],
  ],

  async run(args, terminal) {
    return (await report(args.files, args.required('output'), inputOptions(args, terminal)))
      .failures;
  },
};
