// Brings a beam to another number of particles, with the same charge and equal weights.
import { numberRows } from '../../beam/basic-operations.js';
import { type BeamPage, mapPages, placeOfPage, type Stage } from '../../beam/beam.js';
import { bunchSlotsOf, isTrain, keepBunch, momentsByBunch } from '../../beam/bunches.js';
import { equallyWeighted } from '../../beam/equal-weights.js';
import { ParticleStream } from '../../beam/stream.js';
import { type Notify, usageError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import {
  checkOptions,
  type OptionsOf,
  type OptionTable,
  required,
  SEED_OPTION,
} from '../../options/table.js';
import { DEFAULT_SEED } from '../../quasi/elegant-random.js';
import { largestSize } from '../../text/display-units.js';
import { keepExactly } from './thin.js';
import { upsampled } from './upsample.js';

export const RESAMPLE_OPTIONS = {
  count: {
    type: 'integer',
    min: 1,
    max: LIMITS.particlesPerStep,
    value: 'M',
    help: 'Particles on each page: fewer are chosen, and more are made as a quiet beam',
  },
  shotNoise: { type: 'flag', help: 'Add the noise of the real particles to a quiet beam' },
  ...SEED_OPTION,
} as const satisfies OptionTable;

export type ResampleOptions = OptionsOf<typeof RESAMPLE_OPTIONS>;

export function resampleStage(options: ResampleOptions): Stage {
  return (pages, { notify }) => {
    checkOptions(options, RESAMPLE_OPTIONS);
    const { seed = DEFAULT_SEED, shotNoise = false } = options;
    const count = required('count', options.count);
    return mapPages(pages, async (page) => {
      const given = await page.particles.count();
      const key = `${seed} ${page.number}`;
      if (given === 0) return page;
      if (count > given) {
        return (await isTrain(page))
          ? upsampledTrain(page, count, key, shotNoise, notify)
          : upsampled(page, count, key, shotNoise, notify);
      }
      if (shotNoise) {
        throw usageError(
          `shot noise is added to a quiet beam, which needs a count above the ${given} particles of ${placeOfPage(page)}`,
        );
      }
      if (page.isWeighted) return equallyWeighted(page, seed, notify, count);
      return {
        ...page,
        hasIds: true,
        idSlots: bunchSlotsOf(page),
        particles: page.particles.through(await keepExactly(count, given, key)),
      };
    });
  };
}

/** Each bunch gets its share of the count, and IDs in its own slots. */
async function upsampledTrain(
  page: BeamPage,
  total: number,
  key: string,
  shotNoise: boolean,
  notify: Notify,
): Promise<BeamPage> {
  const bunches = [...(await momentsByBunch(page.particles, page.idSlots))];
  const whole = bunches.reduce((sum, [, { weight }]) => sum + weight, 0);
  let sum = 0;
  const ends = bunches.map(([, { weight }]) => Math.round((total * (sum += weight)) / whole));
  const counts = ends.map((end, i) => end - (ends[i - 1] ?? 0));
  const idSlots = largestSize(counts);
  const streams: ParticleStream[] = [];
  for (const [i, [bunch, { weight }]] of bunches.entries()) {
    if (counts[i] === 0) continue;
    const own = {
      ...page,
      charge: (page.charge * weight) / whole,
      particles: page.particles.through(keepBunch({ wanted: bunch, slots: page.idSlots })),
    };
    streams.push(
      (await upsampled(own, counts[i], `${key} ${bunch}`, shotNoise, notify)).particles.through(
        numberRows(bunch * idSlots + 1),
      ),
    );
  }
  return {
    ...page,
    idSlots,
    isWeighted: false,
    particles: ParticleStream.joining(
      () => total,
      () => streams,
    ),
  };
}
