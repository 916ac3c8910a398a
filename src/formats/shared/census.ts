import { Range } from '../../beam/range.js';
import { AT_CATHODE, LOST, type RawBatch } from './raw.js';

/** The live particles of one species. */
export class Population {
  count = 0;
  readonly charges = new Range();
  readonly z = new Range();
  private firstZ = 0;
  private zSum = 0;
  private chargeSum = 0;

  add({ z, charge }: RawBatch, row: number): void {
    if (this.count++ === 0) this.firstZ = z[row];
    const size = Math.abs(charge[row]);
    this.zSum += z[row] - this.firstZ;
    this.chargeSum += size;
    this.z.min = Math.min(this.z.min, z[row]);
    this.z.max = Math.max(this.z.max, z[row]);
    this.charges.min = Math.min(this.charges.min, size);
    this.charges.max = Math.max(this.charges.max, size);
  }

  get meanZ(): number {
    return this.firstZ + this.zSum / this.count;
  }

  get charge(): number {
    return this.charges.min === this.charges.max ? this.charges.max * this.count : this.chargeSum;
  }

  /** Charges that differ only by rounding count as equal. */
  get isWeighted(): boolean {
    return this.charges.max - this.charges.min > 1e-9 * this.charges.max;
  }
}

/** What one pass over a page's rows found. */
export class Census {
  lost = 0;
  atCathode = 0;
  /** By the index of the species, with gaps. */
  readonly live: Population[] = [];

  add(batch: RawBatch): void {
    for (let row = 0; row < batch.count; row++) {
      const kind = batch.kind[row];
      if (kind >= 0) (this.live[kind] ??= new Population()).add(batch, row);
      else if (kind === LOST) this.lost++;
      else if (kind === AT_CATHODE) this.atCathode++;
    }
  }

  get particles(): number {
    return this.live.reduce((sum, { count }) => sum + count, this.lost + this.atCathode);
  }
}
