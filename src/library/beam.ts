// The library's beam: a source, the stages that follow it, and the sinks as methods.
import type { Pages, Source, Stage } from '../beam/beam.js';
import type { RUN_FIELDS } from '../beam/run-fields.js';
import type { Run } from '../beam/run.js';
import type { Dimensioned } from '../beam/units.js';
import { requireKnownOptions, usageError } from '../errors.js';
import { pathOf } from '../files/paths.js';
import type { OptionsOf } from '../namelist/fields.js';
import { beamHistograms, HISTOGRAM_OPTION_NAMES } from '../sinks/histograms.js';
import { bunchesIn, type Bunch, type ParticleColumns } from '../sinks/memory.js';
import type { PictureOptions } from '../sinks/pictures/options.js';
import { SPECTRUM_OPTION_NAMES, spectrumOf, type SpectrumOptions } from '../sinks/spectrum.js';
import type { StatisticsRow } from '../sinks/statistics/row-type.js';
import {
  analyse,
  ANALYSIS_OPTION_NAMES,
  checkAnalysisOptions,
  type AnalysisOptions,
} from '../sinks/statistics/rows.js';
import { rowsOf } from '../sinks/statistics/table.js';
import { jobSource } from '../sources/job.js';
import type { Scan } from '../sources/scan.js';
import { merged } from '../stages/merge.js';
import type { SDDS_BEAM_FIELDS } from '../stages/prepare/fields.js';
import { profileStage } from '../stages/profile.js';
import { resampleStage, type ResampleOptions } from '../stages/resample/resample.js';
import { driftStage, setStage } from '../stages/set.js';
import { trainStage, type TrainOptions } from '../stages/train.js';
import { bunchStage, whereStage } from '../stages/where.js';
import type { HistogramOptions } from '../tables/histograms.js';
import {
  particlesOf,
  startRun,
  through,
  withRun,
  writeSource,
  type BeamWriteOptions,
  type Execution,
  type FileName,
} from './execution.js';
import { pagesInMemory, type HistogramPage } from './histograms.js';
import { matchStage, type MatchTargets } from './match.js';
import { plotSources } from './plot.js';

export interface RunOptions extends OptionsOf<typeof RUN_FIELDS> {
  scan?: Scan | undefined;
}

/** The fields of `&sdds_beam` that do not name files. */
export interface PrepareFields
  extends Omit<OptionsOf<typeof SDDS_BEAM_FIELDS>, 'input' | 'input_list'>, RunOptions {
  /** Carries the input's further numeric columns. */
  keepColumns?: boolean | undefined;
}

export interface MergeOptions {
  /** The name of a new column with each particle's input, from 1. */
  tag?: string | undefined;
}

export interface BeamPageColumns {
  parameters: Bunch['parameters'];
  columns: ParticleColumns;
}

/** Nothing is read until it is iterated or written. Each time starts afresh. */
export interface BeamStream extends AsyncIterable<Bunch> {
  /** Every page, in memory. */
  collect(): Promise<BeamPageColumns[]>;
  /** In any format. An old file is replaced only once the new one is whole. */
  write(path: FileName, options?: BeamWriteOptions): Promise<{ pages: number; particles: number }>;
}

/** Each stage gives a new beam and leaves this one as it is. Errors come from the sinks. */
export interface Beam extends BeamStream {
  /** Keeps the particles that satisfy an expression, with their share of the charge. */
  where(expression: string): Beam;
  /** Keeps one bunch of a train, from 0. */
  bunch(number: number): Beam;
  /** `A = EXPR; B = EXPR`, all from the old values. A new name adds a column. */
  set(assignments: string): Beam;
  /** In m, or text with its unit. It may be negative. */
  drift(length: Dimensioned): Beam;
  /** Gives the bunch the current profile of a table of t and a density. */
  profile(table: FileName): Beam;
  match(targets: MatchTargets): Beam;
  /** Does what `&sdds_beam` does. */
  prepare(fields?: PrepareFields): Beam;
  /** Makes one page of all the pages of this beam and the others. */
  merge(others?: Beam | readonly Beam[], options?: MergeOptions): Beam;
  train(options: TrainOptions): Beam;
  resample(options: ResampleOptions): Beam;

  statistics(options?: AnalysisOptions): Promise<StatisticsRow[]>;
  histograms(options?: HistogramOptions): Promise<HistogramPage[]>;
  spectrum(options?: SpectrumOptions): Promise<SpectrumPage[]>;
  /** SVG or PNG, by the extension. The beams in `compare` are drawn over this one. */
  plot(
    path: FileName,
    options?: PictureOptions & { compare?: Beam | readonly Beam[] | undefined },
  ): Promise<void>;
}

