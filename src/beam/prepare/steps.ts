import { counted, dataError, listed, type Notify } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { FieldError } from '../../namelist/fields.js';
import { randomStream } from '../../quasi/random.js';
import { P, T } from '../particles.js';
import type { RunSettings } from '../run-fields.js';
import { ELECTRON } from '../species.js';
import type { Step } from '../step.js';
import { type Survey, survey } from '../survey.js';
import { type BeamInput, bunchesOf, findIdSlots, type InputBunch } from './bunches.js';
import { reconcile, type SddsBeamSettings } from './fields.js';
import { IdCensus } from './id-census.js';
import { Placement } from './placement.js';
import { ringSequence } from './rings.js';
import { copyOf, type Draws, Sampler, Tally } from './sampler.js';

/** Rows of the input, summed over the steps that read it. */
export interface RowCounts {
  read: number;
  sampled: number;
  passed: number;
  areRings: boolean;
}

export interface PrepareContext {
  withRanges: boolean;
  bunchesPerStep: number;
  /** Added to as the steps go by. */
  rows: RowCounts;
  notify: Notify;
}

/** What the first pass over a bunch found, and the draws from which to repeat it. */
interface FirstPass extends Survey {
  bunch: InputBunch;
  start: Draws;
  tally: Tally;
  census: IdCensus;
}

/** The steps of one `&sdds_beam` run. Each takes one pass to measure and one per copy to deliver. */
export async function* prepareSteps(
  inputs: readonly BeamInput[],
  given: SddsBeamSettings,
  run: RunSettings,
  context: PrepareContext,
): AsyncGenerator<Step> {
  const { notify } = context;
  const settings = reconcile(given, notify);
  const draws = {
    random: await randomStream(run.seed),
    ringAngles: ringSequence(settings),
    nextId: 1,
  };
  const slots = settings.use_bunched_mode
    ? await findIdSlots(bunchesOf(inputs, settings, notify))
    : 0;
  if (settings.use_bunched_mode && slots === 0) {
    notify('use_bunched_mode is set, but no page has IDSlotsPerBunch; the beam is a single bunch');
  }
  const maker = new StepMaker(settings, run, slots, context);
  const stepCount = (run.n_steps ?? (settings.reuse_bunch ? 1 : Infinity)) * context.bunchesPerStep;
  noteDifferences(settings, stepCount, notify);
  let number = 0;
  for await (const bunch of bunchesOf(inputs, settings, notify)) {
    const keeps = bunch.beam.isRings
      ? settings.one_random_bunch
      : settings.save_initial_coordinates;
    let pass: FirstPass | undefined;
    do {
      const isRepeat = pass !== undefined && keeps;
      if (!pass || !isRepeat) pass = await maker.measure(bunch, draws);
      if (pass.tally.read === 0 && !settings.track_pages_separately) break;
      const isLast = ++number === stepCount || (settings.reuse_bunch && keeps);
      if (isLast) maker.requireParticles();
      yield maker.stepOf(pass, Math.ceil(number / context.bunchesPerStep), isRepeat);
    } while (settings.reuse_bunch && number < stepCount);
    if (number >= stepCount) break;
  }
  maker.requireParticles();
  if (number < (run.n_steps ?? 0)) {
    notify(`n_steps is ${run.n_steps}, but the input has only ${counted(number, 'bunch')}`);
  }
}

function noteDifferences(settings: SddsBeamSettings, steps: number, notify: Notify): void {
  if (settings.n_tables_to_skip > 0 && !settings.track_pages_separately) {
    notify('n_tables_to_skip is obeyed; elegant 2025.1 ignores it when pages are joined');
  }
  if (settings.reuse_bunch && settings.track_pages_separately && steps > 1) {
    notify('reuse_bunch repeats the first page; elegant 2025.1 moves on to later pages');
  }
}

class StepMaker {
  private readonly sampler: Sampler;
  private pCentral: number | undefined;
  /** Over all steps, to explain a run without particles. */
  private readonly total = new Tally();
  private readonly names = new Set<string>();

  constructor(
    private readonly settings: SddsBeamSettings,
    private readonly run: RunSettings,
    private readonly slots: number,
    private readonly context: PrepareContext,
  ) {
    this.sampler = new Sampler(settings);
    this.pCentral = run.p_central;
  }

