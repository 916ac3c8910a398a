import { Bins, DEFAULT_BINS, requireBinCount } from '../analysis/bins.js';
import { histogramColumns, histogramValues } from '../analysis/histogram-table.js';
import { Histogram } from '../analysis/histogram.js';
import { PARTICLE_BYTES } from '../beam/packed-rows.js';
import { COORDINATES } from '../beam/particles.js';
import type { RowCounts } from '../beam/prepare/steps.js';
import type { Step } from '../beam/step.js';
import { bunchNumberer, stepLayout, stepParameters } from '../beam/to-table.js';
import { dataError, usageError } from '../errors.js';
import { type Output, requireRoom, withOutputs } from '../files/output.js';
import { OutputBuffer } from '../io/output-buffer.js';
import { SddsEncoder } from '../sdds/encode/writer.js';
import { byName } from '../sdds/model.js';
import type { Scalar } from '../sdds/values.js';
import { inputsOf, type Job, JobRun, type ScannedStep } from './job.js';
import { requireApart, requireSddsName } from './outputs.js';

export interface WriteOptions {
  /** A second file, for a histogram of each coordinate on each page. */
  hist?: string;
  bins?: number;
}

export interface JobSummary {
  rows: RowCounts;
  pages: number;
  particles: number;
  bunches: number;
  charge: number;
  /** The first that has particles. */
  first: Pick<Step, 'shape' | 'species' | 'number'> | undefined;
}

const HISTOGRAM_COLUMNS = histogramColumns(COORDINATES.map((coordinate) => [coordinate]));

/** Writes both files or neither. */
export async function writeJob(
  job: Job,
  path: string,
  { hist, bins = DEFAULT_BINS }: WriteOptions = {},
): Promise<JobSummary> {
  requireBinCount(bins);
  await requireSddsName(path);
  if (hist !== undefined) {
    if (hist === path) throw usageError(`the beam and its histograms cannot both go to ${path}`);
    requireApart(hist, [path], 'the beam');
    if (job.kind === 'sdds_beam') requireApart(hist, inputsOf(job, job.options));
  }
  const run = new JobRun(job, hist !== undefined);
  return withOutputs(hist === undefined ? [path] : [path, hist], async (...outputs) => {
    let writer: StepWriter | undefined;
    for await (const scanned of run.steps()) {
      writer ??= new StepWriter(run, scanned.step, outputs, bins);
      await writer.write(scanned);
    }
    await writer?.finish();
    return writer?.summary ?? emptySummary(run);
  });
}

export function pageParameters(run: JobRun, { step, point }: ScannedStep): Record<string, Scalar> {
  return {
    ...stepParameters(step),
    ...byName(
      run.axes.map(({ parameter }) => parameter),
      (_, i) => point[i],
    ),
  };
}

function emptySummary({ rows }: JobRun): JobSummary {
  return { rows, pages: 0, particles: 0, bunches: 0, charge: 0, first: undefined };
}

class StepWriter {
  readonly summary: JobSummary;
  private readonly beam: SddsEncoder;
  private readonly histograms: SddsEncoder | undefined;
  private readonly bunchNumbers = bunchNumberer();

  constructor(
    private readonly run: JobRun,
    private readonly model: Step,
    private readonly outputs: Output[],
    private readonly bins: number,
  ) {
    const layout = stepLayout(model);
    const parameters = [...layout.parameters, ...run.axes.map(({ parameter }) => parameter)];
    [this.beam, this.histograms] = outputs.map((output, i) => {
      const description = {
        text: `sdds-beam ${run.description}`,
        contents: i === 0 ? 'phase space' : 'histograms',
      };
      const columns = i === 0 ? layout.columns : HISTOGRAM_COLUMNS;
      return new SddsEncoder(new OutputBuffer(output), {
        description,
        parameters,
        columns,
      }).writeHeader();
    });
    this.summary = emptySummary(run);
  }

  async write(scanned: ScannedStep): Promise<void> {
    const { step } = scanned;
    const [output] = this.outputs;
    if (step.species.name !== this.model.species.name) {
      throw dataError(
        output.name,
        `the inputs mix the species ${this.model.species.name} and ${step.species.name}`,
      );
    }
    requireRoom(output, step.shape.count * PARTICLE_BYTES);
    const parameters = pageParameters(this.run, scanned);
    const ranges = this.histograms ? step.ranges : [];
    const histograms = ranges.map((range) => new Histogram([new Bins(this.bins, range)]));
    await this.beam.startPage({ parameters, rowCount: step.shape.count });
    if (step.packedRows && !this.histograms) {
      for await (const bytes of step.packedRows()) await this.beam.writeEncodedRows(bytes);
    } else {
      await this.writeBatches(step, histograms);
    }
    await this.histograms?.startPage({ parameters, rowCount: this.bins });
    await this.histograms?.writeRows(histogramValues(HISTOGRAM_COLUMNS, histograms));
    this.count(step);
  }

  async finish(): Promise<void> {
    await this.beam.finish();
    await this.histograms?.finish();
  }

  private async writeBatches(step: Step, histograms: Histogram[]): Promise<void> {
    for await (const batch of step.batches()) {
      histograms.forEach((histogram, i) => histogram.add([batch.coordinates[i]], batch.count));
      const columns = batch.columns();
      await this.beam.writeRows(
        step.train
          ? { ...columns, bunch: this.bunchNumbers(batch, step.idSlotsPerBunch) }
          : columns,
      );
    }
  }

  private count({ shape, species, number, charge, bunches }: Step): void {
    const { summary } = this;
    summary.pages++;
    summary.particles += shape.count;
    summary.charge += charge;
    if (shape.count === 0) return;
    summary.bunches += bunches;
    summary.first ??= { shape, species, number };
  }
}
