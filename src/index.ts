import { rowsOf } from './analysis/stats-table.js';
import type { HistogramOptions } from './analysis/table-histograms.js';
import type { BUNCHED_BEAM_FIELDS } from './beam/generate/fields.js';
import type { SDDS_BEAM_FIELDS } from './beam/prepare/fields.js';
import type { RUN_FIELDS } from './beam/run-fields.js';
import { type BeamStream, streamOf } from './job/bunch-stream.js';
import {
  type CommandFileOptions,
  readCommandFile,
  requireWritable,
} from './job/command-file/read.js';
import { withHistograms } from './job/histograms.js';
import type { InputOptions } from './job/open-beam.js';
import type { PlotOptions } from './job/plot.js';
import type { Scan } from './job/scan.js';
import { gatherStatistics, type StatsOptions } from './job/stats.js';
import type { OptionsOf } from './namelist/fields.js';
import type { ColumnDefinition } from './sdds/model.js';
import type { Scalar } from './sdds/values.js';
import { wholePage } from './sdds/whole.js';

export type { ParticleColumns } from './beam/particles.js';
export { type ErrorCode, SddsBeamError } from './errors.js';
export type { Bunch } from './job/bunch-stream.js';
export { convert, type ConvertOptions } from './job/convert.js';
export { matchBeam, type MatchOptions } from './job/match.js';
export { ElegantRandom } from './quasi/elegant-random.js';
export { Halton, haltonSequences } from './quasi/halton.js';
export { ModifiedHalton } from './quasi/modified-halton.js';
export type {
  BeamStream,
  CommandFileOptions,
  HistogramOptions,
  InputOptions,
  PlotOptions,
  Scan,
  StatsOptions,
};

interface RunOptions
  extends OptionsOf<typeof RUN_FIELDS>, Pick<InputOptions, 'species' | 'notify'> {
  scan?: Scan;
}

/** The fields of `&sdds_beam`, under their own names. */
export interface PrepareOptions
  extends
    Omit<OptionsOf<typeof SDDS_BEAM_FIELDS>, 'input'>,
    RunOptions,
    Pick<InputOptions, 'from'> {
  input?: string | readonly string[];
}

/** The fields of `&bunched_beam`, under their own names. */
export interface GenerateOptions extends OptionsOf<typeof BUNCHED_BEAM_FIELDS>, RunOptions {}

export interface Statistics {
  columns: ColumnDefinition[];
  rows: Record<string, number | string>[];
  /** One message for each file that could not be read. */
  failures: string[];
}

export interface HistogramPage {
  parameters: Record<string, Scalar>;
  columns: Record<string, Float64Array>;
}

/** Prepares a beam as `&sdds_beam` does. With only an `input`, it reads a beam of any format. */
export function prepareBeam({
  input,
  scan,
  from,
  species,
  notify,
  ...options
}: PrepareOptions): BeamStream {
  const inputs = input === undefined ? undefined : [input].flat();
  return streamOf(() => ({
    kind: 'sdds_beam',
    options: { ...options, input: inputs?.[0] },
    inputs,
    scan,
    from,
    species,
    notify,
  }));
}

/** Makes a beam as `&bunched_beam` does. */
export function generateBeam({ scan, species, notify, ...options }: GenerateOptions): BeamStream {
  return streamOf(() => ({ kind: 'bunched_beam', options, scan, species, notify }));
}

/** The beam that an elegant command file describes. */
export function runCommandFile(path: string, options: CommandFileOptions = {}): BeamStream {
  return streamOf(async (outputs) => {
    const file = await readCommandFile(path, options);
    for (const output of outputs) requireWritable(file, output, true);
    return file.job;
  });
}

/** Of files, folders and globs. A bad file does not stop the rest, so look at `failures`. */
export async function statistics(
  inputs: string | readonly string[],
  options: StatsOptions = {},
): Promise<Statistics> {
  const { table, failures } = await gatherStatistics([inputs].flat(), options);
  return { columns: table.columns, rows: rowsOf(table), failures };
}

/** One entry for each page of any SDDS table or beam. */
export function histograms(
  input: string,
  options: HistogramOptions & InputOptions = {},
): Promise<HistogramPage[]> {
  return withHistograms(input, options, async (dataset) => {
    const pages = [];
    for await (const page of dataset.pages()) {
      const { parameters, columns } = await wholePage(dataset, page);
      pages.push({ parameters, columns: columns as HistogramPage['columns'] });
    }
    return pages;
  });
}

/** Writes a phase-space density with its projections, as SVG or PNG by the output's extension. */
export async function plot(
  input: string,
  output: string,
  options: PlotOptions = {},
): Promise<void> {
  await (await import('./job/plot.js')).writePlot(input, output, options);
}

/** Writes one HTML page that works offline. A bad file does not stop the rest. */
export async function report(
  inputs: string | readonly string[],
  output: string,
  options: InputOptions = {},
): Promise<{ failures: string[] }> {
  return {
    failures: await (await import('./job/report.js')).writeReport([inputs].flat(), output, options),
  };
}
