// Any SDDS file to another encoding or to CSV, and any beam to another format.
import { definitionNamed, mapPages } from '../beam/beam.js';
import { requireSlopes } from '../beam/cathode.js';
import { COORDINATE_NAMES } from '../beam/particles.js';
import { speciesNamed } from '../beam/species.js';
import { tableOfBeam } from '../beam/to-table.js';
import { requireKnownOptions, usageError } from '../errors.js';
import { pathOf } from '../files/paths.js';
import { csv } from '../formats/csv/csv.js';
import { pagesOfTable } from '../formats/sdds/read.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { ENCODE_OPTION_NAMES, type EncodeOptions } from '../sdds/encode/writer.js';
import type { Dataset, ParameterDefinition } from '../sdds/model.js';
import { createWriter } from '../sdds/on-disk.js';
import { select, type Selection } from '../sdds/select.js';
import type { Scalar } from '../sdds/values.js';
import { outputFormat, writeBeam } from '../sinks/file.js';
import {
  beamOfFile,
  checkInputOptions,
  choosesParticles,
  INPUT_OPTION_NAMES,
  type InputFile,
  type InputOptions,
  openFile,
  statedCharge,
} from '../sources/file.js';
import { withEqualWeights } from '../stages/equal-weights.js';
import { writeTable } from '../tables/write.js';
import { type FileName, withRun } from './execution.js';

export interface ConvertOptions extends InputOptions, Omit<Selection, 'pages'> {
  /** The output's format. Without it, the extension decides, and an unknown one means SDDS. */
  to?: string | undefined;
  /** For SDDS output. The mode is the input's unless given. */
  encoding?: EncodeOptions | undefined;
  /** Overrides the byte order that an SDDS input declares. */
  inputEndianness?: 'little' | 'big' | undefined;
  append?: 'pages' | 'rows' | undefined;
  /** Keeps the whole pages and rows of a cut-off SDDS file. */
  recover?: boolean | undefined;
  /** For the resampling of unequal weights. */
  seed?: number | string | undefined;
}

const OWN_OPTION_NAMES = [
  'to',
  'encoding',
  'inputEndianness',
  'append',
  'recover',
  'seed',
  'columns',
  'sparse',
  'lastRows',
];

export async function convert(
  input: FileName,
  output: FileName,
  options: ConvertOptions = {},
): Promise<void> {
  requireKnownOptions(options, [...OWN_OPTION_NAMES, ...INPUT_OPTION_NAMES]);
  requireKnownOptions(options.encoding ?? {}, ENCODE_OPTION_NAMES);
  checkInputOptions(options);
  const { to, seed = DEFAULT_SEED, columns, sparse, lastRows } = options;
  const path = pathOf(output);
  const format = outputFormat(path, to);
  const isEncoded =
    options.append !== undefined ||
    Object.values(options.encoding ?? {}).some((value) => value !== undefined);
  if (format && isEncoded) {
    throw usageError(
      `${path} is written as ${format.name}, but appending and encodings are for SDDS; --to sdds writes that`,
    );
  }
  const isPart = columns !== undefined || sparse !== undefined || lastRows !== undefined;
  return withRun(
    options,
    { outputs: [{ path, replaces: format?.name ?? 'sdds' }] },
    async (run) => {
      const file = run.keep(
        await openFile(pathOf(input), { ...options, endianness: options.inputEndianness }, run),
      );
      const stored = choosesParticles(options) ? undefined : file.table;
      const isCopy = stored !== undefined && (!format || format === csv);
      if (!isCopy && !isPart && !isEncoded && (format || file.sdds?.encoding.mode !== 'ascii')) {
        return void (await writeBeam(beamOfFile(file, options, run), path, { to, seed }, run));
      }
      if (isCopy && options.p_central !== undefined) {
        run.notify(`${file.source.name}: the table is copied as it is, so --p-central is not used`);
      }
      const table = stored
        ? withStatedParameters(select(stored, options), options)
        : select(
            await tableOfBeam(
              withEqualWeights(
                mapPages(beamOfFile(file, options, run), requireSlopes),
                seed,
                run.notify,
              ),
              run.notify,
            ),
            { columns, sparse, lastRows },
          );
      const keeps = (name: string): boolean =>
        definitionNamed(table.layout.columns, name) !== undefined;
      if (
        !COORDINATE_NAMES.every(keeps) &&
        !stored?.layout.columns.every(({ name }) => keeps(name))
      ) {
        run.willRead(pathOf(input), 'its input with only some of the columns');
      }
      if (!format)
        return writeSdds(file, stored !== undefined, table, path, {
          ...options,
          notify: run.notify,
        });
      if (format === csv && (stored || columns)) return writeTable(path, table, 'csv', run.notify);
      await writeBeam(
        pagesOfTable(table, undefined, { notify: run.notify }),
        path,
        { to, seed },
        run,
      );
    },
  );
}

async function writeSdds(
  { sdds, source }: InputFile,
  isCopy: boolean,
  table: Dataset,
  path: string,
  options: ConvertOptions,
): Promise<void> {
  const { encoding = {}, append } = options;
  const isBinaryOnly = encoding.majorOrder === 'column' || encoding.endianness === 'big';
  const isAsciiOnly =
    encoding.linesPerRow !== undefined ||
    encoding.noRowCounts ||
    encoding.useFormatStrings ||
    encoding.fixedWidth;
  const mode =
    encoding.mode ?? (isBinaryOnly ? 'binary' : isAsciiOnly ? 'ascii' : sdds?.encoding.mode);
  const readsOnce =
    isCopy &&
    sdds?.encoding.majorOrder === 'row' &&
    !sdds.encoding.fixedRowCount &&
    !options.recover &&
    options.lastRows === undefined;
  if (readsOnce) source.forwardOnly?.();
  const writer = await createWriter(
    path,
    table.layout,
    { ...encoding, mode, append },
    options.notify,
  );
  try {
    let isPageOpen = writer.hasOpenPage;
    for await (const page of table.pages()) {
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
