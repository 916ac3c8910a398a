// The measures that are taken only on request, since they cost a copy of each batch or whole columns.
import { momentsOf, MomentSums } from '../beam/moments.js';
import { P, type Particles, T, X, XP, Y, YP } from '../beam/particles.js';
import { measureColumn, type Sample } from '../beam/statistics.js';
import { twissOf } from '../beam/twiss.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import { BATCH_ROWS, type ColumnDefinition } from '../sdds/model.js';
import { workSpace } from '../wasm/memory.js';
import { toMomenta } from '../wasm/phase-space.js';
import { CurrentProfile } from './current-profile.js';
import { HeldColumns } from './held-columns.js';
import { SortedValues } from './quantiles.js';
import { ResidualSums } from './residual-spread.js';

export const MEASURE_OPTIONS = {
  widths: { type: 'flag', help: 'Add widths by percentile, the peak current and the FWHM' },
  canonical: { type: 'flag', help: 'Add the emittances in canonical momenta' },
  core: {
    type: 'number',
    value: 'SHARE',
    help: 'Add the emittances of this share of the beam, such as 0.9',
  },
} as const satisfies OptionTable;

export type MeasureOptions = OptionsOf<typeof MEASURE_OPTIONS>;

const PERCENTAGES = [50, 80, 90, 95];
const PLANES = ['x', 'y'];

/** `residual` comes with slices and with widths. */
export type Measures = MeasureOptions & { residual?: boolean };

export const OPTIONAL_COLUMNS: Record<keyof Measures, readonly ColumnDefinition[]> = {
  widths: [
    ...['t', 'delta'].flatMap((name) =>
      PERCENTAGES.map((percent) =>
        measureColumn(
          `D${name}${percent}`,
          name === 't' ? 's' : '',
          `Width in ${name} of the central ${percent}%`,
        ),
      ),
    ),
    measureColumn('Dt90Shortest', 's', 'The shortest interval in t that holds 90%'),
    measureColumn('Ipeak', 'A', 'Peak of the smoothed current; NaN if the charge is unknown'),
    measureColumn(
      'FWHMt',
      's',
      'Width of the smoothed current between the outermost crossings of half its peak',
    ),
  ],
  canonical: PLANES.map((plane) =>
    measureColumn(
      `enp${plane}`,
      'm',
      `Normalized emittance from ${plane} and the momentum p${plane}/mc`,
    ),
  ),
  core: PLANES.map((plane) =>
    measureColumn(
      `en${plane}Core`,
      'm',
      `Normalized emittance of the core, the particles of least action in ${plane}`,
    ),
  ),
  residual: [
    measureColumn(
      'SdeltaResidual',
      '',
      'Rms of delta about its least-squares parabola in t: the uncorrelated spread',
    ),
    measureColumn('SEResidual', 'MeV', 'The same for the energy'),
  ],
};

export function optionalColumns(options: Measures): ColumnDefinition[] {
  return Object.entries(OPTIONAL_COLUMNS).flatMap(([name, columns]) =>
    options[name as keyof Measures] ? columns : [],
  );
}

const work = workSpace((lease) => Array.from({ length: 7 }, () => lease.doubles(BATCH_ROWS)));

/** Gathers the moments of some particles, and what the optional measures need. */
export class Accumulator {
  readonly sums = new MomentSums(true);
  private readonly canonical: MomentSums | undefined;
  private readonly held: HeldColumns | undefined;
  private readonly residual: ResidualSums | undefined;

  constructor(
    private readonly options: Measures,
    place: string,
    expected = 0,
  ) {
    const indices = [...(options.widths ? [T, P] : []), ...(options.core ? [X, XP, Y, YP] : [])];
    if (options.residual) this.residual = new ResidualSums();
    if (options.canonical) this.canonical = new MomentSums(false);
    if (indices.length > 0) this.held = new HeldColumns(indices, place, expected);
  }

  add(batch: Particles, from: number, to: number): void {
    this.sums.add(batch.coordinates, from, to, batch.weight);
    this.held?.add(batch, from, to);
    this.residual?.add(batch, from, to);
    if (!this.canonical) return;
    const copies = work();
    batch.coordinates.forEach((values, i) => copies[i].set(values.subarray(from, to)));
    toMomenta(copies, to - from);
    this.canonical.add(copies.slice(0, 6), 0, to - from, batch.weight?.subarray(from, to));
  }

  /** In the order of `optionalColumns`. */
  optionalValues(sample: Sample): number[] {
    const {
      options: { widths, core },
      held,
      canonical,
    } = this;
    // A coordinate that the file lacks has a mean of NaN.
    const lacks = (...indices: number[]): number =>
      0 * indices.reduce((sum, i) => sum + sample.moments.mean[i], 0);
    return [
      ...(widths && held ? widthsOf(held, sample, lacks(T)) : []),
      ...(canonical
        ? [X, Y].map(
            (first) =>
              twissOf(canonical.moments.covariance, first).emittance + lacks(first, XP, YP, P),
          )
        : []),
      ...(core && held
        ? [X, Y].map((first) => sample.p * coreEmittance(held, first, sample, core))
        : []),
      ...(this.residual?.spreads.map(
        (spread, i) => spread * (i === 0 ? 1 / sample.p : sample.species.mass) + lacks(T, P),
      ) ?? []),
    ];
  }
}

function widthsOf(held: HeldColumns, { p, charge }: Sample, unknownTime: number): number[] {
  const [times, momenta] = [held.sorted(T), held.sorted(P)];
  const current = new CurrentProfile(times, times.values.length);
  current.add(held.column(T), times.values.length, held.weights);
  const { profile } = current;
  return [
    ...PERCENTAGES.map((percent) => times.width(percent / 100) + unknownTime),
    ...PERCENTAGES.map((percent) => momenta.width(percent / 100) / p),
    times.shortest(0.9) + unknownTime,
    (charge || NaN) * (profile?.peak ?? NaN),
    profile?.fullWidth ?? NaN,
  ];
}

/** Actions are about the centroid and with the Twiss values of all the particles. */
function coreEmittance(
  held: HeldColumns,
  first: number,
  { moments, twiss }: Sample,
  share: number,
): number {
  const { emittance, beta, alpha } = twiss[first / 2];
  if (!(emittance > 0)) return emittance;
  const [positions, slopes, { weights }] = [held.column(first), held.column(first + 1), held];
  const actionOf = (row: number): number => {
    const u = positions[row] - moments.mean[first];
    const v = slopes[row] - moments.mean[first + 1];
    return (u * u + (alpha * u + beta * v) ** 2) / beta;
  };
  const sorted = new SortedValues(
    positions.map((_, row) => actionOf(row)),
    weights,
  );
  const [weightBefore, most] = [sorted.ranker(), share * sorted.total * (1 + 1e-13)];
  const inCore = positions.map((_, row) => {
    const own = weights ? weights[row] : 1;
    return weightBefore(actionOf(row), own) + own <= most ? own : 0;
  });
  return twissOf(
    momentsOf([positions, slopes, positions, slopes, positions, slopes], inCore).covariance,
    0,
  ).emittance;
}
