import { ROW_KINDS } from '../../analysis/analyse.js';
import { datasetOfTable, rowsOf, type StatsTable } from '../../analysis/stats-table.js';
import { suggestion, usageError } from '../../errors.js';
import { writeWhole } from '../../files/output.js';
import { extensionOf } from '../../io/compression-kind.js';
import { requireApart } from '../../job/outputs.js';
import { gatherStatistics } from '../../job/stats.js';
import { wildcard } from '../../text/wildcard.js';
import type { Command } from '../command.js';
import { INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';
import { readableTable } from '../stats-text.js';
import { writeTable } from '../table-output.js';

const BY_EXTENSION = new Map(Object.entries({ csv: 'csv', json: 'json', txt: 'table' }));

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
    per: { value: 'WHAT', choices: ROW_KINDS, help: 'What one row describes (default page)' },
    slices: { value: 'N', help: 'A row for each of N slices of equal width in t' },
    widths: { help: 'Add the widths that hold 50, 80, 90 and 95%; this holds t and p in memory' },
    summary: { help: 'In place of the rows, their mean, sd, min, median and max' },
    columns: { value: 'NAMES', help: 'Only these columns; wildcards are allowed' },
    jobs: { value: 'N', help: 'Threads; by default one per core if there is much to read' },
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
    const format =
      args.text('format') ?? (output ? (BY_EXTENSION.get(extensionOf(output)) ?? 'sdds') : 'table');
    const [merge, columns, shard] = [args.flag('merge'), args.list('columns'), args.text('shard')];
    if (output && !merge) requireApart(output, args.files);
    if (columns && shard) throw usageError('a shard keeps all columns; choose them when merging');
    const options = {
      ...inputOptions(args, terminal),
      per: args.choice<(typeof ROW_KINDS)[number]>('per'),
      slices: args.number('slices'),
      widths: args.flag('widths'),
      summary: args.flag('summary'),
      jobs: args.number('jobs'),
      shard,
      merge,
    };
    const {
      table: whole,
      parameters,
      failures,
      isUsable,
    } = await gatherStatistics(args.files, options, output);
    if (!isUsable) return failures;
    const table = columns ? onlyColumns(whole, columns) : whole;
    const path = output ?? '-';
    if (format === 'table') await terminal.print(readableTable(table, columns !== undefined), path);
    else if (format === 'json') await writeWhole(path, jsonOf(table));
    else await writeTable(path, datasetOfTable('statistics', table, parameters), format === 'csv');
    return failures;
  },
};

/** One row a line. */
function jsonOf(table: StatsTable): string {
  const lines = rowsOf(table).map((row) => JSON.stringify(row));
  return `[\n${lines.join(',\n')}\n]\n`;
}

function onlyColumns({ columns, cells }: StatsTable, patterns: string[]): StatsTable {
  const names = columns.map(({ name }) => name);
  const indices = patterns.flatMap((pattern) => {
    const matches = names.filter(wildcard(pattern));
    if (matches.length === 0) {
      throw usageError(`no statistic matches ${pattern}${suggestion(pattern, names)}`);
    }
    return matches.map((name) => names.indexOf(name));
  });
  const chosen = [...new Set(indices)];
  return { columns: chosen.map((i) => columns[i]), cells: chosen.map((i) => cells[i]) };
}
