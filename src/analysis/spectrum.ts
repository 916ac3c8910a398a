// The bunching factor of each page, as a table.
import { type BeamPage, noPagesError, type Pages, placeOfPage } from '../beam/beam.js';
import { LIGHT_SPEED, T } from '../beam/particles.js';
import { measureColumn } from '../beam/statistics.js';
import { parameterDefinitionsOf, parameterValuesOf } from '../beam/to-table.js';
import { valueWithUnit } from '../beam/units.js';
import { dataError, option, quoted, requireWhole, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import type { Dataset } from '../sdds/model.js';
import { datasetOf, wholePage } from '../sdds/whole.js';
import { aligned } from '../text/aligned.js';
import { shortNumber, withUnit } from '../text/display-units.js';
import { numberFrom } from '../text/parse-number.js';
import { bunchingOf } from './bunching.js';
import { evenPoints } from './lagrange.js';

export const SPECTRUM_OPTIONS = {
  omega: {
    type: 'text',
    value: 'LO:HI:N',
    help: 'The angular frequencies, in rad/s; without a range, it follows the bunch length',
  },
  wavelength: {
    type: 'text',
    value: 'LO:HI:N',
    help: 'Or the wavelengths, in m or as 1um:50um:200',
  },
  log: { type: 'flag', help: 'Space the points by equal factors' },
} as const satisfies OptionTable;

export type SpectrumOptions = OptionsOf<typeof SPECTRUM_OPTIONS>;

const COLUMNS = [
  measureColumn('omega', 'rad/s', 'Angular frequency'),
  measureColumn('wavelength', 'm', '2 pi c/omega'),
  measureColumn('BunchingFactor', '', '|sum of w exp(i omega t)|/(sum of w)'),
];
const NOISE_FLOOR = measureColumn(
  'NoiseFloor',
  '',
  'The rms bunching factor of as many particles at random times',
);

export async function spectrumOf(pages: Pages, options: SpectrumOptions): Promise<Dataset> {
  if (options.omega !== undefined && options.wavelength !== undefined) {
    throw usageError('give omega or wavelength, not both');
  }
  for await (const first of pages) {
    const isByWavelength = options.wavelength !== undefined;
    const text = options.omega ?? options.wavelength;
    const points =
      text === undefined ? await usualOmegas(first) : pointsIn(text, isByWavelength, options.log);
    const others = points.map((value) => (2 * Math.PI * LIGHT_SPEED) / value);
    const [omega, wavelength] = isByWavelength ? [others, points] : [points, others];
    const parameters = [
      ...parameterDefinitionsOf(first).filter(({ name }) => name !== NOISE_FLOOR.name),
      NOISE_FLOOR,
    ];
    return datasetOf(pages.name, { parameters, columns: COLUMNS }, async function* () {
      for await (const page of pages) {
        const { factors, noiseFloor } = await bunchingOf(page.particles, omega);
        yield {
          parameters: { ...(await parameterValuesOf(page)), NoiseFloor: noiseFloor },
          columns: { omega, wavelength, BunchingFactor: factors },
        };
      }
    });
  }
  throw noPagesError(pages.name);
}

export async function* spectrumLines(table: Dataset): AsyncGenerator<string[]> {
  for await (const page of table.pages()) {
    const { parameters, columns } = await wholePage(table, page);
    const [omega, wavelength, factors] = Object.values(columns) as Float64Array[];
    const rows = [...omega].map((value, i) => [
      shortNumber(value),
      withUnit(wavelength[i], 'm'),
      shortNumber(factors[i]),
    ]);
    yield [
      `${table.name}, page ${page.number}; the noise floor is ${shortNumber(Number(parameters.NoiseFloor))}`,
      ...aligned([['omega (rad/s)', 'wavelength', 'bunching factor'], ...rows], () => true),
    ];
  }
}

/** From where the whole bunch radiates as one to well within it. */
async function usualOmegas(page: BeamPage): Promise<Float64Array> {
  const duration = Math.sqrt(
    (await page.particles.measure({ moments: 'planes' })).moments.covariance[T][T],
  );
  if (!(duration > 0)) {
    throw dataError(
      placeOfPage(page),
      `it has no length to choose a range by; give ${option('omega')} or ${option('wavelength')}`,
    );
  }
  return spaced(0.1 / duration, 1000 / duration, 400, true);
}

function pointsIn(text: string, isWavelength: boolean, isLog = false): Float64Array {
  const [name, parts] = [isWavelength ? 'wavelength' : 'omega', String(text).split(':')];
  if (parts.length !== 3) throw usageError(`${name} is LO:HI:N, not ${quoted(String(text))}`);
  const [low, high] = parts
    .slice(0, 2)
    .map((part) =>
      isWavelength ? valueWithUnit(name, part, 'length') : (numberFrom(part) ?? NaN),
    );
  const mayBeZero = !isWavelength && !isLog;
  if (
    ![low, high].every((value) => value < Infinity && (value > 0 || (mayBeZero && value === 0)))
  ) {
    throw usageError(
      `the limits of ${name} must be numbers ${mayBeZero ? 'from' : 'above'} 0, not ${quoted(text)}`,
    );
  }
  return spaced(
    low,
    high,
    requireWhole(`the number of points of ${name}`, Number(parts[2]), 1, LIMITS.spectrumPoints),
    isLog,
  );
}

function spaced(low: number, high: number, count: number, isLog: boolean): Float64Array {
  return isLog
    ? evenPoints(count, 0, 1).map((share) => low * (high / low) ** share)
    : evenPoints(count, low, high);
}
