import type { Beam } from '../beam/beam.js';
import { beamFromTable } from '../beam/from-table.js';
import { withEqualWeights } from '../beam/resample.js';
import { speciesNamed } from '../beam/species.js';
import { tableFromBeam } from '../beam/to-table.js';
import { type Notify, once, usageError } from '../errors.js';
import { withOutputs } from '../files/output.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import type { EncodeOptions } from '../sdds/encode/writer.js';
import type { Dataset, ParameterDefinition } from '../sdds/model.js';
import { createWriter } from '../sdds/on-disk.js';
import { select, type Selection } from '../sdds/select.js';
import type { Scalar } from '../sdds/values.js';
import {
  contextOf,
  type Input,
  type InputOptions,
  particlesOnly,
  withAnyInput,
} from './open-beam.js';
import { foreignFormatOf } from './outputs.js';

export interface ConvertOptions extends InputOptions, Selection {
  /** The output's format. Without it, the extension decides, and an unknown one means SDDS. */
  to?: string;
  /** For SDDS output. The mode is the input's unless given. */
  encoding?: EncodeOptions;
  /** Overrides the byte order that an SDDS input declares. */
  inputEndianness?: 'little' | 'big';
  append?: 'pages' | 'rows';
  /** Keeps the whole pages and rows of a cut-off SDDS file. */
  recover?: boolean;
  /** For the resampling of unequal weights. */
  seed?: number | string;
}

/** Any SDDS file to another encoding or to CSV, and any beam to another format. */
export async function convert(
  input: string,
  output: string,
  options: ConvertOptions = {},
): Promise<void> {
  const notify = once(options.notify);
  const to = (options.to ?? (await foreignFormatOf(output)) ?? 'sdds').toLowerCase();
  const format = to === 'sdds' ? undefined : (await import('../formats/index.js')).formatNamed(to);
  if (
    format &&
    (options.append || Object.values(options.encoding ?? {}).some((value) => value !== undefined))
  ) {
    throw usageError(
      `${output} is written as ${format.name}, but appending and encodings are for SDDS; --to sdds writes that`,
    );
  }
  await withAnyInput(
    input,
    { ...options, endianness: options.inputEndianness, notify },
    async (opened) => {
      if (!format) return writeTable(opened, tableOf(opened, options, notify), output, options);
      if (format.name === 'csv' && (opened.table || options.columns)) {
        const { writeTableAsCsv } = await import('../formats/table-to-csv.js');
        const table = tableOf(opened, options, notify);
        return withOutputs([output], (sink) => writeTableAsCsv(table, sink, notify));
      }
      const { writeForeign } = await import('../formats/write.js');
      const beam = particlesOnly(beamOf(opened, options, notify));
      return withOutputs([output], (sink) =>
        writeForeign(beam, format, sink, options.seed ?? DEFAULT_SEED, notify),
      );
    },
  );
}

function tableOf(opened: Input, options: ConvertOptions, notify: Notify): Dataset {
  if (opened.table) return withStated(select(opened.table, options), options);
  const table = tableFromBeam(
    withEqualWeights(opened.beam(), options.seed ?? DEFAULT_SEED, notify),
  );
  return select(table, { ...options, pages: undefined });
}

function beamOf(opened: Input, options: ConvertOptions, notify: Notify): Beam {
  if (!options.columns && !options.sparse && options.lastRows === undefined) return opened.beam();
  return beamFromTable(tableOf(opened, options, notify), contextOf({ ...options, notify }));
}

async function writeTable(
  { table: sdds, source }: Input,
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
    sdds?.encoding.majorOrder === 'row' &&
    !sdds.encoding.fixedRowCount &&
    !options.recover &&
    options.lastRows === undefined;
  if (readsOnce) source.forwardOnly?.();
  const writer = await createWriter(path, table.layout, { ...encoding, mode, append });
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
function withStated(table: Dataset, { charge, species }: InputOptions): Dataset {
  const stated: [ParameterDefinition, Scalar][] = [];
  if (charge !== undefined) {
    stated.push([{ name: 'Charge', type: 'double', units: 'C' }, Math.abs(charge)]);
  }
  if (species !== undefined) {
    stated.push([{ name: 'Species', type: 'string' }, speciesNamed(species).name]);
  }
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
