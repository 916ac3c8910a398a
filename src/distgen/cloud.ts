// The particles of a distgen file: a way to draw them, and the steps that each batch then goes through.
import { type Moments, MomentSums } from '../beam/moments.js';
import { reportActivity } from '../io/activity.js';
import { yieldIfBusy } from '../io/host.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { transformValues } from '../wasm/columns.js';
import { Lease } from '../wasm/memory.js';
import { DIMENSIONS } from './quantity.js';

/** In the order of `toSlopes`. Momenta are in eV·s/m. */
export const AXIS_NAMES = ['x', 'px', 'y', 'py', 't', 'pz', 'z'];
export const [PX, PY, PZ, Z] = [1, 3, 5, 6];
const { length, momentum, time } = DIMENSIONS;
export const AXIS_DIMENSIONS = [length, momentum, length, momentum, time, momentum, length];

export type Step = (columns: Float64Array[], count: number) => void;
/** Starts from the first row, and gives the step that fills each batch in turn. */
export type Draw = (lease: Lease) => Step;

export interface Spread {
  mean: number;
  sigma: number;
}

/** Nothing is held. What a step needs to know of the particles before it takes a pass, unless it follows from earlier steps. */
export class Cloud {
  private readonly steps: Step[] = [];

  readonly known: (Spread | undefined)[];

  /** `constants` has the value of each axis that all rows share. */
  constructor(
    readonly count: number,
    private readonly draw: Draw,
    constants: (number | undefined)[],
  ) {
    this.known = constants.map((mean) => (mean === undefined ? undefined : { mean, sigma: 0 }));
  }

  /** `changed` lists the axes whose spreads the step makes unknown. */
  add(step: Step, ...changed: number[]): void {
    this.steps.push(step);
    for (const axis of changed) this.known[axis] = undefined;
  }

  /** Each value v becomes `to` + `factor`·(v − `from`). */
  map(axis: number, from: number, factor: number, to: number): void {
    const old = this.known[axis];
    const spread =
      factor === 0
        ? { mean: to, sigma: 0 }
        : old && { mean: to + factor * (old.mean - from), sigma: Math.abs(factor) * old.sigma };
    this.known[axis] = spread;
    this.steps.push(
      spread?.sigma === 0
        ? (columns, count) => void columns[axis].fill(spread.mean, 0, count)
        : (columns, count) => transformValues(columns[axis], count, factor, to - factor * from),
    );
  }

  /** A constant is only shifted. */
  async fit(axis: number, wanted: Partial<Spread>): Promise<void> {
    const { mean, sigma } = await this.spreadOf(axis);
    this.map(axis, mean, sigma > 0 ? (wanted.sigma ?? sigma) / sigma : 1, wanted.mean ?? mean);
  }

  async spreadOf(axis: number): Promise<Spread> {
    if (!this.known[axis]) {
      const [{ mean, covariance }, last] = await this.measure((columns) => [
        columns.slice(0, 6),
        AXIS_NAMES.slice(1).map(() => columns[Z]),
      ]);
      const spreads = [
        ...mean.map((value, i) => [value, covariance[i][i]]),
        [last.mean[0], last.covariance[0][0]],
      ];
      spreads.forEach(
        ([value, variance], i) =>
          (this.known[i] ??= { mean: value, sigma: Math.sqrt(Math.max(variance, 0)) }),
      );
    }
    return this.known[axis] ?? { mean: NaN, sigma: NaN };
  }

  /** The moments of sets of six columns, which `choose` may compute in place. */
  async measure(
    choose: (columns: Float64Array[], count: number) => Float64Array[][],
  ): Promise<Moments[]> {
    const [lease, sums] = [new Lease(), [] as MomentSums[]];
    try {
      for await (const { columns, count } of this.batches(lease)) {
        choose(columns, count).forEach((six, i) =>
          (sums[i] ??= new MomentSums(false)).add(six, 0, count),
        );
      }
      return sums.map(({ moments }) => moments);
    } finally {
      lease.release();
    }
  }

  async *batches(
    lease: Lease,
  ): AsyncGenerator<{ columns: Float64Array[]; start: number; count: number }> {
    const [columns, steps] = [
      AXIS_NAMES.map(() => lease.doubles(BATCH_ROWS)),
      [this.draw(lease), ...this.steps],
    ];
    for (let start = 0; start < this.count; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, this.count - start);
      for (const step of steps) step(columns, count);
      reportActivity({ action: 'drawing', name: 'particles', done: start, total: this.count });
      await yieldIfBusy();
      yield { columns, start, count };
    }
  }
}
