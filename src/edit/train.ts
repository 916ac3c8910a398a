// Copies one bunch into rf buckets, with IDs that elegant takes as bunches.
import { numberRows, shiftRows, withExtras } from '../beam/basic-operations.js';
import { type BeamPage, mapPages, placeOfPage, type Stage } from '../beam/beam.js';
import { BUNCH_COLUMN, isTrain, TRAIN_PARAMETERS } from '../beam/bunches.js';
import { withEqualWeights } from '../beam/equal-weights.js';
import { COORDINATE_NAMES, P } from '../beam/particles.js';
import type { Run } from '../beam/run.js';
import { ParticleStream } from '../beam/stream.js';
import { positiveValue } from '../beam/units.js';
import { checkRows } from '../beam/validate.js';
import { dataError, listed, option, quoted, usageError } from '../errors.js';
import { readSmallTable } from '../formats/tables/small-table.js';
import { LIMITS } from '../limits.js';
import {
  checkOptions,
  type OptionsOf,
  type OptionTable,
  required,
  SEED_OPTION,
} from '../options/table.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import type { ParameterDefinition } from '../sdds/model.js';
import { largestSize } from '../text/display-units.js';
import { numberFrom } from '../text/parse-number.js';
import { keepExactly } from './resample/thin.js';

export const TRAIN_OPTIONS = {
  frequency: { type: 'number', unit: 'Hz', help: 'The frequency of the rf' },
  fill: {
    type: 'text',
    value: 'PATTERN',
    help: 'A list of COUNT*SPACING[*INTENSITY], or @FILE with BucketNumber and perhaps Intensity',
  },
  ...SEED_OPTION,
} as const satisfies OptionTable;

export type TrainOptions = OptionsOf<typeof TRAIN_OPTIONS>;

interface Bucket {
  number: number;
  intensity: number;
}

const SPACING_PARAMETER: ParameterDefinition = {
  name: 'BucketSpacing',
  type: 'double',
  units: 's',
  description: 'Time between rf buckets',
};

export function trainStage(options: TrainOptions): Stage {
  return async (pages, run) => {
    checkOptions(options, TRAIN_OPTIONS);
    const { seed = DEFAULT_SEED } = options;
    const frequency = required(
      'frequency',
      positiveValue('frequency', options.frequency, 'frequency'),
    );
    const fill = String(required('fill', options.fill));
    const buckets = (
      fill.startsWith('@') ? await readBuckets(fill.slice(1), run) : bucketsOf(fill)
    ).filter(({ intensity }) => intensity > 0);
    if (buckets.length === 0) throw usageError(`the fill pattern ${quoted(fill)} has no bunch`);
    return mapPages(withEqualWeights(pages, seed, run.notify), (page) =>
      trainOf(page, buckets, frequency, seed),
    );
  };
}

async function trainOf(
  page: BeamPage,
  buckets: Bucket[],
  frequency: number,
  seed: number | string,
): Promise<BeamPage> {
  if (await isTrain(page)) {
    throw dataError(
      placeOfPage(page),
      `it is a train already; choose the bunch to copy with ${option('bunch')}`,
    );
  }
  const slots = await page.particles.count();
  const greatest = largestSize(buckets.map(({ intensity }) => intensity));
  const counts = buckets.map(({ intensity }) => Math.round((slots * intensity) / greatest));
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total > LIMITS.particlesPerStep) {
    throw usageError(
      `the train would have ${total} particles, past the limit of ${LIMITS.particlesPerStep}`,
    );
  }
  // A column of bunch numbers would be out of date.
  const { particles: bunch, layout } = withExtras(
    page,
    page.layout.extras.filter(({ name }) => name !== BUNCH_COLUMN.name),
  );
  // A thinned bunch is moved back to the whole bunch's means, or it would seed a wake.
  async function thinned(count: number, bucket: number): Promise<ParticleStream> {
    const few = bunch.through(await keepExactly(count, slots, `${seed} ${page.number} ${bucket}`));
    const [whole, own] = [
      await bunch.measure({ moments: 'planes' }),
      await few.measure({ moments: 'planes' }),
    ];
    const shift = whole.moments.mean.map((mean, i) => mean - own.moments.mean[i] || 0);
    return few
      .through(shiftRows({ shift }))
      .through(
        checkRows({ place: `bucket ${bucket}`, names: COORDINATE_NAMES, forward: P, hint: '' }),
      );
  }
  const particles = ParticleStream.joining(
    () => total,
    async function* () {
      for (const [i, { number }] of buckets.entries()) {
        const own = counts[i] < slots ? await thinned(counts[i], number) : bunch;
        yield own
          .through(shiftRows({ shift: [0, 0, 0, 0, number / frequency, 0] }))
          .through(numberRows(number * slots + 1));
      }
    },
  );
  const outdated = [SPACING_PARAMETER, ...TRAIN_PARAMETERS].map(({ name }) => name);
  return {
    ...page,
    layout: {
      ...layout,
      parameters: [
        ...layout.parameters.filter(({ name }) => !outdated.includes(name)),
        SPACING_PARAMETER,
      ],
    },
    parameters: { ...page.parameters, BucketSpacing: 1 / frequency },
    charge: page.charge * (total / slots || 0),
    idSlots: slots,
    hasIds: true,
    particles,
  };
}

function bucketsOf(pattern: string): Bucket[] {
  const buckets: Bucket[] = [];
  let number = 0;
  for (const item of pattern.split(',')) {
    const [count, spacing, intensity = 1, ...rest] = item
      .split('*')
      .map((part) => numberFrom(part) ?? NaN);
    if (
      ![count, spacing].every((value) => Number.isSafeInteger(value) && value >= 1) ||
      !(intensity >= 0 && intensity < Infinity) ||
      rest.length > 0
    ) {
      throw usageError(
        `each item of a fill pattern is COUNT*SPACING or COUNT*SPACING*INTENSITY, with whole numbers from 1, not ${quoted(item)}`,
      );
    }
    if (buckets.length + count > LIMITS.fillBunches) {
      throw usageError(`a fill pattern has at most ${LIMITS.fillBunches} bunches`);
    }
    for (let i = 0; i < count; i++, number += spacing) buckets.push({ number, intensity });
  }
  return buckets;
}

async function readBuckets(path: string, run: Run): Promise<Bucket[]> {
  run.willRead(path, 'the fill pattern');
  const table = await readSmallTable(path, run.notify);
  const { columns } = table;
  const wanted = ['bucketnumber', 'intensity'].map((name) =>
    columns.find((column) => column.name.replace(/[\s_]/g, '').toLowerCase() === name),
  );
  if (!wanted[0]) {
    throw dataError(
      path,
      `a fill pattern needs the column BucketNumber (it has ${listed(columns.map(({ name }) => name))})`,
    );
  }
  const [numbers, intensities] = table.numbers(wanted.filter((column) => column !== undefined));
  const seen = new Set<number>();
  const buckets = numbers.map((number, row) => {
    const [intensity, place] = [intensities?.[row] ?? 1, table.placeOf(row)];
    if (!Number.isSafeInteger(number) || number < 0) {
      throw dataError(place, `BucketNumber is ${number}, not a whole number from 0`);
    }
    if (seen.has(number)) throw dataError(place, `bucket ${number} is there twice`);
    if (!(intensity >= 0 && intensity < Infinity)) {
      throw dataError(place, `Intensity is ${intensity}, not a finite number from 0`);
    }
    seen.add(number);
    return { number, intensity };
  });
  return buckets.sort((a, b) => a.number - b.number);
}
