import type { Command } from '../command.js';
import { FROM, INPUT_OPTIONS, inputOptions, outputOption, SPECIES } from '../shared-options.js';

export const command: Command = {
  usage: 'IN -o OUT.svg|OUT.png [options]',
  files: [1, 1],
  options: {
    ...outputOption('The picture'),
    x: { alias: 'x', value: 'NAME', help: 'The column across (default x)' },
    y: {
      alias: 'y',
      value: 'NAME',
      help: 'The column upwards (default xp for x, yp for y, p for t)',
    },
    page: { value: 'N', help: 'From 1 (default 1)' },
    bins: { value: 'N', help: 'Along each axis (default 100, or 50 for a small beam)' },
    title: { value: 'TEXT', help: "In place of the file's name" },
    from: FROM,
    species: SPECIES,
    'p-central': INPUT_OPTIONS['p-central'],
  },
  examples: [
    ['sdds-beam plot linac.sdds.xz --x t --y p -o phase.png', 'The longitudinal phase space'],
  ],

  async run(args, terminal) {
    const output = args.required('output');
    const options = {
      x: args.text('x'),
      y: args.text('y'),
      page: args.number('page'),
      bins: args.number('bins'),
      title: args.text('title'),
    };
    const { writePlot } = await import('../../job/plot.js');
    await writePlot(args.files[0], output, { ...inputOptions(args, terminal), ...options });
  },
};
