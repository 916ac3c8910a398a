// The emittance of the particles of least action in one plane.
import { type Moments, MomentSums } from '../beam/moments.js';
import { Particles } from '../beam/particles.js';
import { type Twiss, twissOf } from '../beam/twiss.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { workSpace } from '../wasm/memory.js';
import { toActions, toWeightsBelow } from '../wasm/ranks.js';
import { SortedValues } from './quantiles.js';
import { RankHistogram } from './rank-histogram.js';
import { HeldValues, MOST_HELD } from './ranking.js';

const work = workSpace((lease) => Array.from({ length: 2 }, () => lease.doubles(BATCH_ROWS)));

/** Of many particles, one pass finds the few at the core's edge, and a second holds only those. */
export class CoreEmittance {
  private readonly histogram: RankHistogram | undefined;
  /** The first bin at the edge. All before it are in the core. */
  private edge: number | undefined;
  private readonly inner = new MomentSums(false);
  /** The action, the position and the slope of the particles that may be in the core. */
  private readonly held = [new HeldValues(), new HeldValues(), new HeldValues()];
  private readonly twiss: Twiss;

  /** Actions are about the centroid and with the Twiss values of all the particles. */
  constructor(
    private readonly first: number,
    private readonly moments: Moments,
    private readonly share: number,
  ) {
    this.twiss = twissOf(moments.covariance, first);
    if (moments.count > MOST_HELD && this.twiss.emittance > 0) {
      this.histogram = new RankHistogram(0);
    }
  }

  get needsSurvey(): boolean {
    return this.histogram !== undefined;
  }

  survey(batch: Particles, from: number, to: number): void {
    this.histogram?.add(this.actionsOf(batch, from, to), batch.weight?.subarray(from, to));
  }

  add(batch: Particles, from: number, to: number): void {
    if (!(this.twiss.emittance > 0)) return;
    const [{ histogram }, weights] = [this, batch.weight?.subarray(from, to)];
    const columns = [
      this.actionsOf(batch, from, to),
      ...[0, 1].map((i) => batch.coordinates[this.first + i].subarray(from, to)),
    ];
    if (!histogram) return this.held.forEach((held, i) => held.add(columns[i], weights));
    if (this.edge === undefined) histogram.close();
    const edge = (this.edge ??= histogram.want(this.share * histogram.total));
    const [bins, inCore] = [histogram.binsOf(columns[0]), work()[1]];
    toWeightsBelow(bins, weights, to - from, edge, inCore);
    this.addToCore(columns[1], columns[2], inCore);
    const rows = histogram.wantedRows(bins, to - from);
    this.held.forEach((held, i) => held.addRows(columns[i], weights, rows));
  }

  /** Call it once, after the passes. */
  finish(): number {
    if (!(this.twiss.emittance > 0)) return this.twiss.emittance;
    const [{ values: actions, weights }, { values: positions }, { values: slopes }] = this.held;
    const sorted = new SortedValues(actions.slice(), weights);
    const [weightBefore, inside] = [sorted.ranker(), this.histogram?.weights[this.edge ?? 0] ?? 0];
    const most = this.share * (this.histogram ?? sorted).total * (1 + 1e-13) - inside;
    const inCore = actions.map((action, row) => {
      const own = weights ? weights[row] : 1;
      return weightBefore(action, own) + own <= most ? own : 0;
    });
    for (let from = 0; from < actions.length; from += BATCH_ROWS) {
      const [u, v, w] = [positions, slopes, inCore].map((values) =>
        values.subarray(from, from + BATCH_ROWS),
      );
      this.addToCore(u, v, w);
    }
    return twissOf(this.inner.moments.covariance, 0).emittance;
  }

  private addToCore(positions: Float64Array, slopes: Float64Array, weights: Float64Array): void {
    this.inner.add(
      [positions, slopes, positions, slopes, positions, slopes],
      0,
      positions.length,
      weights,
    );
  }

  private actionsOf({ coordinates }: Particles, from: number, to: number): Float64Array {
    const [{ first }, [actions]] = [this, work()];
    const [positions, slopes] = [first, first + 1].map((i) => coordinates[i].subarray(from, to));
    toActions(positions, slopes, this.moments.mean.slice(first), this.twiss, actions);
    return actions.subarray(0, to - from);
  }
}
