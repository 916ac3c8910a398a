// The steps of one &bunched_beam run, a page each.
import { chooseExtras, numberRows } from '../../beam/basic-operations.js';
import { pageWith, type BeamPage, type PrepareCounts } from '../../beam/beam.js';
import { LIGHT_SPEED } from '../../beam/particles.js';
import type { RunSettings } from '../run-fields.js';
import type { Run } from '../../beam/run.js';
import { ELECTRON, type Species } from '../../beam/species.js';
import { SPECIES_PARAMETER, SPIN_COLUMNS } from '../../beam/to-table.js';
import { FieldError } from '../../options/fields.js';
import { randomStream } from '../../quasi/random.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { drawBunch, finishBunch, gridSize, placeGrid, recipesOf } from './bunch.js';
import { DrawnColumns } from './drawn-columns.js';
import type { BunchedBeamSettings } from './fields.js';
import { planesOf } from './planes.js';

const NO_INPUT: PrepareCounts = { read: 0, sampled: 0, passed: 0, areRings: false, bunches: 1 };

/** Under `&correct`, elegant takes the bunch several times a step, and tracks only the last. */
export interface Takings {
  perStep: number;
  /** The first full bunch serves all steps. */
  keepsFirst: boolean;
}

export interface Repetition {
  takings?: Takings | undefined;
  /** Writes even equal bunches at every step, since their charges will differ. */
  repeatsSteps?: boolean;
}

export async function* generateSteps(
  settings: BunchedBeamSettings & RunSettings,
  species: Species,
  {
    takings: { perStep, keepsFirst } = { perStep: 1, keepsFirst: false },
    repeatsSteps,
  }: Repetition,
  run: Run,
): AsyncGenerator<BeamPage> {
  const { n_particles_per_bunch: wanted, bunch_frequency: frequency } = settings;
  const spin = unitSpin(settings.spin);
  const momentum = settings.Po || settings.p_central;
  if (!momentum) throw new FieldError('Po', 'the bunch needs a momentum: give p_central or Po');
  let planes = planesOf(settings, momentum);
  const grid = planes[0].type === 'dynamic-aperture' ? gridSize(planes, wanted) : undefined;
  if (!grid) recipesOf(settings, planes);

  const random = await randomStream(settings.seed, settings.inhibit_seed_permutation);
  const isSame = settings.one_random_bunch || wanted === 1;
  const key = isSame ? Math.trunc(1e8 * random.next()) : 0;
  const distinct = settings.first_is_fiducial && perStep === 1 ? 2 : 1;
  const stepCount = Math.min(
    settings.n_steps ?? distinct,
    isSame && frequency === 0 && !repeatsSteps ? distinct : Infinity,
  );
  if (stepCount < distinct) {
    run.notify('with first_is_fiducial, the only step is a single particle');
  }

  const layout = {
    parameters: species === ELECTRON ? [] : [SPECIES_PARAMETER],
    extras: spin ? SPIN_COLUMNS : [],
  };
  const flat = {
    eta_x: 0,
    etap_x: 0,
    eta_y: 0,
    etap_y: 0,
    momentum_chirp: 0,
    centroid: [...settings.centroid.slice(0, 4), 0, 0],
  };

  const bunch = new DrawnColumns(
    grid ? grid[0] * grid[1] : wanted,
    !grid && settings.randomize_order.some(Boolean),
  );
  try {
    if (grid) await placeGrid(bunch, planes, grid);
    let drawn: Awaited<ReturnType<typeof drawBunch>> | undefined;
    for (let taking = 1, nextId = 1; taking <= stepCount * perStep; taking++) {
      const isFiducial = settings.first_is_fiducial && taking === 1;
      const columns = isFiducial ? new DrawnColumns(1, false) : bunch;
      if (!drawn || !(isSame || keepsFirst) || (settings.first_is_fiducial && taking === 2)) {
        if (isSame) {
          random.reseed(key);
          planes = planesOf(settings, momentum);
        }
        drawn = await drawBunch(columns, settings, planes, random, run.notify);
      }
      const [step, firstId] = [taking / perStep, nextId];
      if (!isFiducial) nextId += bunch.count;
      if (!Number.isInteger(step)) continue;

      const delay =
        frequency && ((step - 1) * LIGHT_SPEED * momentum) / Math.hypot(1, momentum) / frequency;
      let particles = drawn.particles
        .through(
          finishBunch(
            grid ? { ...settings, ...flat } : settings,
            momentum,
            drawn.strayDispersion,
            delay,
          ),
        )
        .through(numberRows(firstId));
      if (spin) {
        particles = particles.through(chooseExtras(spin.map((constant) => ({ constant }))));
      }

      // A fault in the fields shows here for a small bunch. A large one is not read once more just for that.
      if (run.needsRanges || columns.count <= 8 * BATCH_ROWS) {
        await particles.measure({ moments: 'planes', ranges: run.needsRanges });
      }
      const { p_central: pCentral = momentum, charge = 0 } = settings;
      yield pageWith({
        origin: 'the generated beam',
        number: step,
        layout,
        charge,
        species,
        pCentral,
        idSlots: columns.count,
        hasIds: true,
        particles,
        prepareCounts: NO_INPUT,
      });
    }
  } finally {
    await bunch.close();
  }
}

function unitSpin(given: (number | undefined)[]): number[] | undefined {
  if (given.every((part) => part === undefined)) return undefined;
  const parts = given.map((part, i) => part ?? Number(i === 2));
  const length = Math.hypot(...parts);
  if (length === 0) throw new FieldError('spin', 'spin is a direction, and cannot be 0, 0, 0');
  return parts.map((part) => part / length);
}
