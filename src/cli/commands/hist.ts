// sdds-beam hist: histograms, as a table or in the terminal.
import { withRun } from '../../library/execution.js';
import { fileHistograms } from '../../library/histograms.js';
import type { Dataset } from '../../sdds/model.js';
import { wholePage } from '../../sdds/whole.js';
import { NORMALIZATIONS } from '../../tables/histogram-columns.js';
import { tableFormatOf, writeTable } from '../../tables/write.js';
import type { Command } from '../command.js';
import { barLines, shadeLines } from '../histogram-text.js';
import { INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';
import type { Terminal } from '../terminal.js';

const TERMINAL_BINS = 24;

export const command: Command = {
  usage: 'IN [options]',
  files: [1, 1],
  options: {
    ...outputOption('SDDS, or .csv or .json; without it, the histograms are drawn'),
    json: { help: 'Write JSON, whatever the output is named' },
    columns: {
      value: 'NAMES',
      help: 'Names, wildcards or expressions (default: the six coordinates)',
    },
    pair: { value: 'A,B', help: 'One 2-D histogram of two columns' },
    bins: { value: 'N', help: `Along each axis (default 100, or ${TERMINAL_BINS} when drawn)` },
    lower: { value: 'NUMBERS', help: 'The lower limit, for all columns or for each' },
    upper: { value: 'NUMBERS', help: 'The upper limit' },
    weight: { value: 'NAME', help: 'The column that weights the rows' },
    normalize: {
      value: 'HOW',
      choices: NORMALIZATIONS,
      help: 'Make the sum, the area or the highest bin 1',
    },
    cdf: { help: 'Add the cumulative share' },
    ...INPUT_OPTIONS,
  },
  examples: [
    ['sdds-beam hist linac.sdds.xz --columns t', 'In the terminal'],
    ['sdds-beam hist linac.sdds.xz --pair t,p --bins 50 -o phase.sdds', 'A 2-D histogram'],
  ],

  async run(args, terminal) {
    const output = args.text('output') ?? (args.flag('json') ? '-' : undefined);
    const named = output === undefined ? undefined : tableFormatOf(output);
    const options = {
      ...inputOptions(args, terminal),
      columns: args.list('columns'),
      pair: args.list('pair'),
      bins: args.number('bins') ?? (output ? undefined : TERMINAL_BINS),
      lower: args.numbers('lower'),
      upper: args.numbers('upper'),
      weight: args.text('weight'),
      normalize: args.choice<(typeof NORMALIZATIONS)[number]>('normalize'),
      cdf: args.flag('cdf'),
    };
    await withRun(options, { outputs: output ? [{ path: output }] : [] }, async (run) => {
      const table = await fileHistograms(args.files[0], options, run);
      await (output
        ? writeTable(output, table, args.flag('json') ? 'json' : named)
        : draw(table, options.pair !== undefined, options.cdf ? 3 : 2, terminal));
    });
  },
};

async function draw(
  histograms: Dataset,
  isPair: boolean,
  columnsEach: number,
  terminal: Terminal,
): Promise<void> {
  for await (const page of histograms.pages()) {
    const { columns: values } = await wholePage(histograms, page);
    const columns = histograms.layout.columns.map((column) => ({
      ...column,
      values: values[column.name] as Float64Array,
    }));
    const pictures = isPair ? [shadeLines(columns[0], columns[1], columns[2])] : [];
    while (!isPair && columns.length > 0) {
      const [axis, frequency, cdf] = columns.splice(0, columnsEach);
      pictures.push(barLines(axis, frequency, cdf));
    }
    await terminal.print([
      `${histograms.name}, page ${page.number}`,
      ...pictures.flatMap((lines) => [...lines, '']),
    ]);
  }
}
