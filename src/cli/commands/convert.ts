// sdds-beam convert: another encoding or format.
import { usageError } from '../../errors.js';
import { convert } from '../../library/convert.js';
import type { EncodeOptions } from '../../sdds/encode/writer.js';
import type { Selection } from '../../sdds/select.js';
import { SPARSE_STATISTICS, type SparseStatistic } from '../../sdds/thin.js';
import type { Arguments } from '../arguments.js';
import { TO_OPTION } from '../beam-output.js';
import type { Command } from '../command.js';
import { CARRIES_COLUMNS, INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';

const BYTE_ORDER = { value: 'ORDER', choices: ['little', 'big'] };

export const command: Command = {
  usage: 'IN OUT [options]',
  files: [1, 2],
  options: {
    ...outputOption('In place of OUT'),
    to: TO_OPTION,
    ...INPUT_OPTIONS,
    ...CARRIES_COLUMNS,
    seed: { value: 'SEED', help: 'For the resampling of unequal weights' },
    ascii: { help: "Write SDDS as text (default: the input's mode)" },
    binary: { help: 'Write binary SDDS' },
    'major-order': {
      value: 'ORDER',
      choices: ['row', 'column'],
      help: 'Of binary tables (default row)',
    },
    endian: { ...BYTE_ORDER, help: 'The byte order to write (default little)' },
    'input-endian': { ...BYTE_ORDER, help: 'The byte order to read, whatever the header says' },
    'lines-per-row': { value: 'N', help: 'Spread each ASCII row over N lines' },
    'no-row-counts': { help: 'Close each ASCII page with a blank line instead' },
    'fixed-width': { help: 'Keep each field_length in ASCII' },
    'format-strings': {
      help: 'Write ASCII numbers with their format_string, which may lose digits',
    },
    'fixed-row-count': { help: 'Mark the row count as an upper bound, as loggers do' },
    columns: { value: 'NAMES', help: 'Only these columns; wildcards are allowed' },
    sparse: { value: 'N[,OFFSET]', help: 'Every N-th row, from an offset' },
    'sparse-statistic': {
      value: 'WHICH',
      choices: SPARSE_STATISTICS,
      help: 'Of each N rows, in place of the first',
    },
    'last-rows': { value: 'N', help: 'Only the last N rows of each page' },
    append: { help: 'Add the pages to OUT, which has the same layout' },
    'append-rows': { help: 'Add the rows to the last page of OUT' },
    recover: { help: 'Keep the whole pages and rows of a cut-off file' },
  },
  examples: [
    ['sdds-beam convert linac.sdds.xz beam.h5', 'To openPMD'],
    ['sdds-beam convert linac.sdds.xz beam.ini --to astra', 'To ASTRA'],
    ["sdds-beam convert linac.sdds.xz - --ascii --columns 'x*,t' --last-rows 3", 'A part, as text'],
  ],

  async run(args, terminal) {
    if (args.files.length > 1 && args.text('output')) {
      throw usageError('give the output as OUT or as -o, not both');
    }
    await convert(args.files[0], args.files[1] ?? args.required('output'), {
      ...inputOptions(args, terminal),
      to: args.text('to'),
      seed: args.text('seed'),
      encoding: encodingOf(args),
      inputEndianness: args.choice('input-endian'),
      columns: args.list('columns'),
      sparse: sparseOf(args),
      lastRows: args.number('last-rows'),
      append: args.flag('append-rows') ? 'rows' : args.flag('append') ? 'pages' : undefined,
      recover: args.flag('recover'),
    });
  },
};

function encodingOf(args: Arguments): EncodeOptions {
  if (args.flag('ascii') && args.flag('binary')) {
    throw usageError('give --ascii or --binary, not both');
  }
  return {
    mode: args.flag('ascii') ? 'ascii' : args.flag('binary') ? 'binary' : undefined,
    majorOrder: args.choice('major-order'),
    endianness: args.choice('endian'),
    linesPerRow: args.number('lines-per-row'),
    noRowCounts: args.flag('no-row-counts'),
    fixedWidth: args.flag('fixed-width'),
    useFormatStrings: args.flag('format-strings'),
    fixedRowCount: args.flag('fixed-row-count'),
  };
}

function sparseOf(args: Arguments): Selection['sparse'] {
  const [interval, offset, ...more] = args.numbers('sparse') ?? [];
  const statistic = args.choice<SparseStatistic>('sparse-statistic');
  if (more.length > 0) throw usageError('--sparse takes N or N,OFFSET');
  if (interval === undefined && statistic) throw usageError('--sparse-statistic needs --sparse');
  return interval === undefined ? undefined : { interval, offset, statistic };
}
