// Interpolates the columns of any table or beam.
import { INTERP_OPTIONS, interpolated } from '../analysis/interp.js';
import { tableOfBeam } from '../beam/to-table.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { openTableOrBeam } from '../formats/input.js';
import { pagesInMemory, type TablePage, writeTable } from '../formats/tables/write.js';
import { fileOf, type Input } from '../io/file-names.js';
import { requireFittingName } from '../io/output-name.js';
import { accepting, checkOptions, type OptionsOf, type OptionTable } from '../options/table.js';
import { byName } from '../sdds/model.js';
import { datasetOf, wholePage } from '../sdds/whole.js';
import { withRun } from './execution.js';

export const INTERPOLATE_OPTIONS = {
  ...INTERP_OPTIONS,
  output: {
    type: 'output',
    help: 'An SDDS file, which may be the input; without it, the pages are returned',
  },
  onPage: {
    type: 'other',
    ...accepting<
      (page: TablePage, units: Record<string, string | undefined>) => Promise<void> | void
    >(),
    flag: false,
    help: 'Receives each page as it is made',
  },
} as const satisfies OptionTable;

/** Interpolates each page as sddsinterp does, and returns the pages or writes them to `output`. */
export async function interpolate(
  input: Input,
  options: OptionsOf<typeof INTERPOLATE_OPTIONS> & InputOptions,
): Promise<TablePage[]> {
  checkOptions(options, { ...INTERPOLATE_OPTIONS, ...INPUT_OPTIONS });
  const path = options.output === undefined ? undefined : fileOf(options.output);
  if (path !== undefined) requireFittingName(path, ['sdds'], 'a table as SDDS');
  return withRun(
    options,
    { outputs: path === undefined ? [] : [{ path, replaces: 'sdds' }] },
    async (run) => {
      if (options.fileValues !== undefined) {
        run.willRead(fileOf(options.fileValues), 'the file of points');
      }
      const subject = await openTableOrBeam(
        fileOf(input),
        options,
        run,
        options.columns ?? [],
        () => true,
      );
      const result = await interpolated(
        'layout' in subject ? subject : await tableOfBeam(subject, run.notify),
        options,
        run.notify,
      );
      const table = datasetOf(result.name, result.layout, async function* () {
        for await (const stored of result.pages()) {
          const page = await wholePage(result, stored);
          await options.onPage?.(
            page as TablePage,
            byName(result.layout.columns, ({ units }) => units),
          );
          yield page;
        }
      });
      if (path === undefined) return pagesInMemory(table);
      await writeTable(table, { path, format: 'sdds' }, run.notify);
      return [];
    },
  );
}
