// What use_bunched_mode adds to a page: the bunch of each particle, and the fiducial time.
import { forEachBunch } from '../../beam/bunches.js';
import type { Moments } from '../../beam/moments.js';
import { defineOperation } from '../../beam/operation.js';
import { IDS, T } from '../../beam/particles.js';
import type { Notify } from '../../errors.js';
import { FieldError } from '../../options/fields.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { Placement } from './placement.js';

/** Puts the bunch numbers before the other extra columns. */
export const addBunchColumn = defineOperation(
  'addBunchColumn',
  { needs: IDS },
  (slots: number, lease) => {
    const numbers = lease.doubles(BATCH_ROWS);
    return (batch) => {
      forEachBunch(batch, slots, (bunch, from, to) => numbers.fill(bunch, from, to));
      batch.extras = [numbers, ...batch.extras];
    };
  },
);

/** `bunches` are those before duplication. Copy k of bunch b is part of bunch b + k. */
export function trainParameters(
  bunches: Map<number, Moments>,
  placement: Placement,
  wanted: number,
  notify: Notify,
): Record<'Bunches' | 'FiducialBunch' | 'tFiducial', number> {
  const { copies } = placement;
  const numbers = [...bunches.keys()];
  let [total, sum] = [0, 0];
  for (const [number, { weight, mean }] of bunches) {
    const copy = wanted < 0 ? (copies - 1) / 2 : wanted - number;
    if (copy < 0 || copy >= copies) continue;
    total += weight;
    sum += weight * placement.valueOf(T, mean[T], copy);
  }
  if (total === 0 && bunches.size > 0) {
    const cause = `fiducialization_bunch is ${wanted}, and that bunch has no particles`;
    if (wanted > 0) throw new FieldError('fiducialization_bunch', cause);
    notify(`${cause}; tFiducial is NaN`);
  }
  const Bunches = numbers.reduce(
    (count, number, i) => count + Math.min(copies, (numbers[i + 1] ?? Infinity) - number),
    0,
  );
  return { Bunches, FiducialBunch: wanted, tFiducial: sum / total };
}
