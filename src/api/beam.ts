// The library's beam: a source, the stages that follow it, and the sinks as methods.
import { beamHistograms } from '../analysis/beam-histograms.js';
import { HISTOGRAM_OPTIONS, type HistogramOptions } from '../analysis/histograms.js';
import { SPECTRUM_OPTIONS, spectrumOf, type SpectrumOptions } from '../analysis/spectrum.js';
import {
  ANALYSIS_OPTIONS,
  type AnalysisOptions,
  checkAnalysisOptions,
} from '../analysis/statistics/options.js';
import type { StatisticsRow } from '../analysis/statistics/row-type.js';
import { analyse } from '../analysis/statistics/rows.js';
import { rowsOf } from '../analysis/statistics/table.js';
import { pageAt, type Pages, type Source, type Stage } from '../beam/beam.js';
import { KINETIC_ENERGY_OPTION } from '../beam/kinetic-energy.js';
import type { Run } from '../beam/run.js';
import type { Dimensioned } from '../beam/units.js';
import { matchStage, type MatchTargets } from '../edit/match-stage.js';
import { MERGE_OPTIONS, merged } from '../edit/merge.js';
import { profileStage } from '../edit/profile.js';
import { type ResampleOptions, resampleStage } from '../edit/resample/resample.js';
import { SCAN_OPTION } from '../edit/scan.js';
import { type TrainOptions, trainStage } from '../edit/train.js';
import { jobSource } from '../elegant/job.js';
import type { RUN_FIELDS } from '../elegant/run-fields.js';
import type { SDDS_BEAM_FIELDS } from '../elegant/sdds-beam/fields.js';
import { requireWhole, usageError } from '../errors.js';
import { driftStage, setStage } from '../expression/assign.js';
import { bunchStage, whereStage } from '../expression/cut.js';
import { type Bunch, bunchesIn, type ParticleColumns } from '../formats/memory/write.js';
import type { WriteOptions } from '../formats/output.js';
import { pagesInMemory, type TablePage } from '../formats/tables/write.js';
import { type FileName, fileOf, type Input } from '../io/file-names.js';
import {
  checkOptions,
  type FieldsOf,
  KEEP_COLUMNS_OPTION,
  type OptionsOf,
  type OptionTable,
} from '../options/table.js';
import type { PictureOptions } from '../plot/options.js';
import {
  type Execution,
  particlesOf,
  startRun,
  withRun,
  type WriteResult,
  writeSource,
} from './execution.js';
import { plotSources } from './plot.js';

export const JOB_OPTIONS = {
  ...KINETIC_ENERGY_OPTION,
  ...SCAN_OPTION,
  ...KEEP_COLUMNS_OPTION,
} as const;

/** The fields of `&sdds_beam` that do not name files, and those of the run. */
export type PrepareFields = Omit<
  FieldsOf<typeof SDDS_BEAM_FIELDS & typeof RUN_FIELDS>,
  'input' | 'input_list'
> &
  OptionsOf<typeof JOB_OPTIONS>;

export type MergeOptions = OptionsOf<typeof MERGE_OPTIONS>;

export interface BeamPageColumns {
  parameters: Bunch['parameters'];
  columns: ParticleColumns;
}

/** Nothing is read until it is iterated or written. Each time starts afresh. */
export interface BeamStream extends AsyncIterable<Bunch> {
  /** Every page, in memory. */
  collect(): Promise<BeamPageColumns[]>;
  /** In any format. An old file is replaced only once the new one is whole. */
  write(path: FileName, options?: WriteOptions): Promise<WriteResult>;
}

