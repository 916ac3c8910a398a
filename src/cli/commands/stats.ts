// sdds-beam stats: a table of statistics.
import { SLICE_KINDS } from '../../analysis/slices.js';
import { suggestion, usageError } from '../../errors.js';
import { withOutputs } from '../../files/output.js';
import { TextWriter } from '../../formats/text/writer.js';
import { extensionOf } from '../../io/compression-kind.js';
import { withRun } from '../../library/execution.js';
import { gatherStatistics } from '../../library/statistics.js';
import { withoutNoise } from '../../sinks/statistics/noise.js';
import { ROW_KINDS } from '../../sinks/statistics/rows.js';
import {
  conformed,
  datasetOfTable,
  mapBlocks,
  rowsOf,
  summaryOf,
  type StatsTable,
} from '../../sinks/statistics/table.js';
import { tableFormatOf, writeTable, type TableFormat } from '../../tables/write.js';
import { wildcard } from '../../text/wildcard.js';
import type { Command } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';
import { readableTable } from '../stats-text.js';

export const command: Command = {
  usage: 'IN... [options]',
  files: [1, Infinity],
  options: {
    ...outputOption('SDDS, or .csv, .json or .txt; without it, a readable table is printed'),
    format: {
      value: 'FORMAT',
      choices: ['table', 'sdds', 'csv', 'json'],
      help: 'Whatever the output is named',
    },
    json: { help: 'The same as --format json' },
    per: { value: 'WHAT', choices: ROW_KINDS, help: 'What one row describes (default page)' },
    slices: {
      value: 'N',
      help: 'A row for each of N slices along t, with its current and mismatch',
    },
    'slice-by': {
      value: 'WHAT',
      choices: SLICE_KINDS,
      help: 'Slices of equal width (the default) or equal count',
    },
    widths: {
      help: 'Add widths by percentile, the peak current and the FWHM; this holds t and p in memory',
    },
    canonical: { help: 'Add the emittances in canonical momenta' },
    core: {
      value: 'SHARE',
      help: 'Add the emittances of this share of the beam, such as 0.9; this holds both planes in memory',
    },
    summary: { help: 'In place of the rows, their mean, sd, min, median and max' },
    columns: { value: 'NAMES', help: 'Only these columns; wildcards are allowed' },
    jobs: {
      value: 'N',
      help: 'Files to read at once; by default one per core if there is much to read',
    },
    shard: { value: 'K/N', help: 'Only every N-th file, from the K-th on' },
    merge: { help: 'Join SDDS tables that stats wrote, such as shards' },
    ...INPUT_OPTIONS,
  },
  examples: [
    ['sdds-beam stats linac.sdds.xz', 'All about one beam'],
    ['sdds-beam stats linac.sdds.xz --slices 10 -o slices.csv', 'Along the bunch'],
    ["sdds-beam stats 'linac*' --columns 'File,en?' --format json", 'Files, folders and globs'],
  ],

  async run(args, terminal) {
    const output = args.text('output');
    const named = !output || extensionOf(output) === 'txt' ? 'table' : tableFormatOf(output);
    const format =
      args.choice<TableFormat | 'table'>('format') ?? (args.flag('json') ? 'json' : named);
    const [merge, columns, shard] = [args.flag('merge'), args.list('columns'), args.text('shard')];
    if (columns && shard) throw usageError('a shard keeps all columns; choose them when merging');
    const options = {
      ...inputOptions(args, terminal),
      per: args.choice<(typeof ROW_KINDS)[number]>('per'),
      slices: args.number('slices'),
      sliceBy: args.choice<(typeof SLICE_KINDS)[number]>('slice-by'),
      widths: args.flag('widths'),
      canonical: args.flag('canonical'),
      core: args.number('core'),
      summary: args.flag('summary'),
      jobs: args.number('jobs'),
      shard,
      merge,
    };
    const path = output ?? '-';
    return withRun(
      options,
      {
        outputs: [
          {
            path,
            replaces:
              merge && format === 'sdds' && !options.summary && !columns ? 'statistics' : undefined,
          },
        ],
      },
      async (run) => {
        const {
          table: rows,
          parameters,
          failures,
          isUsable,
        } = await gatherStatistics(args.files, options, run);
        if (!isUsable) return failures;
        let table = format === 'table' ? mapBlocks(rows, withoutNoise) : rows;
        if (options.summary) table = await summaryOf(table);
        if (columns) table = onlyColumns(table, columns);
        if (format === 'table') {
          await terminal.printAll(readableTable(table, columns !== undefined), path);
        } else if (format === 'json') {
          await withOutputs([path], (sink) => writeRows(table, new TextWriter(sink)));
        } else
          await writeTable(
            path,
            datasetOfTable('statistics', table, parameters),
            format,
            run.notify,
          );
        return failures;
      },
    );
  },
};

/** As a JSON list, one row a line. */
async function writeRows(table: StatsTable, out: TextWriter): Promise<void> {
  let left = table.rowCount;
  out.lines('[');
  for await (const block of table.blocks()) {
    for (const row of rowsOf(block)) {
      await out.line(`${JSON.stringify(row)}${--left > 0 ? ',' : ''}`);
    }
  }
  out.lines(']');
  await out.finish();
}

function onlyColumns(table: StatsTable, patterns: string[]): StatsTable {
  const { columns } = table;
  const names = columns.map(({ name }) => name);
  const indices = patterns.flatMap((pattern) => {
    const matches = names.filter(wildcard(pattern));
    if (matches.length === 0) {
      throw usageError(`no statistic matches ${pattern}${suggestion(pattern, names)}`);
    }
    return matches.map((name) => names.indexOf(name));
  });
  const chosen = [...new Set(indices)].map((i) => columns[i]);
  return mapBlocks(table, (block) => conformed(block, chosen), chosen);
}
