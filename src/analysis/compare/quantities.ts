// The quantities in which two pages are compared, each with a deviation that has no dimension.
import { type BeamPage, placeOfPage } from '../../beam/beam.js';
import type { Moments } from '../../beam/moments.js';
import { COORDINATE_NAMES, IDS, inUse, P, T, X, Y } from '../../beam/particles.js';
import { twissOf } from '../../beam/twiss.js';
import { wordsOf } from '../../io/bytes.js';
import { Collector } from '../../sdds/collector.js';
import { asDoubles } from '../../sdds/values.js';
import { HeldColumns } from '../held-columns.js';
import { sortedRows, SortedValues } from '../quantiles.js';

/** One row of a comparison. */
export interface Difference {
  page: number;
  /** A name for programs, such as `Sx`. */
  quantity: string;
  /** The same in words. */
  description: string;
  units: string;
  a: number;
  b: number;
  /** NaN where the quantity is shown, but not judged. */
  deviation: number;
  /** Two independent samples of one beam seldom deviate by more. */
  noise: number;
}

type Row = Omit<Difference, 'page'>;

const LABELS = ['x', "x'", 'y', "y'", 't', 'p'];
const UNITS = ['m', 'rad', 'm', 'rad', 's', 'm$be$nc'];
/** A size below this share of its mean is rounding. */
const ROUNDING = 1e-13;

export async function differencesOf(pages: [BeamPage, BeamPage]): Promise<Row[]> {
  const moments: Moments[] = [];
  for (const { particles } of pages) {
    moments.push((await particles.measure({ moments: 'full' })).moments);
  }
  const rows: Row[] = [];
  const add = (
    quantity: string,
    description: string,
    units: string,
    [a, b]: number[],
    deviation: number,
    noise: number,
  ): void => void rows.push({ quantity, description, units, a, b, deviation, noise });
  const [counts, charges] = [moments.map(({ count }) => count), pages.map(({ charge }) => charge)];
  add(
    'Particles',
    'the number of particles',
    '',
    counts,
    counts.includes(0) ? Number(counts[0] !== counts[1]) : NaN,
    0,
  );
  if (counts.includes(0)) return rows;

  const noise = 3 * Math.sqrt(1 / counts[0] + 1 / counts[1]);
  const floors = LABELS.map(
    (_, i) => ROUNDING * Math.max(...moments.map(({ mean }) => Math.abs(mean[i]))),
  );
  const sizes = LABELS.map((_, i) =>
    moments
      .map(({ covariance }) => Math.sqrt(covariance[i][i]))
      .map((size) => (size > floors[i] ? size : 0)),
  );
  const over = (i: number, distance: number): number =>
    distance <= floors[i] ? 0 : distance / sizes[i][0];
  const relative = ([a, b]: number[]): number =>
    a === b || Number.isNaN(a + b) ? 0 : Math.abs(b / a - 1);
  const meansOf = (i: number): number[] => moments.map(({ mean }) => mean[i]);

  add('Q', 'the charge', 'C', charges, charges.includes(0) ? NaN : relative(charges), 0);
  add(
    'pAverage',
    'the mean momentum',
    UNITS[P],
    meansOf(P),
    relative(meansOf(P)),
    (noise * sizes[P][0]) / meansOf(P)[0],
  );
  for (let i = 0; i < P; i++) {
    const [a, b] = meansOf(i);
    add(
      `C${COORDINATE_NAMES[i]}`,
      `the mean of ${LABELS[i]}`,
      UNITS[i],
      [a, b],
      i === T ? NaN : over(i, Math.abs(b - a)),
      noise,
    );
  }
  sizes.forEach((own, i) =>
    add(
      `S${COORDINATE_NAMES[i]}`,
      `the rms size in ${LABELS[i]}`,
      UNITS[i],
      own,
      relative(own),
      noise,
    ),
  );
  for (const first of [X, Y]) {
    const ellipses = moments.map(({ covariance }, k) => {
      const twiss = twissOf(covariance, first);
      return twiss.emittance > 1e-6 * sizes[first][k] * sizes[first + 1][k]
        ? twiss
        : { emittance: 0, beta: NaN, alpha: NaN };
    });
    const [plane, emittances] = [
      LABELS[first],
      ellipses.map(({ emittance }, k) => emittance * meansOf(P)[k]),
    ];
    const [betas, alphas] = [ellipses.map(({ beta }) => beta), ellipses.map(({ alpha }) => alpha)];
    add(
      `en${plane}`,
      `the normalized emittance in ${plane}`,
      'm',
      emittances,
      relative(emittances),
      noise,
    );
    add(`beta${plane}`, `beta in ${plane}`, 'm', betas, relative(betas), noise);
    add(
      `alpha${plane}`,
      `alpha in ${plane}`,
      '',
      alphas,
      Math.abs(alphas[1] - alphas[0]) / Math.hypot(1, alphas[0]) || 0,
      noise,
    );
  }
  const correlations = moments.map(({ covariance }, k) =>
    sizes[T][k] * sizes[P][k] > 0 ? covariance[T][P] / (sizes[T][k] * sizes[P][k]) : 0,
  );
  add(
    'tDeltaCorrelation',
    'the correlation of t and delta',
    '',
    correlations,
    Math.abs(correlations[1] - correlations[0]),
    noise,
  );

  // One coordinate of both beams is held at a time.
  const orders = await matchedRows(pages);
  const particleRows: Row[] = [];
  for (const [i, label] of LABELS.entries()) {
    const held = [await HeldColumns.of(pages[0], [i]), await HeldColumns.of(pages[1], [i])];
    const columns = held.map((own) => own.column(i));
    if (i === T) {
      columns.forEach((values, k) =>
        values.forEach((value, row) => (values[row] = value - meansOf(T)[k])),
      );
      const skews = columns.map((values, k) => {
        const { weights } = held[k];
        const sum = values.reduce(
          (total, value, row) => total + (weights ? weights[row] : 1) * (value / sizes[T][k]) ** 3,
          0,
        );
        return sizes[T][k] > 0 ? sum / moments[k].weight : 0;
      });
      add(
        'tSkewness',
        'the skewness of t',
        '',
        skews,
        Math.abs(skews[1] - skews[0]),
        Math.sqrt(6) * noise,
      );
    }
    if (orders) {
      const distance = orders[0].reduce(
        (most, row, rank) =>
          Math.max(most, Math.abs(columns[0][row] - columns[1][orders[1][rank]])),
        0,
      );
      particleRows.push({
        quantity: `${COORDINATE_NAMES[i]}Particle`,
        description: `${label} of single particles`,
        units: '',
        a: NaN,
        b: NaN,
        deviation: over(i, distance),
        noise: 0,
      });
    }
    const [a, b] = held.map((own) => own.sorted(i));
    const slack = floors[i] + 1e-9 * sizes[i][0];
    const distance = Math.max(lead(a, b, slack), lead(b, a, slack)) - 1 / Math.min(...counts);
    add(
      `${COORDINATE_NAMES[i]}Distribution`,
      `the distribution of ${label}`,
      '',
      [NaN, NaN],
      distance > 1e-12 ? distance : 0,
      0.6 * noise,
    );
  }
  return [...rows, ...particleRows];
}