export interface SpectrumPage {
  parameters: Bunch['parameters'] & { NoiseFloor: number };
  columns: Record<'omega' | 'wavelength' | 'BunchingFactor', Float64Array>;
}

export class Pipeline implements Beam {
  constructor(
    readonly source: Source,
    private readonly execution: Execution,
    /** For statistics alone: the same, but it takes a WATCH file that lacks some coordinates. */
    private readonly lenientSource = source,
  ) {}

  where(expression: string): Beam {
    return this.after(whereStage(expression));
  }

  bunch(number: number): Beam {
    return this.after(bunchStage(number));
  }

  set(assignments: string): Beam {
    return this.after(setStage(assignments));
  }

  drift(length: Dimensioned): Beam {
    return this.after(driftStage(length));
  }

  profile(table: FileName): Beam {
    return this.after((pages, run) => profileStage(pathOf(table))(pages, run));
  }

  match(targets: MatchTargets): Beam {
    return this.after(matchStage(targets));
  }

  prepare({ scan, keepColumns, ...options }: PrepareFields = {}): Beam {
    return new Pipeline(
      jobSource({
        kind: 'sdds_beam',
        options,
        inputs: [this.source],
        reading: {},
        scan,
        keepColumns,
      }),
      this.execution,
    );
  }

  merge(others: Beam | readonly Beam[] = [], options: MergeOptions = {}): Beam {
    return new Pipeline((run) => {
      requireKnownOptions(options, ['tag']);
      return mergedSource(this.sourcesWith(others), options.tag)(run);
    }, this.execution);
  }

  train(options: TrainOptions): Beam {
    return this.after(trainStage(options));
  }

  resample(options: ResampleOptions): Beam {
    return this.after(resampleStage(options));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Bunch> {
    const run = startRun(this.execution, { target: 'memory' });
    try {
      yield* bunchesIn(await particlesOf(this.source, run));
    } finally {
      await run.close();
    }
  }

  async collect(): Promise<BeamPageColumns[]> {
    const all = [];
    for await (const bunch of this) {
      all.push({ parameters: bunch.parameters, columns: await bunch.columns() });
    }
    return all;
  }

  async write(
    path: FileName,
    options: BeamWriteOptions = {},
  ): Promise<{ pages: number; particles: number }> {
    const { pages, particles } = await writeSource(this.source, path, options, this.execution);
    return { pages, particles };
  }

  statistics(options: AnalysisOptions = {}): Promise<StatisticsRow[]> {
    return this.use(
      options,
      ANALYSIS_OPTION_NAMES,
      async (pages, { notify }) => {
        checkAnalysisOptions(options);
        const rows = [];
        for await (const block of analyse(pages, pages.name, options, notify)) {
          rows.push(rowsOf(block));
        }
        return rows.flat() as StatisticsRow[];
      },
      this.lenientSource,
    );
  }

  histograms(options: HistogramOptions = {}): Promise<HistogramPage[]> {
    return this.use(options, HISTOGRAM_OPTION_NAMES, async (pages, { notify }) =>
      pagesInMemory(await beamHistograms(pages, options, notify)),
    );
  }

  spectrum(options: SpectrumOptions = {}): Promise<SpectrumPage[]> {
    return this.use(
      options,
      SPECTRUM_OPTION_NAMES,
      async (pages) => (await pagesInMemory(await spectrumOf(pages, options))) as SpectrumPage[],
    );
  }

  async plot(
    path: FileName,
    { compare = [], ...options }: Parameters<Beam['plot']>[1] = {},
  ): Promise<void> {
    await plotSources(this.sourcesWith(compare), pathOf(path), options, this.execution);
  }

  private after(stage: Stage): Beam {
    return new Pipeline(through(this.source, stage), this.execution);
  }

  private sourcesWith(others: Beam | readonly Beam[]): Source[] {
    return [this, others].flat().map((beam) => {
      if (beam instanceof Pipeline) return beam.source;
      throw usageError('another beam must be one that readBeam, beamFrom or their like gave');
    });
  }

  private async use<T>(
    options: object,
    known: readonly string[],
    sink: (pages: Pages, run: Run) => Promise<T>,
    source = this.source,
  ): Promise<T> {
    requireKnownOptions(options, known);
    return withRun(this.execution, {}, async (run) => sink(await particlesOf(source, run), run));
  }
}

export function mergedSource(sources: readonly Source[], tag: string | undefined): Source {
  return async (run) => {
    const inputs = [];
    for (const source of sources) inputs.push(await particlesOf(source, run));
    return merged(inputs, tag, run.notify);
  };
}
