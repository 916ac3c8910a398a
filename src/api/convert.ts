// Any SDDS file to another encoding or to CSV, and any beam to another format.
import { hasCoordinates, mapPages } from '../beam/beam.js';
import { requireSlopes } from '../beam/cathode.js';
import { withEqualWeights } from '../beam/equal-weights.js';
import { speciesNamed } from '../beam/species.js';
import { tableOfBeam } from '../beam/to-table.js';
import { type Notify, option, requireKnownOptions, usageError } from '../errors.js';
import { csv } from '../formats/csv/csv.js';
import {
  checkInputOptions,
  choosesParticles,
  INPUT_OPTIONS,
  type InputOptions,
  statedCharge,
} from '../formats/input-options.js';
import { beamOfFile, openFile } from '../formats/input.js';
import { FORMAT_OPTIONS, outputFormat, writeBeam, type WriteOptions } from '../formats/output.js';
import { pagesOfTable } from '../formats/sdds/read.js';
import { requireUsed } from '../formats/settings.js';
import { writeTable } from '../formats/tables/write.js';
import { type FileName, fileOf, type FileRef, type Input } from '../io/file-names.js';
import {
  accepting,
  checkOptions,
  type OptionsOf,
  type OptionTable,
  picked,
} from '../options/table.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { SddsDecoder } from '../sdds/decode/reader.js';
import { ENCODE_OPTION_NAMES, type EncodeOptions } from '../sdds/encode/writer.js';
import { createWriter, type FileOptions } from '../sdds/files.js';
import type { Dataset, ParameterDefinition } from '../sdds/model.js';
import { select, type Selection } from '../sdds/select.js';
import { SPARSE_STATISTICS } from '../sdds/thin.js';
import type { Scalar } from '../sdds/values.js';
import { withRun } from './execution.js';

const BYTE_ORDER = { type: 'choice', choices: ['little', 'big'] } as const;

export const ENCODING_OPTIONS = {
  ascii: { type: 'flag', help: "Write SDDS as text (default: the input's mode)" },
  binary: { type: 'flag', help: 'Write binary SDDS' },
  majorOrder: {
    type: 'choice',
    choices: ['row', 'column'],
    help: 'The order of a binary table (default row)',
  },
  endianness: { ...BYTE_ORDER, flag: 'endian', help: 'The byte order to write (default little)' },
  linesPerRow: { type: 'integer', help: 'Spread each ASCII row over N lines' },
  noRowCounts: { type: 'flag', help: 'Close each ASCII page with a blank line instead' },
  fixedWidth: { type: 'flag', help: 'Keep each field_length in ASCII' },
  useFormatStrings: {
    type: 'flag',
    flag: 'format-strings',
    help: 'Write ASCII numbers with their format_string, which may lose digits',
  },
  fixedRowCount: { type: 'flag', help: 'Mark the row count as an upper bound, as loggers do' },
  encoding: {
    type: 'other',
    ...accepting<EncodeOptions>(),
    flag: false,
    help: 'The same as one object, as sdds-beam/sdds takes it',
  },
} as const satisfies OptionTable;

export const CONVERT_OPTIONS = {
  columns: { type: 'list', help: 'Only these columns; wildcards are allowed' },
  sparse: {
    type: 'numbers',
    ...accepting<Selection['sparse'] | number | readonly number[]>(),
    value: 'N[,OFFSET]',
    help: 'Every N-th row, from an offset',
  },
  sparseStatistic: {
    type: 'choice',
    choices: SPARSE_STATISTICS,
    help: 'This statistic of each N rows, in place of the first',
  },
  lastRows: { type: 'integer', help: 'Only the last N rows of each page' },
  append: {
    type: 'flag',
    ...accepting<boolean | 'pages' | 'rows'>(),
    help: 'Add the pages to the output, which has the same layout',
  },
  appendRows: { type: 'flag', help: 'Add the rows to its last page' },
  recover: { type: 'flag', help: 'Keep the whole pages and rows of a cut-off SDDS file' },
  inputEndianness: {
    ...BYTE_ORDER,
    flag: 'input-endian',
    help: 'The byte order to read, whatever the header says',
  },
} as const satisfies OptionTable;

/** The options of `convert`. */
export type ConvertOptions = OptionsOf<typeof CONVERT_OPTIONS & typeof ENCODING_OPTIONS> &
  Omit<WriteOptions, 'hist' | 'bins' | 'summary'> &
  InputOptions;

