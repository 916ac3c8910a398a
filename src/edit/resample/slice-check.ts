// Compares children with their parents in ten slices of the central 90%.
import { evenPoints } from '../../analysis/lagrange.js';
import { countBelow, SortedValues } from '../../analysis/quantiles.js';
import { type Moments, momentsOf, MomentSums } from '../../beam/moments.js';
import { inUse, P, Particles, T, X, Y } from '../../beam/particles.js';
import { twissOf } from '../../beam/twiss.js';
import { largestSize } from '../../text/display-units.js';

const SLICES = 10;

/** What is compared in a slice, and the share by which it may change. */
const MEASURES: { name: string; limit: number; of: (slice: Moments, total: number) => number }[] = [
  { name: 'the current', limit: 0.05, of: ({ weight }, total) => weight / total },
  {
    name: 'the energy spread',
    limit: 0.05,
    of: ({ covariance: s }) => Math.sqrt(Math.max(s[P][P] - (s[T][P] ** 2 / s[T][T] || 0), 0)),
  },
  {
    name: 'the emittance in x',
    limit: 0.1,
    of: ({ covariance }) => twissOf(covariance, X).emittance,
  },
  {
    name: 'the emittance in y',
    limit: 0.1,
    of: ({ covariance }) => twissOf(covariance, Y).emittance,
  },
];

export class SliceCheck {
  private readonly edges: Float64Array;
  private readonly parents: Moments[];
  private readonly children = Array.from({ length: SLICES }, () => new MomentSums(false));
  private childCount = 0;

  /** The columns are in the order of t. */
  constructor(
    private readonly times: SortedValues,
    columns: Float64Array[],
    weights: Float64Array,
  ) {
    this.edges = evenPoints(SLICES + 1, times.quantile(0.05), times.quantile(0.95));
    const ranks = Array.from(this.edges, (edge) => countBelow(times.values, edge));
    this.parents = this.children.map((_, k) =>
      momentsOf(
        columns.map((values) => values.subarray(ranks[k], ranks[k + 1])),
        weights.subarray(ranks[k], ranks[k + 1]),
      ),
    );
  }

  /** Children come in the order of t too. */
  addChildren({ coordinates, count }: Particles): void {
    const rows = Array.from(this.edges, (edge) => countBelow(inUse(coordinates[T], count), edge));
    this.children.forEach(
      (sums, k) => rows[k] < rows[k + 1] && sums.add(coordinates, rows[k], rows[k + 1]),
    );
    this.childCount += count;
  }

  /** What changed by more than its limit and the parents' noise. `stretches` are those of the final map. */
  changes(stretches: number[]): string[] {
    const percent = (share: number): string => `${Math.round(100 * share)}%`;
    const inSlices = MEASURES.flatMap(({ name, limit, of }) => {
      const changes = this.parents.map((parents, k) => {
        const [old, made] = [
          of(parents, this.times.total),
          of(this.children[k].moments, this.childCount),
        ];
        // Without a spread of its own, a slice has only rounding to compare.
        const change =
          old > 1e-7 * Math.sqrt(parents.covariance[P][P]) || name !== MEASURES[1].name
            ? Math.abs(made / old - 1)
            : 0;
        return change > Math.max(limit, 3 / Math.sqrt(parents.count)) && change < Infinity
          ? change
          : 0;
      });
      const worst = largestSize(changes);
      return worst > 0
        ? `${name} by ${percent(worst)} in slice ${changes.indexOf(worst) + 1} of ${SLICES}`
        : [];
    });
    const stretch = Math.abs(stretches[T] - 1);
    return stretches[T] > 0 && stretch > 0.05
      ? [...inSlices, `the profile, which was ${percent(stretch)} too long after smoothing`]
      : inSlices;
  }
}
