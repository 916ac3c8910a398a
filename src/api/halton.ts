// The bare Halton sequences, as a table.
import { option, usageError } from '../errors.js';
import {
  pagesInMemory,
  TABLE_OPTIONS,
  type TableOptions,
  tableOutputOf,
  type TablePage,
  writeTable,
} from '../formats/tables/write.js';
import { TextWriter } from '../formats/text/writer.js';
import { withOutputs } from '../io/output.js';
import { LIMITS } from '../limits.js';
import { checkOptions, type OptionsOf, type OptionTable, required } from '../options/table.js';
import { haltonSequences } from '../quasi/halton.js';
import { MODIFIED_BASES, ModifiedHalton } from '../quasi/modified-halton.js';
import type { Sequence } from '../quasi/sequence.js';
import { BATCH_ROWS, byName, type Dataset, layoutOf, type PageStream } from '../sdds/model.js';
import { pageInMemory } from '../sdds/whole.js';

export const HALTON_OPTIONS = {
  count: { type: 'integer', min: 1, max: 2 ** 48, help: 'The number of points' },
  dimensions: {
    type: 'integer',
    min: 1,
    max: LIMITS.haltonDimensions,
    value: 'D',
    help: 'The number of sequences (default: one for each radix, or 1)',
  },
  radix: {
    type: 'numbers',
    value: 'PRIMES',
    help: 'The radices of the first sequences; the others are chosen as elegant chooses them',
  },
  modified: { type: 'flag', help: 'Modified Halton, which has 12 dimensions' },
} as const satisfies OptionTable;

export type HaltonOptions = OptionsOf<typeof HALTON_OPTIONS>;

/** Gives one page with the columns h1, h2, ..., or writes it to `output`. */
export async function haltonPoints(options: HaltonOptions & TableOptions): Promise<TablePage[]> {
  checkOptions(options, { ...HALTON_OPTIONS, ...TABLE_OPTIONS });
  const [count, output] = [required('count', options.count), tableOutputOf(options)];
  const columns = sequencesOf(options).map(({ radix }, i) => ({
    name: `h${i + 1}`,
    type: 'double' as const,
    description: `Radix ${radix}`,
  }));
  const page: PageStream = {
    ...pageInMemory(1, {}),
    rowCount: count,
    countRows: () => Promise.resolve(count),
    async *batches() {
      const sequences = sequencesOf(options);
      const buffers = columns.map(() => new Float64Array(Math.min(count, BATCH_ROWS)));
      for (let left = count; left > 0; left -= BATCH_ROWS) {
        const rows = Math.min(left, BATCH_ROWS);
        sequences.forEach((sequence, i) => sequence.fill(buffers[i], rows));
        yield { rows, columns: byName(columns, (_, i) => buffers[i].subarray(0, rows)) };
      }
    },
  };
  const table: Dataset = {
    name: 'the Halton points',
    layout: layoutOf({ columns }),
    async *pages() {
      yield page;
    },
  };
  if (!output) return pagesInMemory(table);
  if (output.format !== 'table') await writeTable(table, output, () => {});
  else {
    await withOutputs([output.path], async (sink) => {
      const text = new TextWriter(sink);
      for await (const batch of page.batches()) {
        await text.rows(Object.values(batch.columns) as Float64Array[], batch.rows);
      }
      await text.finish();
    });
  }
  return [];
}

function sequencesOf({
  radix = [],
  dimensions,
  modified,
}: HaltonOptions): (Sequence & { radix: number })[] {
  const given = [radix].flat();
  const length = dimensions ?? (given.length || 1);
  if (given.length > length) {
    throw usageError(`${option('radix')} has more values than there are ${option('dimensions')}`);
  }
  const radices = Array.from({ length }, (_, i) => given[i] ?? 0);
  if (!modified) return haltonSequences(radices);
  return radices.map((base, i) => {
    if (base && !MODIFIED_BASES.includes(base)) {
      throw usageError(`with ${option('modified')}, a radix is a prime up to 37, not ${base}`);
    }
    return new ModifiedHalton(base ? MODIFIED_BASES.indexOf(base) : i);
  });
}
