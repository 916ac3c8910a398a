import { totalmem } from 'node:os';
import type { OpenBeam } from '../beam/beam.js';
import { BUNCHED_BEAM_FIELDS } from '../beam/generate/fields.js';
import {
  BUNCHED_BEAM_MOMENTS_FIELDS,
  ellipsesFromMoments,
} from '../beam/generate/moment-fields.js';
import { generateSteps } from '../beam/generate/steps.js';
import type { BeamInput } from '../beam/prepare/bunches.js';
import { SDDS_BEAM_FIELDS, type SddsBeamSettings } from '../beam/prepare/fields.js';
import { prepareSteps, type RowCounts } from '../beam/prepare/steps.js';
import { withEqualWeights } from '../beam/resample.js';
import { RUN_FIELDS, type RunSettings } from '../beam/run-fields.js';
import { ELECTRON, speciesNamed } from '../beam/species.js';
import type { Step } from '../beam/step.js';
import { type Notify, once } from '../errors.js';
import { report, yieldIfBusy } from '../files/activity.js';
import { statOf } from '../files/paths.js';
import { describeSettings, FieldError, type FieldTable, settle } from '../namelist/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { type InputOptions, openBeam } from './open-beam.js';
import { axesOf, overridden, pointsOf, type Scan, type ScanAxis } from './scan.js';

/** A beam to make, whether it was described by flags, options or a command file. */
export interface Job extends Pick<InputOptions, 'from' | 'species' | 'notify'> {
  kind: keyof typeof TABLES;
  /** From `&vary_element`. */
  bunchesPerStep?: number;
  /** The block's fields and the run's, unchecked. */
  options: Record<string, unknown>;
  /** In place of `input` and `input_list`. */
  inputs?: readonly string[];
  scan?: Scan;
  /** Makes a path of a file's name. */
  find?: (name: string) => string;
  /** Adds to an error the line that caused it. */
  explain?: (error: unknown) => unknown;
}

export interface ScannedStep {
  step: Step;
  /** The value of each of the run's `axes`. */
  point: number[];
}

const TABLES = {
  sdds_beam: { ...SDDS_BEAM_FIELDS, ...RUN_FIELDS },
  bunched_beam: { ...BUNCHED_BEAM_FIELDS, ...RUN_FIELDS },
  bunched_beam_moments: { ...BUNCHED_BEAM_MOMENTS_FIELDS, ...RUN_FIELDS },
};

/** One execution of a job. `axes` and `description` are known once the first step is. */
export class JobRun {
  readonly rows: RowCounts = { read: 0, sampled: 0, passed: 0, areRings: false };
  axes: ScanAxis[] = [];
  description = '';
  private readonly notify: Notify;
  /** Pipes can be opened only once, so they stay open from run to run. */
  private readonly pipes = new Map<string, OpenBeam>();

  constructor(
    private readonly job: Job,
    private readonly withRanges: boolean,
  ) {
    this.notify = once(job.notify);
  }

  async *steps(): AsyncGenerator<ScannedStep> {
    const { job } = this;
    try {
      const table: FieldTable = TABLES[job.kind];
      const options = { ...job.options, seed: this.seedOf(job.options.seed) };
      this.axes = await axesOf(job.scan ?? {}, table, job.find ?? String);
      const inputs = job.inputs ? { input: job.inputs.join(' ') } : {};
      const { seed, ...settings } = settle(table, { ...options, ...inputs });
      this.description = `${job.kind} ${describeSettings(table, settings)} seed=${JSON.stringify(seed)}`;
      for (const point of pointsOf(this.axes)) {
        for await (const step of this.stepsOf(overridden(options, this.axes, point))) {
          yield { step, point };
        }
      }
    } catch (error) {
      throw job.explain?.(error) ?? error;
    } finally {
      for (const pipe of this.pipes.values()) await pipe.close();
    }
  }

  private stepsOf(options: Record<string, unknown>): AsyncIterable<Step> {
    const { job, withRanges, notify, rows } = this;
    if (job.kind === 'sdds_beam') {
      const settings = settle(TABLES.sdds_beam, options);
      const inputs = inputsOf(job, settings).map((path) => this.inputOf(path, settings));
      return prepareSteps(inputs, settings, settings, {
        withRanges,
        rows,
        notify,
        bunchesPerStep: job.bunchesPerStep ?? 1,
      });
    }
    const settings = settle(
      TABLES.bunched_beam,
      job.kind === 'bunched_beam' ? options : ellipsesFromMoments(options),
    );
    const species = job.species === undefined ? ELECTRON : speciesNamed(job.species);
    const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    return generateSteps(settings, settings, {
      species,
      withRanges,
      memoryBytes,
      pause,
      notify,
    });
  }

  private inputOf(path: string, settings: SddsBeamSettings & RunSettings): BeamInput {
    const { job, notify, pipes } = this;
    const options = {
      from: job.from,
      species: job.species,
      p_central: settings.p_central,
      inputType: settings.input_type,
      notify,
    };
    return async () => {
      const isPipe = path === '-' || statOf(path)?.isFile() === false;
      const beam = pipes.get(path) ?? (await openBeam(path, options));
      if (isPipe) pipes.set(path, beam);
      return {
        ...withEqualWeights(beam, settings.seed, notify),
        close: async () => (isPipe ? undefined : beam.close()),
      };
    };
  }

  private seedOf(given: unknown): unknown {
    if (settle(RUN_FIELDS, { seed: given }).seed !== 0) return given ?? DEFAULT_SEED;
    const seed = 1 + (Date.now() % (2 ** 31 - 2));
    this.notify(`the seed from the clock is ${seed}`);
    return seed;
  }
}

/** The paths of the files that a job reads. */
export function inputsOf(
  job: Job,
  { input, input_list }: { input?: unknown; input_list?: unknown },
): readonly string[] {
  if (input && input_list) throw new FieldError('input_list', 'give input or input_list, not both');
  const listed = typeof input_list === 'string' ? input_list.split(/[\s,]+/).filter(Boolean) : [];
  const names = job.inputs ?? (typeof input === 'string' && input !== '' ? [input] : listed);
  if (names.length === 0) {
    throw new FieldError('input', 'there is no beam to read: give input or input_list');
  }
  return names.map(job.find ?? String);
}

function pause(done: number, total: number): Promise<void> {
  report({ action: 'drawing', name: 'points', done, total });
  return yieldIfBusy();
}