/** Copies any SDDS table to another encoding or to CSV, and converts any beam to another format. */
export async function convert(
  input: Input,
  output: FileName,
  options: ConvertOptions = {},
): Promise<void> {
  checkOptions(options, {
    ...CONVERT_OPTIONS,
    ...ENCODING_OPTIONS,
    ...FORMAT_OPTIONS,
    ...INPUT_OPTIONS,
  });
  checkInputOptions(options);
  const [path, encoding, rows] = [fileOf(output), encodingOf(options), selectionOf(options)];
  const format = outputFormat(path, options.to);
  const isSet = (values: object): boolean =>
    Object.values(values).some((value) => value !== undefined);
  if (format && isSet(encoding)) {
    throw usageError(
      `${path} is written as ${format.name}, but appending and encodings are for SDDS; ${option('to')} sdds writes that`,
    );
  }

  return withRun(
    options,
    { outputs: [{ path, replaces: format?.name ?? 'sdds' }], settings: format?.takes },
    async (run) => {
      const file = run.keep(
        await openFile(fileOf(input), { ...options, endianness: options.inputEndianness }, run),
      );
      requireUsed(options, ['z0', 'slices'], run);
      const stored = choosesParticles(options) ? undefined : file.table;
      const writesTable = format
        ? format === csv && (stored ?? options.columns) !== undefined
        : stored !== undefined ||
          isSet(rows) ||
          isSet(encoding) ||
          file.sdds?.encoding.mode === 'ascii';
      const beam = beamOfFile(file, options, run);
      const table = async (): Promise<Dataset> =>
        stored
          ? withStatedParameters(select(stored, { ...rows, pages: options.pages }), options)
          : select(
              await tableOfBeam(
                withEqualWeights(
                  mapPages(beam, requireSlopes),
                  options.seed ?? DEFAULT_SEED,
                  run.notify,
                ),
                run.notify,
              ),
              rows,
            );

      if (!writesTable) {
        const pages = isSet(rows)
          ? pagesOfTable(await table(), undefined, { notify: run.notify })
          : beam;
        return void (await writeBeam(pages, path, picked(options, FORMAT_OPTIONS), run));
      }
      const part = await table();
      if (!hasCoordinates(part) && part.layout.columns.length !== stored?.layout.columns.length) {
        run.willRead(fileOf(input), 'its input with only some of the columns');
      }
      if (stored && (options.p_central ?? options.kineticEnergy) !== undefined) {
        run.notify(
          `${file.source.name}: the table is copied as it is, so ${option(options.p_central ? 'p_central' : 'kineticEnergy')} is not used`,
        );
      }
      if (format) return writeTable(part, { path, format: 'csv' }, run.notify);
      const readsOnce =
        stored &&
        file.sdds?.encoding.majorOrder === 'row' &&
        !file.sdds.encoding.fixedRowCount &&
        !options.recover &&
        options.lastRows === undefined;
      if (readsOnce) file.source.forwardOnly?.();
      const isCopy =
        stored &&
        !isSet(rows) &&
        encoding.mode !== 'ascii' &&
        !isSet({ ...encoding, mode: undefined }) &&
        !isSet([options.pages, options.charge, options.species]);
      return writeSdds(
        part,
        path,
        { ...encoding, mode: modeOf(encoding, file.sdds) },
        isCopy ? file.sdds : undefined,
        run.notify,
      );
    },
  );
}

function encodingOf(options: ConvertOptions): FileOptions {
  const { ascii, binary, encoding = {}, ...flat } = picked(options, ENCODING_OPTIONS);
  requireKnownOptions(encoding, ENCODE_OPTION_NAMES);
  if (ascii && binary) throw usageError(`give ${option('ascii')} or ${option('binary')}, not both`);
  const append = options.appendRows
    ? 'rows'
    : options.append === true
      ? 'pages'
      : options.append || undefined;
  return { mode: ascii ? 'ascii' : binary ? 'binary' : undefined, ...flat, ...encoding, append };
}

function selectionOf({
  columns,
  sparse,
  sparseStatistic: statistic,
  lastRows,
}: ConvertOptions): Selection {
  if (typeof sparse === 'object' && 'interval' in sparse) return { columns, sparse, lastRows };
  const [interval, offset, ...more] = [sparse ?? []].flat();
  if (more.length > 0) throw usageError(`${option('sparse')} takes N or N,OFFSET`);
  if (interval === undefined && statistic) {
    throw usageError(`${option('sparseStatistic')} needs ${option('sparse')}`);
  }
  return {
    columns,
    sparse: interval === undefined ? undefined : { interval, offset, statistic },
    lastRows,
  };
}

function modeOf(encoding: FileOptions, input: SddsDecoder | undefined): FileOptions['mode'] {
  const isBinaryOnly = encoding.majorOrder === 'column' || encoding.endianness === 'big';
  const isAsciiOnly =
    encoding.linesPerRow !== undefined ||
    encoding.noRowCounts ||
    encoding.useFormatStrings ||
    encoding.fixedWidth;
  return encoding.mode ?? (isBinaryOnly ? 'binary' : isAsciiOnly ? 'ascii' : input?.encoding.mode);
}

/** Where the table is all of an `original` file, its small pages are copied without being decoded. */
async function writeSdds(
  table: Dataset,
  path: FileRef,
  encoding: FileOptions,
  original: SddsDecoder | undefined,
  notify: Notify,
): Promise<void> {
  const { append } = encoding;
  const writer = await createWriter(path, table.layout, encoding, notify);
  try {
    const rest = await original?.copySmallPages(writer.putPages);
    let isPageOpen = writer.hasOpenPage;
    for await (const page of original?.pages(rest) ?? table.pages()) {
      if (!isPageOpen) {
        await writer.startPage(append === 'rows' ? { ...page, rowCount: undefined } : page);
      }
      isPageOpen = append === 'rows';
      for await (const { columns } of page.batches()) await writer.writeRows(columns);
    }
    await writer.close();
  } finally {
    await writer.abort();
  }
}

/** Sets the parameters `Charge` and `Species` of a table, if they are given. */
function withStatedParameters(table: Dataset, options: InputOptions): Dataset {
  const [charge, { species }] = [statedCharge(options), options];
  const stated: [ParameterDefinition, Scalar][] = [];
  if (charge !== undefined) {
    stated.push([{ name: 'Charge', type: 'double', units: 'C' }, charge]);
  }
  if (species !== undefined) {
    stated.push([{ name: 'Species', type: 'string' }, speciesNamed(species).name]);
  }
  if (stated.length === 0) return table;
  const values = Object.fromEntries(stated.map(([{ name }, value]) => [name, value]));
  const kept = table.layout.parameters.filter(({ name }) => !Object.hasOwn(values, name));
  return {
    name: table.name,
    layout: { ...table.layout, parameters: [...kept, ...stated.map(([definition]) => definition)] },
    async *pages() {
      for await (const page of table.pages()) {
        yield { ...page, parameters: { ...page.parameters, ...values } };
      }
    },
  };
}