/** The most by which one cumulative distribution leads the other. Values within `slack` count as equal. */
function lead(first: SortedValues, second: SortedValues, slack: number): number {
  let most = 0;
  for (let i = 0, j = 0; i < first.values.length; i++) {
    while (j < second.values.length && second.values[j] <= first.values[i] + slack) j++;
    most = Math.max(
      most,
      first.weightBefore(i + 1) / first.total - second.weightBefore(j) / second.total,
    );
  }
  return most;
}

/** The rows of each page in the order of their IDs, if both have the same distinct ones. */
async function matchedRows(pages: BeamPage[]): Promise<Uint32Array[] | undefined> {
  const ids: BigUint64Array[] = [];
  for (const page of pages) {
    if (!page.hasIds) return undefined;
    const all = new Collector('ulong64', placeOfPage(page), await page.particles.count());
    for await (const { id, count } of page.particles.batches(IDS)) all.add(inUse(id, count));
    ids.push(all.values as BigUint64Array);
  }
  if (ids[0].length !== ids[1].length) return undefined;
  const orders = ids.map((own) => sortedRows(asDoubles(own, new Float64Array(own.length))));
  const [a, b] = ids.map(wordsOf);
  const isSame = (one: Uint32Array, row: number, other: Uint32Array, otherRow: number): boolean =>
    one[2 * row] === other[2 * otherRow] && one[2 * row + 1] === other[2 * otherRow + 1];
  const fits = orders[0].every(
    (row, rank) => isSame(a, row, b, orders[1][rank]) && !isSame(a, row, a, orders[0][rank - 1]),
  );
  return fits ? orders : undefined;
}
