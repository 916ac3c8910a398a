// sdds-beam run: the beam of an elegant command file.
import { usageError } from '../../errors.js';
import { readCommandFile } from '../../sources/command-file/read.js';
import { beamOutputOptions, writeAndSummarize } from '../beam-output.js';
import type { Command } from '../command.js';
import {
  FILE_OPTIONS,
  JOB_OPTIONS,
  KEEP_COLUMNS,
  pairOf,
  PARTICLE_OPTIONS,
  readingOptions,
  scanOption,
} from '../shared-options.js';

export const command: Command = {
  usage: 'JOB.ele [options]',
  files: [1, 1],
  options: {
    ...beamOutputOptions('The beam; without it, ROOT.beam.sdds and ROOT.hist.sdds are written'),
    ...JOB_OPTIONS,
    'no-hist': { help: 'Do not write ROOT.hist.sdds' },
    macro: { value: 'TAG=VALUE,...', repeats: true, help: 'The values of <tag> in the file' },
    beam: { value: 'K', help: 'Take the K-th beam block rather than the last' },
    charge: {
      value: 'NUMBER',
      help: "The charge of each page, in C or as 250pC, in place of the lattice's and the input's",
    },
    twiss: {
      value: 'FILE',
      help: "elegant's .twi file, for use_twiss_command_values with matched optics",
    },
    'allow-shell': { help: "Run the file's {commands}; only for files that you trust" },
    ...KEEP_COLUMNS,
    ...FILE_OPTIONS,
    ...PARTICLE_OPTIONS,
  },
  examples: [
    ['sdds-beam run gun.ele', 'Writes gun.beam.sdds and gun.hist.sdds'],
    ['sdds-beam run template.ele --macro every=10 -o thin.sdds.xz', 'With a macro, compressed'],
  ],

  async run(args, terminal) {
    // A comma starts a new macro only where a name and = follow it.
    const macros = args.all('macro').flatMap((text) => text.split(/,(?=[\w.-]+=)/));
    const file = await readCommandFile(args.files[0], {
      macros: Object.fromEntries(macros.map((text) => pairOf('--macro', text))),
      beam: args.number('beam'),
      charge: args.text('charge'),
      twiss: args.text('twiss'),
      allowShell: args.flag('allow-shell'),
      scan: scanOption(args),
      keepColumns: args.flag('keep-columns'),
      ...readingOptions(args, terminal),
    });
    const [givenOutput, givenHist] = [args.text('output'), args.text('hist')];
    if (givenHist && args.flag('no-hist')) throw usageError('give --hist or --no-hist, not both');
    const output = givenOutput ?? file.defaults().output;
    const hist =
      givenHist ?? (givenOutput || args.flag('no-hist') ? undefined : file.defaults().hist);
    await writeAndSummarize(file.source, args, terminal, {
      output,
      hist,
      keepsInputs: givenOutput === undefined,
    });
  },
};
