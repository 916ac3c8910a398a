// The bunches of a train, which elegant tells apart by their particle IDs.
import { wordsOf } from '../io/bytes.js';
import { BATCH_ROWS, type ColumnDefinition, type ParameterDefinition } from '../sdds/model.js';
import type { BeamPage } from './beam.js';
import { type Moments, MomentSums } from './moments.js';
import { defineOperation } from './operation.js';
import { IDS, type Particles } from './particles.js';
import type { ParticleStream } from './stream.js';

export const BUNCH_COLUMN: ColumnDefinition = {
  name: 'bunch',
  type: 'long64',
  description: 'Bunch number, from 0',
};

export const TRAIN_PARAMETERS: readonly ParameterDefinition[] = [
  { name: 'Bunches', type: 'long', description: 'Number of bunches' },
  { name: 'FiducialBunch', type: 'long', description: 'Bunch that rf is phased to' },
  { name: 'tFiducial', type: 'double', units: 's', description: 'Mean t of the fiducial bunch' },
];

/** From 0. An ID of 0 counts as the first. Exact for IDs up to 2^53. */
function bunchOf(id: number, slots: number): number {
  return Math.max(Math.floor((id - 1) / slots), 0);
}

function bunchAt(idWords: Uint32Array, row: number, slots: number): number {
  return bunchOf(idWords[2 * row + 1] * 2 ** 32 + idWords[2 * row], slots);
}

/** Calls `visit` for each run of neighbouring particles of one bunch. With no slots, all are of bunch 0. */
export function forEachBunch(
  batch: Particles,
  slots: number,
  visit: (bunch: number, from: number, to: number) => void,
): void {
  if (slots === 0) return visit(0, 0, batch.count);
  const words = wordsOf(batch.id);
  for (let from = 0, to = 0; from < batch.count; from = to) {
    const bunch = bunchAt(words, from, slots);
    while (to < batch.count && bunchAt(words, to, slots) === bunch) to++;
    visit(bunch, from, to);
  }
}

/** 0 unless the page's IDs number its bunches. */
export function bunchSlotsOf(page: BeamPage): number {
  return page.hasIds ? page.idSlots : 0;
}

/** Whether the IDs fall in more than one bunch. */
export async function isTrain(page: BeamPage): Promise<boolean> {
  const slots = bunchSlotsOf(page);
  if (slots === 0) return false;
  const { min, max } = (await page.particles.measure({ idRange: true })).idRange;
  return bunchOf(max, slots) > bunchOf(min, slots);
}

/** The full moments of each bunch, in the order of their numbers. */
export async function momentsByBunch(
  particles: ParticleStream,
  slots: number,
): Promise<Map<number, Moments>> {
  const sums = new Map<number, MomentSums>();
  for await (const batch of particles.batches(IDS)) {
    forEachBunch(batch, slots, (bunch, from, to) => {
      if (!sums.has(bunch)) sums.set(bunch, new MomentSums(true));
      sums.get(bunch)?.add(batch.coordinates, from, to, batch.weight);
    });
  }
  return new Map(
    [...sums].sort(([a], [b]) => a - b).map(([bunch, { moments }]) => [bunch, moments]),
  );
}

export const keepBunch = defineOperation(
  'keepBunch',
  { isFilter: true, needs: IDS },
  ({ wanted, slots }: { wanted: number; slots: number }, lease) => {
    const rows = lease.array(Int32Array, BATCH_ROWS);
    return (batch) => {
      let count = 0;
      forEachBunch(batch, slots, (bunch, from, to) => {
        for (let row = from; bunch === wanted && row < to; row++) rows[count++] = row;
      });
      batch.keep(rows, count);
    };
  },
);
