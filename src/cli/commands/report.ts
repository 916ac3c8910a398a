// sdds-beam report: an HTML page.
import { INPUT_OPTIONS } from '../../api/front-end.js';
import { report } from '../../index.js';
import type { Command } from '../command.js';
import { outputOption } from '../results.js';

export const command: Command = {
  usage: 'IN... -o OUT.html [options]',
  files: [1, Infinity],
  options: { Output: outputOption('The page'), Input: INPUT_OPTIONS },
  examples: [
    [
      'sdds-beam report linac.sdds.xz -o linac.html',
      'Several files or pages get a chooser and trends',
    ],
    [
      "sdds-beam report linac.sdds.xz --where 'abs(delta) < 0.002' -o core.html",
      'Only the particles that pass a cut',
    ],
  ],

  async run(args) {
    return (await report(args.files, args.output(), args.of(INPUT_OPTIONS))).failures;
  },
};
