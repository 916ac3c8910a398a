// The steps of one &sdds_beam run. Each takes one pass to measure, and one for each copy to deliver.
import type { BeamLayout, BeamPage, Pages } from '../../beam/beam.js';
import { BUNCH_COLUMN, momentsByBunch, TRAIN_PARAMETERS } from '../../beam/bunches.js';
import { withEqualWeights } from '../../beam/equal-weights.js';
import { withKeptColumns } from '../../beam/kept-columns.js';
import type { MeasuredFor, MeasureRequest } from '../../beam/measurement.js';
import { P, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import type { Run } from '../../beam/run.js';
import { ELECTRON, type Species } from '../../beam/species.js';
import { SPECIES_PARAMETER } from '../../beam/to-table.js';
import { counted, dataError, listed, type Notify } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { FieldError } from '../../options/fields.js';
import { randomStream } from '../../quasi/random.js';
import type { RunSettings } from '../run-fields.js';
import { addBunchColumn, trainParameters } from './bunched-mode.js';
import { reconcile, type SddsBeamSettings } from './fields.js';
import { bunchesOf, findIdSlots } from './page-groups.js';
import { Placement } from './placement.js';
import { ringSequence, sampleRings } from './rings.js';
import { type Draws, sampleBunch, type Sampled } from './sampling.js';

type Settings = SddsBeamSettings & RunSettings;

export async function* prepareSteps(
  given: readonly Pages[],
  asked: Settings,
  keepColumns: boolean,
  run: Run,
): AsyncGenerator<BeamPage> {
  const { notify } = run;
  const settings = { ...asked, ...reconcile(asked, notify) };
  const inputs = given.map((pages) => {
    const trimmed = withKeptColumns(
      pages,
      keepColumns,
      notify,
      settings.use_bunched_mode ? BUNCH_COLUMN.name : undefined,
    );
    return run.target === 'weighted' ? trimmed : withEqualWeights(trimmed, settings.seed, notify);
  });
  const draws = {
    random: await randomStream(settings.seed, settings.inhibit_seed_permutation),
    ringAngles: ringSequence(settings),
    nextId: 1,
  };
  const slots = settings.use_bunched_mode
    ? await findIdSlots(bunchesOf(inputs, settings, notify))
    : 0;
  if (settings.use_bunched_mode && slots === 0) {
    notify('use_bunched_mode is set, but no page has IDSlotsPerBunch; the beam is a single bunch');
  }
  const maker = new StepMaker(listed(inputs.map(({ name }) => name)), settings, slots, run);
  const stepCount = settings.n_steps ?? (settings.reuse_bunch ? 1 : Infinity);
  noteDifferences(settings, stepCount, inputs.length, notify);

  let number = 0;
  for await (const bunch of bunchesOf(inputs, settings, notify)) {
    const keeps = bunch.layout.isRings
      ? settings.one_random_bunch
      : settings.save_initial_coordinates;
    let sampled: Sampled | undefined;
    do {
      const isRepeat = sampled !== undefined && keeps;
      if (!sampled || !isRepeat) sampled = await maker.sample(bunch, draws);
      if (++number === stepCount || (settings.reuse_bunch && keeps)) maker.requireParticles();
      yield await maker.stepOf(bunch, sampled, number, isRepeat);
    } while (settings.reuse_bunch && number < stepCount);
    if (number >= stepCount) break;
  }
  maker.requireParticles();
  if (number < (settings.n_steps ?? 0)) {
    notify(`n_steps is ${settings.n_steps}, but the input has only ${counted(number, 'bunch')}`);
  }
}

function noteDifferences(settings: Settings, steps: number, files: number, notify: Notify): void {
  const { n_tables_to_skip, track_pages_separately, reuse_bunch, save_initial_coordinates } =
    settings;
  if (n_tables_to_skip > 0 && !track_pages_separately) {
    notify('n_tables_to_skip is obeyed; elegant 2026.3 ignores it when pages are joined');
  }
  if (!reuse_bunch || steps <= 1) return;
  if (track_pages_separately) {
    notify('reuse_bunch repeats the first page; elegant 2026.3 moves on to later pages');
  }
  if (files > 1 && !save_initial_coordinates) {
    notify(
      'reuse_bunch repeats the first file of input_list; elegant 2026.3 cycles through the files',
    );
  }
}

class StepMaker {
  private pCentral: number | undefined;
  private readonly fullRequest: MeasureRequest & { moments: 'planes' };
  /** Over all steps, to explain a run without particles. */
  private readonly total = { read: 0, sampled: 0, passed: 0 };

  private readonly rejected = new Range();
  private latest: { from: BeamLayout; species: Species; layout: BeamLayout } | undefined;

  constructor(
    private readonly name: string,
    private readonly settings: Settings,
    private readonly slots: number,
    private readonly run: Run,
  ) {
    const hasCopies = settings.n_duplicates > 0;
    this.pCentral = settings.p_central;
    this.fullRequest = {
      moments: 'planes',
      ranges: run.needsRanges || hasCopies,
      idRange: hasCopies,
    };
  }

  /** Where nothing depends on the moments, a bunch is read only once. */
  private get needsMoments(): boolean {
    const { center_transversely, center_arrival_time, n_duplicates } = this.settings;
    return (
      center_transversely ||
      center_arrival_time ||
      n_duplicates > 0 ||
      this.run.needsRanges ||
      this.pCentral === undefined
    );
  }

  async sample(page: BeamPage, draws: Draws): Promise<Sampled> {
    const { settings, total } = this;
    const result = await (page.layout.isRings ? sampleRings : sampleBunch)(
      page,
      settings,
      draws,
      this.needsMoments ? this.fullRequest : {},
    );
    total.read += result.read;
    total.sampled += result.sampled;
    total.passed += result.passed;
    if (total.passed === 0) {
      this.rejected.merge((await result.candidates.measure({ ranges: true })).ranges[P]);
    }
    if (settings.p_lower === 0 && result.passed < result.sampled) {
      this.run.notify('p_upper is applied; elegant 2026.3 ignores it when p_lower is 0');
    }
    return result;
  }

  async stepOf(
    page: BeamPage,
    { particles: bunch, share, read, sampled, passed, areRings }: Sampled,
    step: number,
    isRepeat: boolean,
  ): Promise<BeamPage> {
    const { settings, slots } = this;
    const measured = this.needsMoments ? await bunch.measure(this.fullRequest) : undefined;
    const count = await bunch.count();
    if (count > 0) this.pCentral ??= measured?.moments.mean[P];

    const { pCentral = NaN } = this;
    const delay = settings.bunch_frequency > 0 ? (step - 1) / settings.bunch_frequency : 0;
    const placement = new Placement(
      settings,
      measured?.moments,
      pCentral,
      isRepeat ? { first: 0, last: delay } : { first: delay, last: 0 },
    );
    const result = measured && placement.resultOf(measured);
    if (result && placement.copies > 1) this.checkCopies(measured?.idRange, result, slots || count);
    const formsBunches = slots > 0 || placement.stagger[T] !== 0;
    const separateCopies = formsBunches ? placement.copies : 1;
    const train =
      slots > 0
        ? trainParameters(
            await momentsByBunch(bunch, slots),
            placement,
            settings.fiducialization_bunch,
            this.run.notify,
          )
        : undefined;
    const placed = placement.apply(bunch, count, slots || count);
    const bunches = train?.Bunches ?? separateCopies;
    return {
      origin: page.origin,
      number: step,
      layout: this.layoutOf(page),
      parameters: train ?? {},
      step,
      charge: (settings.charge ?? page.charge) * share * separateCopies,
      species: page.species,
      pCentral,
      idSlots:
        slots ||
        (placement.copies === 1
          ? page.idSlots
          : formsBunches && isNumberedOnce(measured?.idRange, count)
            ? count
            : 0),
      hasIds: true,
      isWeighted: page.isWeighted,
      isAtCathode: page.isAtCathode,
      hasRestingRows: page.hasRestingRows,
      particles: (train ? placed.through(addBunchColumn(slots)) : placed).knowing(result ?? {}),
      prepareCounts: isRepeat
        ? { read: 0, sampled: 0, passed: 0, areRings, bunches }
        : { read, sampled, passed, areRings, bunches },
    };
  }

  requireParticles(): void {
    const { read, sampled, passed } = this.total;
    if (passed > 0) return;
    const { sample_fraction, p_lower, p_upper } = this.settings;
    const limits = `p_lower = ${p_lower}${p_upper < Number.MAX_VALUE ? ` and p_upper = ${p_upper} keep` : ' keeps'}`;
    const cause =
      read === 0
        ? 'its pages hold no particles'
        : sampled === 0
          ? `sample_fraction = ${sample_fraction} keeps none of the ${counted(read, 'row')}`
          : `${limits} no particle; p runs from ${this.rejected.min} to ${this.rejected.max}`;
    throw dataError(this.name, cause);
  }

  private layoutOf({ layout: from, species }: BeamPage): BeamLayout {
    if (this.latest?.from !== from || this.latest.species !== species) {
      const isTrain = this.slots > 0;
      const parameters = [
        ...(isTrain ? TRAIN_PARAMETERS : []),
        ...(species === ELECTRON ? [] : [SPECIES_PARAMETER]),
      ];
      this.latest = {
        from,
        species,
        layout: { parameters, extras: [...(isTrain ? [BUNCH_COLUMN] : []), ...from.extras] },
      };
    }
    return this.latest.layout;
  }

  private checkCopies(
    ids: Range | undefined,
    { moments, ranges }: MeasuredFor<{ moments: true }>,
    idStep: number,
  ): void {
    if (moments.count > LIMITS.particlesPerStep) {
      const cause = `makes ${moments.count} particles, past the limit of ${LIMITS.particlesPerStep} a step`;
      throw new FieldError('n_duplicates', `n_duplicates = ${this.settings.n_duplicates} ${cause}`);
    }
    if (ranges && ranges[P].min <= 0) {
      throw new FieldError(
        'duplicate_stagger',
        `duplicate_stagger[5] takes p down to ${ranges[P].min}`,
      );
    }
    if (ids && ids.max - ids.min >= idStep) {
      this.run.notify('the particleID ranges of the duplicates overlap');
    }
  }
}

/** Outside bunched mode, slots are stated only where they do tell the copies apart. */
function isNumberedOnce(ids: Range | undefined, count: number): boolean {
  return ids !== undefined && ids.min >= 1 && ids.max <= count;
}
