// sdds-beam merge: all pages of all inputs as one.
import { mergedSource } from '../../library/beam.js';
import { fileSource } from '../../sources/file.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, INPUT_OPTIONS, inputOptions, SEED } from '../shared-options.js';

export const command: Command = {
  usage: 'IN... -o OUT [options]',
  files: [1, Infinity],
  options: {
    ...beamOutputOptions('The joined beam'),
    tag: { value: 'NAME', help: "Add a column with each particle's input, from 1" },
    ...INPUT_OPTIONS,
    ...SEED,
    ...CARRIES_COLUMNS,
  },
  examples: [
    [
      'sdds-beam merge linac.sdds.xz linac.sdds.xz -o both.h5 --tag input',
      'The charges add, and IDs that collide are made anew',
    ],
    [
      "sdds-beam merge linac.sdds.xz -o head.sdds --where 't < Ct'",
      'All pages of one file as one; a cut applies to each input',
    ],
  ],
  async run(args, terminal) {
    const sources = args.files.map((path) => fileSource(path, inputOptions(args, terminal)));
    await writeAndSummarize(mergedSource(sources, args.text('tag')), args, terminal);
  },
};
