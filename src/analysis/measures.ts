// The measures that are taken only on request, since they cost a copy of each batch or further passes.
import { type Moments, MomentSums } from '../beam/moments.js';
import { P, type Particles, T, X, XP, Y, YP } from '../beam/particles.js';
import { measureColumn, type Sample } from '../beam/statistics.js';
import { twissOf } from '../beam/twiss.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import { BATCH_ROWS, type ColumnDefinition } from '../sdds/model.js';
import { workSpace } from '../wasm/memory.js';
import { toMomenta } from '../wasm/phase-space.js';
import { CoreEmittance } from './core-emittance.js';
import { CurrentProfile } from './current-profile.js';
import { SortedValues } from './quantiles.js';
import { Ranking } from './ranking.js';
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

const SHARES = PERCENTAGES.flatMap((percent) => [0.5 - percent / 200, 0.5 + percent / 200]);

/** Gathers the moments of some particles, and what the optional measures need. */
export class Accumulator {
  private readonly sums = new MomentSums(true);
  private readonly canonical: MomentSums | undefined;
  private readonly residual: ResidualSums | undefined;
  /** The times and the momenta. */
  private readonly rankings: Ranking[];
  private current: CurrentProfile | undefined;
  private cores: CoreEmittance[] = [];
  private pass = 0;

  /** `known` spares it the summing of moments. */
  constructor(
    private readonly options: Measures,
    private readonly known?: Moments,
  ) {
    if (options.residual) this.residual = new ResidualSums();
    if (options.canonical) this.canonical = new MomentSums(false);
    this.rankings = options.widths ? [new Ranking(SHARES, 0.9), new Ranking(SHARES)] : [];
  }

  get moments(): Moments {
    return this.known ?? this.sums.moments;
  }

  /** Whether its first pass is for more than the moments. */
  get needsParticles(): boolean {
    return this.residual !== undefined || this.canonical !== undefined;
  }

  /** Ends a pass. Returns whether it wants to see the particles in the next, of which there are two. */
  nextPass(): boolean {
    if (++this.pass > 1) return this.cores.some(({ needsSurvey }) => needsSurvey);
    const [{ core }, times] = [this.options, this.rankings.at(0)];
    if (core) this.cores = [X, Y].map((first) => new CoreEmittance(first, this.moments, core));
    if (times) {
      const { values, weights } = times.held;
      this.current = new CurrentProfile(
        times.needsSecondPass ? new SortedValues(values, weights) : times.sorted,
        times.count,
      );
      if (!times.needsSecondPass) this.current.add(values, values.length, weights);
    }
    return core !== undefined || times?.needsSecondPass === true;
  }

  add(batch: Particles, from: number, to: number): void {
    const weights = batch.weight?.subarray(from, to);
    const columns = this.rankings.map((_, i) => batch.coordinates[T + i].subarray(from, to));
    for (const core of this.cores) {
      if (this.pass === (core.needsSurvey ? 2 : 1)) core.add(batch, from, to);
      else if (this.pass === 1) core.survey(batch, from, to);
    }
    if (this.pass === 1 && this.rankings.at(0)?.needsSecondPass) {
      this.rankings.forEach((ranking, i) => ranking.addAgain(columns[i], weights));
      this.current?.add(columns[0], to - from, weights);
    }
    if (this.pass > 0) return;
    if (!this.known) this.sums.add(batch.coordinates, from, to, batch.weight);
    this.rankings.forEach((ranking, i) => ranking.add(columns[i], weights));
    this.residual?.add(batch, from, to);
    if (!this.canonical) return;
    const copies = work();
    batch.coordinates.forEach((values, i) => copies[i].set(values.subarray(from, to)));
    toMomenta(copies, to - from);
    this.canonical.add(copies.slice(0, 6), 0, to - from, weights);
  }

  /** In the order of `optionalColumns`. */
  optionalValues(sample: Sample): number[] {
    const { rankings, current, canonical } = this;
    // A coordinate that the file lacks has a mean of NaN.
    const lacks = (...indices: number[]): number =>
      0 * indices.reduce((sum, i) => sum + sample.moments.mean[i], 0);
    return [
      ...(current ? widthsOf(rankings, current, sample, lacks(T)) : []),
      ...(canonical
        ? [X, Y].map(
            (first) =>
              twissOf(canonical.moments.covariance, first).emittance + lacks(first, XP, YP, P),
          )
        : []),
      ...this.cores.map(
        (core, plane) => sample.p * core.finish() + lacks(2 * plane, 2 * plane + 1),
      ),
      ...(this.residual?.spreads.map(
        (spread, i) => spread * (i === 0 ? 1 / sample.p : sample.species.mass) + lacks(T, P),
      ) ?? []),
    ];
  }
}

function widthsOf(
  [{ sorted: times }, { sorted: momenta }]: Ranking[],
  { profile }: CurrentProfile,
  { p, charge }: Sample,
  unknownTime: number,
): number[] {
  return [
    ...PERCENTAGES.map((percent) => times.width(percent / 100) + unknownTime),
    ...PERCENTAGES.map((percent) => momenta.width(percent / 100) / p),
    times.shortest(0.9) + unknownTime,
    (charge || NaN) * (profile?.peak ?? NaN),
    profile?.fullWidth ?? NaN,
  ];
}
