import type { Notify } from '../../errors.js';
import { mebibytes } from '../../limits.js';
import { FieldError } from '../../namelist/fields.js';
import { randomStream } from '../../quasi/random.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { LIGHT_SPEED, Particles } from '../particles.js';
import type { RunSettings } from '../run-fields.js';
import type { Species } from '../species.js';
import type { Step } from '../step.js';
import { surveyColumns } from '../survey.js';
import { drawBunch, finishBunch, gridBunch, newColumns, type Pause, recipesOf } from './bunch.js';
import type { BunchedBeamSettings } from './fields.js';
import { planesOf } from './planes.js';

export interface GenerateContext {
  species: Species;
  withRanges: boolean;
  /** The memory that a bunch may take. It is held whole, since its moments correct it. */
  memoryBytes: number;
  pause: Pause;
  notify: Notify;
}

/** The steps of one `&bunched_beam` run. */
export async function* generateSteps(
  settings: BunchedBeamSettings,
  run: RunSettings,
  context: GenerateContext,
): AsyncGenerator<Step> {
  const momentum = settings.Po || run.p_central;
  if (!momentum) throw new FieldError('Po', 'the bunch needs a momentum: give p_central or Po');
  let planes = planesOf(settings, momentum);
  const isGrid = planes[0].type === 'dynamic-aperture';
  if (!isGrid) recipesOf(settings, planes);
  requireMemory(settings, context.memoryBytes);
  const random = await randomStream(run.seed);
  const isSame = settings.one_random_bunch || settings.n_particles_per_bunch === 1;
  const key = isSame ? Math.trunc(1e8 * random.next()) : 0;
  let nextId = 1;
  const distinct = settings.first_is_fiducial ? 2 : 1;
  const stepCount = Math.min(
    run.n_steps ?? distinct,
    isSame && run.bunch_frequency === 0 ? distinct : Infinity,
  );
  if (stepCount < distinct) {
    context.notify('with first_is_fiducial, the only step is a single particle');
  }

  const count = settings.n_particles_per_bunch;
  let drawn: Float64Array[] | undefined;
  for (let number = 1; number <= stepCount; number++) {
    if (isSame) {
      random.reseed(key);
      planes = planesOf(settings, momentum);
    }
    const isFiducial = number < distinct;
    const columns = isFiducial
      ? newColumns(1)
      : isGrid
        ? gridBunch(planes, count)
        : (drawn ??= newColumns(count));
    const stray = await drawBunch(columns, settings, planes, random, context.pause);
    const delay =
      run.bunch_frequency &&
      ((number - 1) * LIGHT_SPEED * momentum) / Math.hypot(1, momentum) / run.bunch_frequency;
    const flat = {
      eta_x: 0,
      etap_x: 0,
      eta_y: 0,
      etap_y: 0,
      momentum_chirp: 0,
      centroid: [...settings.centroid.slice(0, 4), 0, 0],
    };
    finishBunch(
      columns,
      isGrid ? { ...settings, ...flat } : settings,
      momentum,
      isGrid ? [0, 0, 0, 0] : stray,
      delay,
    );
    const firstId = nextId;
    if (!isFiducial) nextId += columns[0].length;
    const measured = surveyColumns(columns, context.withRanges);
    if (!measured.shape.mean.every(Number.isFinite)) {
      throw new FieldError(
        'emit_x',
        'the emittances, sizes or centroid are too large to compute with',
      );
    }
    yield {
      ...measured,
      number,
      pCentral: run.p_central ?? momentum,
      charge: run.charge ?? 0,
      species: context.species,
      idSlotsPerBunch: measured.shape.count,
      bunches: 1,
      batches: batchesOf(columns, firstId),
    };
  }
}

function requireMemory(
  { n_particles_per_bunch: count, randomize_order }: BunchedBeamSettings,
  most: number,
): void {
  const needed = count * (randomize_order.some(Boolean) ? 64 : 48);
  if (needed <= most) return;
  const cause = `needs ${mebibytes(needed)} of memory, and there are ${mebibytes(most)}`;
  throw new FieldError('n_particles_per_bunch', `n_particles_per_bunch = ${count} ${cause}`);
}

/** Copies, since a batch's receiver may change it. */
function batchesOf(columns: Float64Array[], firstId: number): () => AsyncGenerator<Particles> {
  const total = columns[0].length;
  return async function* () {
    const batch = Particles.withRoom(Math.min(total, BATCH_ROWS));
    for (let start = 0; start < total; start += BATCH_ROWS) {
      batch.count = Math.min(BATCH_ROWS, total - start);
      columns.forEach((values, i) =>
        batch.coordinates[i].set(values.subarray(start, start + batch.count)),
      );
      batch.numberFrom(start + firstId);
      yield batch;
    }
  };
}
