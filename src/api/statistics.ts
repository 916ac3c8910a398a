// Statistics of many files, on one thread or on several.
import { pathColumns, siblingOf } from '../analysis/statistics/campaign.js';
import { withoutNoise } from '../analysis/statistics/noise.js';
import {
  ANALYSIS_OPTIONS,
  type AnalysisOptions,
  checkAnalysisOptions,
} from '../analysis/statistics/options.js';
import {
  mergeTables,
  parseShard,
  shardParameters,
  withInputIndex,
} from '../analysis/statistics/shards.js';
import { StatsSpool } from '../analysis/statistics/spool.js';
import {
  datasetOfTable,
  mapBlocks,
  onlyColumns,
  rowsOf,
  type StatsBlock,
  type StatsTable,
  summaryOf,
  wholeBlock,
} from '../analysis/statistics/table.js';
import { readableTable, writeJsonRows } from '../analysis/statistics/text.js';
import { Run } from '../beam/run.js';
import { counted, dataError, listed, SddsBeamError, usageError } from '../errors.js';
import { checkInputOptions, INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import {
  TABLE_OPTIONS,
  type TableOptions,
  tableOutputOf,
  writeTable,
} from '../formats/tables/write.js';
import { reportActivity } from '../io/activity.js';
import { extensionOf } from '../io/compression-kind.js';
import { fileOf, type FileRef, filesOf, type Input, sameFile } from '../io/file-names.js';
import { findFiles, isOtherKind } from '../io/find-files.js';
import { withOutputs, writeLines } from '../io/output.js';
import { checkOptions, type OptionsOf, type OptionTable, picked } from '../options/table.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { findInputs } from './batch.js';
import { withRun } from './execution.js';
import { type FileTask, scheduled } from './statistics-tasks.js';

export const BATCH_OPTIONS = {
  columns: { type: 'list', help: 'Only these columns; wildcards are allowed' },
  pathColumns: {
    type: 'text',
    value: 'PATTERN',
    help: "Add columns from each file's path, as 'q{Q1}_phi{Phase}'",
  },
  sibling: {
    type: 'text',
    value: '.EXT',
    help: 'Add the parameters of the SDDS file with the same root name and this extension',
  },
  summary: { type: 'flag', help: 'In place of the rows, their mean, sd, min, median and max' },
  jobs: {
    type: 'integer',
    min: 1,
    help: 'Files to read at once; by default one per core if there is much to read',
  },
  shard: { type: 'text', value: 'K/N', help: 'Only every N-th file, from the K-th on' },
  merge: { type: 'flag', help: 'Join SDDS tables that stats wrote, such as shards' },
} as const satisfies OptionTable;

/** The options of `statistics`. */
export type StatsOptions = AnalysisOptions &
  OptionsOf<typeof BATCH_OPTIONS> &
  TableOptions &
  InputOptions;

/** What `statistics` gives. */
export interface Statistics {
  columns: ColumnDefinition[];
  /** There are none if they went to an `output`. */
  rows: Record<string, number | string>[];
  /** One message for each file that could not be read. */
  failures: string[];
}

interface Gathered {
  table: StatsTable;
  /** These go on the page of an SDDS file. */
  parameters?: Record<string, string>;
  failures: string[];
}

/** Measures files, folders and globs. A bad file does not stop the rest, so look at `failures`. */
export async function statistics(
  inputs: Input | readonly Input[],
  options: StatsOptions = {},
): Promise<Statistics> {
  checkOptions(options, {
    ...ANALYSIS_OPTIONS,
    ...BATCH_OPTIONS,
    ...TABLE_OPTIONS,
    ...INPUT_OPTIONS,
  });
  checkAnalysisOptions(options);
  checkInputOptions(options);
  const { summary, columns, merge, shard } = options;
  if (shard !== undefined && columns) {
    throw usageError('a shard keeps all columns; choose them when merging');
  }
  if (shard !== undefined && (summary || merge)) {
    throw usageError(
      'a shard takes neither a summary nor a merge; ask for the summary when merging',
    );
  }
  const isText = options.output !== undefined && extensionOf(fileOf(options.output)) === 'txt';
  const output = tableOutputOf({
    ...options,
    format: options.format ?? (isText ? 'table' : undefined),
  });
  const replaces =
    merge && output?.format === 'sdds' && !summary && !columns ? 'statistics' : undefined;

  return withRun(
    options,
    { outputs: output ? [{ path: output.path, replaces }] : [] },
    async (run) => {
      const {
        table: all,
        parameters,
        failures,
      } = await (merge ? mergedTables : measuredFiles)(filesOf(inputs), options, run);
      if (all.rowCount === 0 && shard === undefined && failures.length > 0) {
        return { columns: [], rows: [], failures };
      }
      let table = output?.format === 'table' ? mapBlocks(all, withoutNoise) : all;
      if (summary) table = await summaryOf(table);
      if (columns) table = onlyColumns(table, columns);
      if (!output) {
        return { columns: table.columns, rows: rowsOf(await wholeBlock(table)), failures };
      }

      if (output.format === 'table') {
        await writeLines(output.path, readableTable(table, columns !== undefined), run.notify);
      } else if (output.format === 'json') {
        await withOutputs([output.path], (sink) => writeJsonRows(table, sink), run.notify);
      } else await writeTable(datasetOfTable('statistics', table, parameters), output, run.notify);
      return { columns: table.columns, rows: [], failures };
    },
  );
}

async function mergedTables(inputs: FileRef[], options: StatsOptions, run: Run): Promise<Gathered> {
  const found = (await findFiles(inputs)).map(({ path }) => path);
  await findInputs(
    inputs.filter((path) => !found.includes(path)),
    options,
    run,
  );
  // A folder or a glob may bring in the output of an earlier run.
  const paths = found.filter(
    (path) => inputs.includes(path) || !run.outputs.some((output) => sameFile(output.path, path)),
  );
  for (const path of paths) run.willRead(path, 'a table that it is made from', 'statistics');
  return { table: await mergeTables(paths), failures: [] };
}

async function measuredFiles(
  inputs: FileRef[],
  options: StatsOptions,
  run: Run,
): Promise<Gathered> {
  const {
    notify: _,
    threads: _threads,
    ...taskOptions
  } = picked(options, { ...ANALYSIS_OPTIONS, ...INPUT_OPTIONS });
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const files = await findInputs(inputs, options, run);
  const indices = [...files.keys()].filter(
    (index) => !shard || index % shard.count === shard.number - 1,
  );
  const { sibling, pathColumns: pattern } = options;
  const addColumns =
    pattern === undefined
      ? undefined
      : pathColumns(
          pattern,
          files.map(({ path }) => String(path)),
        );
  const tasks = indices.map((index): FileTask => {
    const { path } = files[index];
    return {
      path,
      options: taskOptions,
      sibling: sibling === undefined ? undefined : siblingOf(String(path), sibling),
    };
  });
  for (const task of tasks) if (task.sibling) run.willRead(task.sibling, 'a sibling of an input');
  const blocksOf = scheduled(tasks, options.jobs, run);

  const table = run.keep(new StatsSpool());
  const [failures, others] = [[] as string[], [] as string[]];
  for (const [i, index] of indices.entries()) {
    async function* blocks(): AsyncGenerator<StatsBlock> {
      for await (const own of blocksOf(i)) {
        const block = addColumns?.(own, String(files[index].path)) ?? own;
        yield shard ? withInputIndex(block, index) : block;
      }
    }
    try {
      await table.add(blocks());
    } catch (error) {
      if (!(error instanceof SddsBeamError) || (error.code === 'usage' && files.length === 1)) {
        throw error;
      }
      if (isOtherKind(files[index], error)) others.push(String(files[index].path));
      else if (failures.at(-1) !== error.message || error.code !== 'usage') {
        failures.push(error.message);
      }
    }
    if (indices.length > 1) {
      reportActivity({ action: 'analysing', name: 'files', done: i + 1, total: indices.length });
    }
  }
  if (others.length > 0) {
    run.notify(`skipped ${counted(others.length, 'file')} without a beam: ${listed(others, 5)}`);
  }
  if (!shard && table.rowCount + failures.length === 0) {
    throw dataError(listed(inputs.map(String)), 'no beam was found there');
  }
  const parameters =
    shard &&
    (await shardParameters(shard, [
      files.map(({ path }) => String(path)),
      { ...taskOptions, sibling, pattern },
    ]));
  return { table, parameters, failures };
}
