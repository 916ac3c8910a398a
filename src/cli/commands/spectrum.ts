// sdds-beam spectrum: the bunching factor, as a table or a picture.
import { particlesOf, withRun } from '../../library/execution.js';
import { plot } from '../../library/plot.js';
import type { Dataset } from '../../sdds/model.js';
import { wholePage } from '../../sdds/whole.js';
import { isPictureName } from '../../sinks/pictures/options.js';
import { spectrumOf } from '../../sinks/spectrum.js';
import { fileSource } from '../../sources/file.js';
import { tableFormatOf, writeTable } from '../../tables/write.js';
import { shortNumber, withUnit } from '../../text/display-units.js';
import type { Command } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption, SPECTRUM_OPTIONS } from '../shared-options.js';
import { aligned } from '../terminal.js';

export const command: Command = {
  usage: 'IN [options]',
  files: [1, 1],
  options: {
    ...outputOption('SDDS, or .csv, .json, .svg or .png; without it, the values are printed'),
    json: { help: 'Write JSON, whatever the output is named' },
    ...SPECTRUM_OPTIONS,
    log: { help: 'Space the points by equal factors' },
    ...INPUT_OPTIONS,
  },
  examples: [
    [
      'sdds-beam spectrum linac.sdds.xz --wavelength 0.1mm:10mm:9 --log',
      'Printed, with the level of the shot noise',
    ],
    [
      'sdds-beam spectrum linac.sdds.xz -o spectrum.svg',
      'Drawn, over a range that follows the bunch length',
    ],
  ],
  async run(args, terminal) {
    const [output, reading] = [args.text('output'), inputOptions(args, terminal)];
    const options = {
      omega: args.text('omega'),
      wavelength: args.text('wavelength'),
      log: args.flag('log'),
    };
    if (output && isPictureName(output)) {
      return plot(args.files, output, { ...reading, ...options, spectrum: true });
    }
    const [path, format] = [
      output ?? '-',
      args.flag('json') ? 'json' : output && tableFormatOf(output),
    ] as const;
    await withRun(reading, { outputs: [{ path }] }, async (run) => {
      const table = await spectrumOf(
        await particlesOf(fileSource(args.files[0], reading), run),
        options,
      );
      await (format ? writeTable(path, table, format) : terminal.printAll(linesOf(table)));
    });
  },
};

async function* linesOf(table: Dataset): AsyncGenerator<string[]> {
  for await (const page of table.pages()) {
    const { parameters, columns } = await wholePage(table, page);
    const [omega, wavelength, factors] = Object.values(columns) as Float64Array[];
    const rows = [...omega].map((value, i) => [
      shortNumber(value),
      withUnit(wavelength[i], 'm'),
      shortNumber(factors[i]),
    ]);
    yield [
      `${table.name}, page ${page.number}; the noise floor is ${shortNumber(Number(parameters.NoiseFloor))}`,
      ...aligned([['omega (rad/s)', 'wavelength', 'bunching factor'], ...rows], () => true),
    ];
  }
}
