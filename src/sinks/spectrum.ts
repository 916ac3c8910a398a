// The bunching factor of each page, as a table.
import { bunchingOf } from '../analysis/bunching.js';
import { measureColumn } from '../analysis/statistics.js';
import { type BeamPage, noPagesError, type Pages, placeOfPage } from '../beam/beam.js';
import { LIGHT_SPEED, T } from '../beam/particles.js';
import { parameterDefinitionsOf, parameterValuesOf } from '../beam/to-table.js';
import { valueWithUnit } from '../beam/units.js';
import { dataError, quoted, requireWhole, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Dataset } from '../sdds/model.js';
import { datasetOf } from '../sdds/whole.js';
import { evenPoints } from '../tables/interpolate.js';
import { numberFrom } from '../text/parse-number.js';

export interface SpectrumOptions {
  /** `LO:HI:N` in rad/s. With neither this nor `wavelength`, the range follows the bunch length. */
  omega?: string | undefined;
  /** `LO:HI:N` in m, or with units, as in `1um:50um:200`. */
  wavelength?: string | undefined;
  /** Spaces the points by equal factors. */
  log?: boolean | undefined;
}

export const SPECTRUM_OPTION_NAMES = ['omega', 'wavelength', 'log'] as const;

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

/** From where the whole bunch radiates as one to well within it. */
async function usualOmegas(page: BeamPage): Promise<Float64Array> {
  const duration = Math.sqrt(
    (await page.particles.measure({ moments: 'planes' })).moments.covariance[T][T],
  );
  if (!(duration > 0)) {
    throw dataError(
      placeOfPage(page),
      'it has no length to choose a range by; give --omega or --wavelength',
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