  async measure(bunch: InputBunch, draws: Draws): Promise<FirstPass> {
    const { settings, context, total } = this;
    const [start, tally, census] = [copyOf(draws), new Tally(), new IdCensus(this.slots)];
    const withIds = this.slots > 0 || settings.n_duplicates > 0;
    const measured = await survey(
      this.sampler.pass(bunch, draws, withIds, tally),
      context.withRanges || settings.n_duplicates > 0,
      withIds ? (batch) => census.add(batch) : undefined,
    );
    for (const key of ['read', 'sampled', 'passed'] as const) {
      total[key] += tally[key];
      context.rows[key] += tally[key];
    }
    context.rows.areRings ||= bunch.beam.isRings;
    this.names.add(bunch.beam.name);
    if (!tally.rejected.isEmpty) {
      total.rejected.add(Float64Array.of(tally.rejected.min, tally.rejected.max), 2);
    }
    if (settings.p_lower === 0 && tally.passed < tally.sampled) {
      context.notify('p_upper is applied; elegant 2025.1 ignores it when p_lower is 0');
    }
    if (measured.shape.count > 0) this.pCentral ??= measured.shape.mean[P];
    return { ...measured, bunch, start, tally, census };
  }

  stepOf(pass: FirstPass, number: number, isRepeat: boolean): Step {
    const { settings, run, sampler, slots, pCentral = NaN } = this;
    const { tally, shape } = pass;
    const delay = run.bunch_frequency > 0 ? (number - 1) / run.bunch_frequency : 0;
    const delays = isRepeat ? { first: 0, last: delay } : { first: delay, last: 0 };
    const placement = new Placement(settings, shape, pCentral, delays);
    const result = placement.resultOf(pass);
    const idStep = slots || shape.count;
    if (placement.copies > 1) this.checkCopies(pass, result, idStep);
    const formsBunches = slots > 0 || placement.stagger[T] !== 0;
    const separateCopies = formsBunches ? placement.copies : 1;
    const share = tally.sampled > 0 ? tally.passed / tally.sampled : 0;
    return {
      ...result,
      number,
      pCentral,
      charge: (run.charge ?? tally.charge) * share * separateCopies,
      species: tally.species ?? ELECTRON,
      idSlotsPerBunch: slots || this.plainIdSlots(pass, formsBunches),
      bunches: slots > 0 ? pass.census.countBunches(placement.copies) : separateCopies,
      train: slots > 0 ? this.trainOf(pass.census, placement, result) : undefined,
      // Copies and bunched mode have measured with IDs, so a packed step has neither.
      packedRows: tally.isPacked
        ? () => sampler.repack(pass.bunch, placement.motionOf(0))
        : undefined,
      async *batches() {
        for (let copy = 0; copy < placement.copies && shape.count > 0; copy++) {
          for await (const batch of sampler.pass(pass.bunch, copyOf(pass.start), true)) {
            placement.apply(batch, copy);
            if (copy > 0) batch.raiseIds(copy * idStep);
            yield batch;
          }
        }
      },
    };
  }

  requireParticles(): void {
    const { read, sampled, passed, rejected } = this.total;
    if (passed > 0) return;
    const { sample_fraction, p_lower, p_upper } = this.settings;
    const cause =
      read === 0
        ? 'its pages hold no particles'
        : sampled === 0
          ? `sample_fraction = ${sample_fraction} keeps none of the ${counted(read, 'row')}`
          : `p_lower = ${p_lower} and p_upper = ${p_upper} keep no particle; p runs from ${rejected.min} to ${rejected.max}`;
    throw dataError(listed(this.names), cause);
  }

  /** Outside bunched mode, slots are stated only where they do tell the bunches apart. */
  private plainIdSlots({ tally, census, shape }: FirstPass, formsBunches: boolean): number {
    if (this.settings.n_duplicates === 0) return tally.idSlots;
    return formsBunches && census.ids.min >= 1 && census.ids.max <= shape.count ? shape.count : 0;
  }

  private checkCopies({ census }: FirstPass, { shape, ranges }: Survey, idStep: number): void {
    if (shape.count > LIMITS.particlesPerStep) {
      const cause = `makes ${shape.count} particles, past the limit of ${LIMITS.particlesPerStep} a step`;
      throw new FieldError('n_duplicates', `n_duplicates = ${this.settings.n_duplicates} ${cause}`);
    }
    if (ranges[P].min <= 0) {
      throw new FieldError(
        'duplicate_stagger',
        `duplicate_stagger[5] takes p down to ${ranges[P].min}`,
      );
    }
    if (census.ids.max - census.ids.min >= idStep) {
      this.context.notify('the particleID ranges of the duplicates overlap');
    }
  }

  private trainOf(census: IdCensus, placement: Placement, { shape }: Survey): Step['train'] {
    const fiducialBunch = this.settings.fiducialization_bunch;
    const tFiducial = fiducialBunch < 0 ? shape.mean[T] : census.meanTime(fiducialBunch, placement);
    if (Number.isNaN(tFiducial) && shape.count > 0) {
      const cause = `fiducialization_bunch is ${fiducialBunch}, and that bunch has no particles`;
      if (fiducialBunch > 0) throw new FieldError('fiducialization_bunch', cause);
      this.context.notify(`${cause}; tFiducial is NaN`);
    }
    return { fiducialBunch, tFiducial };
  }
}
