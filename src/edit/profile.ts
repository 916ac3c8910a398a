// Gives a bunch a tabulated current profile, by moving each particle to the quantile of its rank.
import { HeldColumns } from '../analysis/held-columns.js';
import { Profile } from '../analysis/profile.js';
import type { SortedValues } from '../analysis/quantiles.js';
import { mapPages, placeOfPage, type Stage } from '../beam/beam.js';
import { isTrain } from '../beam/bunches.js';
import type { Apply } from '../beam/operation.js';
import { T } from '../beam/particles.js';
import { unitFactor } from '../beam/units.js';
import { dataError, type Notify, option } from '../errors.js';
import { readSmallTable } from '../formats/tables/small-table.js';
import type { FileRef } from '../io/file-names.js';

export function profileStage(path: FileRef): Stage {
  return async (pages, run) => {
    run.willRead(path, 'the profile');
    const profile = await readProfile(path, run.notify);
    return mapPages(pages, async (page) => {
      if (await isTrain(page)) {
        throw dataError(
          placeOfPage(page),
          `it is a train, and a profile is for one bunch; choose it with ${option('bunch')}`,
        );
      }
      const sorted = (await HeldColumns.of(page, [T])).sorted(T);
      return {
        ...page,
        particles: page.particles.through({ start: () => mover(sorted, profile) }),
      };
    });
  };
}

function mover(sorted: SortedValues, profile: Profile): Apply {
  const [weightBefore, { total }] = [sorted.ranker(), sorted];
  return ({ coordinates: { [T]: t }, weight, count }) => {
    for (let row = 0; row < count; row++) {
      const own = weight ? weight[row] : 1;
      t[row] = profile.quantile((weightBefore(t[row], own) + own / 2) / total);
    }
  };
}

async function readProfile(path: FileRef, notify: Notify): Promise<Profile> {
  const table = await readSmallTable(path, notify, { names: ['t', 'density'] });
  const columns = table.columns.filter(({ isNumeric }) => isNumeric).slice(0, 2);
  const [time, density] = table.numbers(columns).map((values, i) => ({ ...columns[i], values }));
  if (!density || time.values.length < 2) {
    throw dataError(path, 'a profile needs two numeric columns, t and a density, and two rows');
  }
  if (!time.units) notify(`${path}: its first column has no unit, and is taken in seconds`);
  const factor = unitFactor('time', time.units, NaN, `${path}: ${time.name}`, notify);
  const isFalling = time.values[0] > time.values[time.values.length - 1];
  time.values.forEach((value, row) => {
    const step = row > 0 ? value - time.values[row - 1] : 0;
    const place = table.placeOf(row);
    if (!Number.isFinite(value) || (isFalling ? step > 0 : step < 0)) {
      throw dataError(place, 'the times must be finite and in order');
    }
    if (!(density.values[row] >= 0 && density.values[row] < Infinity)) {
      throw dataError(place, `the density is ${density.values[row]}, not a finite number from 0`);
    }
  });
  const [times, densities] = [time.values.map((value) => value * factor), density.values].map(
    (values) => (isFalling ? values.toReversed() : values),
  );
  const profile = new Profile(times, densities);
  if (!(profile.area > 0)) throw dataError(path, 'the density is 0 everywhere');
  return profile;
}
