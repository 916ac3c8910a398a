// The bunching factor of a file, as a table or a picture.
import {
  SPECTRUM_OPTIONS,
  spectrumLines,
  spectrumOf,
  type SpectrumOptions,
} from '../analysis/spectrum.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import {
  deliverTable,
  TABLE_OPTIONS,
  type TableOptions,
  tableOutputOf,
} from '../formats/tables/write.js';
import { fileOf, type Input } from '../io/file-names.js';
import { checkOptions, picked } from '../options/table.js';
import { isPictureName } from '../plot/options.js';
import type { SpectrumPage } from './beam.js';
import { particlesOf, withRun } from './execution.js';
import { plot } from './plot.js';

/** Gives the bunching factor of each page, or writes it to `output`, which may name a picture. */
export async function spectrum(
  input: Input,
  options: SpectrumOptions & TableOptions & InputOptions = {},
): Promise<SpectrumPage[]> {
  checkOptions(options, { ...SPECTRUM_OPTIONS, ...TABLE_OPTIONS, ...INPUT_OPTIONS });
  if (options.output !== undefined && isPictureName(fileOf(options.output))) {
    await plot(input, options.output, {
      ...picked(options, { ...SPECTRUM_OPTIONS, ...INPUT_OPTIONS }),
      spectrum: true,
    });
    return [];
  }
  const output = tableOutputOf(options);
  return withRun(options, { outputs: output ? [output] : [] }, async (run) => {
    const table = await spectrumOf(
      await particlesOf(fileSource(fileOf(input), options), run),
      options,
    );
    return deliverTable(table, output, run.notify, spectrumLines) as Promise<SpectrumPage[]>;
  });
}
