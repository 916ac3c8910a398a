// sdds-beam halton: the bare sequences.
import { requireWhole, usageError } from '../../errors.js';
import { requireFittingName } from '../../files/output-name.js';
import { withOutputs } from '../../files/output.js';
import { TextWriter } from '../../formats/text/writer.js';
import { extensionOf } from '../../io/compression-kind.js';
import { LIMITS } from '../../limits.js';
import { haltonSequences } from '../../quasi/halton.js';
import { MODIFIED_BASES, ModifiedHalton } from '../../quasi/modified-halton.js';
import type { Sequence } from '../../quasi/sequence.js';
import { encodeWith } from '../../sdds/encode/encode.js';
import { BATCH_ROWS, byName } from '../../sdds/model.js';
import type { Arguments } from '../arguments.js';
import type { Command } from '../command.js';
import { outputOption } from '../shared-options.js';

export const command: Command = {
  usage: '--count N [options]',
  files: [0, 0],
  options: {
    ...outputOption(
      'SDDS, or .csv, with the columns h1, h2, ...; without it, the points are printed',
    ),
    count: { value: 'N', help: 'The number of points' },
    dimensions: { value: 'D', help: 'The number of sequences (default: one for each radix, or 1)' },
    radix: {
      value: 'PRIMES',
      help: 'Of the first sequences; the others are chosen as elegant chooses them',
    },
    modified: { help: 'Modified Halton, which has 12 dimensions' },
  },
  examples: [
    ['sdds-beam halton --count 4 --radix 2,3', 'Four points in the unit square'],
    [
      'sdds-beam halton --count 1000 --dimensions 6 --modified -o points.sdds',
      'Six modified sequences',
    ],
  ],

  async run(args) {
    args.required('count');
    const count = wholeOption(args, 'count', 2 ** 48) ?? 0;
    const sequences = sequencesOf(args);
    const output = args.text('output');
    if (output) requireFittingName(output, ['sdds', 'csv'], 'a table as SDDS or CSV');
    const columns = sequences.map(({ radix }, i) => ({
      name: `h${i + 1}`,
      type: 'double' as const,
      description: `Radix ${radix}`,
    }));
    await withOutputs([output ?? '-'], async (sink) => {
      if (output && extensionOf(output) !== 'csv') {
        return encodeWith(sink, { columns }, {}, async (encoder) => {
          await encoder.startPage({ rowCount: count });
          for (const batch of batchesOf(sequences, count)) {
            await encoder.writeRows(byName(columns, (_, i) => batch[i]));
          }
        });
      }
      const text = new TextWriter(sink, output ? ',' : ' ');
      if (output) text.lines(columns.map(({ name }) => name).join(','));
      for (const batch of batchesOf(sequences, count)) await text.rows(batch, batch[0].length);
      return text.finish();
    });
  },
};

function sequencesOf(args: Arguments): (Sequence & { radix: number })[] {
  const given = args.numbers('radix') ?? [];
  const length = wholeOption(args, 'dimensions', LIMITS.haltonDimensions) ?? (given.length || 1);
  if (given.length > length) {
    throw usageError('--radix has more values than there are --dimensions');
  }
  const radices = Array.from({ length }, (_, i) => given[i] ?? 0);
  if (!args.flag('modified')) return haltonSequences(radices);
  return radices.map((radix, i) => {
    if (radix && !MODIFIED_BASES.includes(radix)) {
      throw usageError(`with --modified, a radix is a prime up to 37, not ${radix}`);
    }
    return new ModifiedHalton(radix ? MODIFIED_BASES.indexOf(radix) : i);
  });
}

function wholeOption(args: Arguments, name: string, most: number): number | undefined {
  const value = args.number(name);
  return value === undefined ? value : requireWhole(`--${name}`, value, 1, most);
}

function* batchesOf(sequences: Sequence[], count: number): Generator<Float64Array[]> {
  const buffers = sequences.map(() => new Float64Array(Math.min(count, BATCH_ROWS)));
  for (let left = count; left > 0; left -= BATCH_ROWS) {
    yield sequences.map((sequence, k) => {
      const values = buffers[k].subarray(0, Math.min(left, BATCH_ROWS));
      sequence.fill(values, values.length);
      return values;
    });
  }
}