/** Each stage gives a new beam and leaves this one as it is. Errors come from the sinks. */
export interface Beam extends BeamStream {
  /** Keeps the particles that satisfy an expression, with their share of the charge. */
  where(expression: string): Beam;
  /** Keeps one page, from 1. */
  page(number: number): Beam;
  /** Keeps one bunch of a train, from 0. */
  bunch(number: number): Beam;
  /** `A = EXPR; B = EXPR`, all from the old values. A new name adds a column. */
  set(assignments: string): Beam;
  /** In m, or text with its unit. It may be negative. */
  drift(length: Dimensioned): Beam;
  /** Gives the bunch the current profile of a table of t and a density. */
  profile(table: Input): Beam;
  /** Reshapes each bunch to other Twiss parameters, length or momentum. */
  match(targets: MatchTargets): Beam;
  /** Does what `&sdds_beam` does. */
  prepare(fields?: PrepareFields): Beam;
  /** Makes one page of all the pages of this beam and the others. */
  merge(others?: Beam | readonly Beam[], options?: MergeOptions): Beam;
  /** Copies the bunch into rf buckets. */
  train(options: TrainOptions): Beam;
  /** Brings each page to fewer or more particles of equal weight. */
  resample(options: ResampleOptions): Beam;
  /** Gives a row of statistics for each page, bunch or slice. */
  statistics(options?: AnalysisOptions): Promise<StatisticsRow[]>;
  /** Gives histograms of each page. */
  histograms(options?: HistogramOptions): Promise<TablePage[]>;
  /** Gives the bunching factor of each page. */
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

  page(number: number): Beam {
    return this.after((pages) => pageAt(pages, requireWhole('the page', number, 1)));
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

  profile(table: Input): Beam {
    return this.after((pages, run) => profileStage(fileOf(table))(pages, run));
  }

  match(targets: MatchTargets): Beam {
    return this.after(matchStage(targets));
  }

  prepare({ scan, keepColumns, kineticEnergy, ...options }: PrepareFields = {}): Beam {
    return new Pipeline(
      jobSource({
        kind: 'sdds_beam',
        options,
        inputs: [this.source],
        reading: {},
        scan,
        keepColumns,
        kineticEnergy,
      }),
      this.execution,
    );
  }

  merge(others: Beam | readonly Beam[] = [], options: MergeOptions = {}): Beam {
    return new Pipeline(async (run) => {
      checkOptions(options, MERGE_OPTIONS);
      const inputs = [];
      for (const source of this.sourcesWith(others)) inputs.push(await particlesOf(source, run));
      return merged(inputs, options.tag, run.notify);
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

  write(path: FileName, options: WriteOptions = {}): Promise<WriteResult> {
    return writeSource(this.source, path, options, this.execution);
  }

  statistics(options: AnalysisOptions = {}): Promise<StatisticsRow[]> {
    return this.use(
      options,
      ANALYSIS_OPTIONS,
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

  histograms(options: HistogramOptions = {}): Promise<TablePage[]> {
    return this.use(options, HISTOGRAM_OPTIONS, async (pages, { notify }) =>
      pagesInMemory(await beamHistograms(pages, options, notify)),
    );
  }

  spectrum(options: SpectrumOptions = {}): Promise<SpectrumPage[]> {
    return this.use(
      options,
      SPECTRUM_OPTIONS,
      async (pages) => (await pagesInMemory(await spectrumOf(pages, options))) as SpectrumPage[],
    );
  }

  async plot(
    path: FileName,
    { compare = [], ...options }: Parameters<Beam['plot']>[1] = {},
  ): Promise<void> {
    await plotSources(this.sourcesWith(compare), fileOf(path), options, this.execution);
  }

  private after(stage: Stage): Beam {
    return new Pipeline(
      async (run) => stage(await particlesOf(this.source, run), run),
      this.execution,
    );
  }

  private sourcesWith(others: Beam | readonly Beam[]): Source[] {
    return [this, others].flat().map((beam) => {
      if (beam instanceof Pipeline) return beam.source;
      throw usageError('another beam must be one that readBeam, beamFrom or their like gave');
    });
  }

  private async use<T>(
    options: object,
    table: OptionTable,
    sink: (pages: Pages, run: Run) => Promise<T>,
    source = this.source,
  ): Promise<T> {
    checkOptions(options, table);
    return withRun(this.execution, {}, async (run) => sink(await particlesOf(source, run), run));
  }
}
