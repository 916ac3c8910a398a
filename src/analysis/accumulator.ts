import { Moments, type Shape } from '../beam/moments.js';
import { P, type Particles } from '../beam/particles.js';
import { Widths } from './widths.js';

export interface Measures {
  shape: Shape;
  /** The mean and the standard deviation of γ, which the moments of p give only roughly. */
  gamma: { mean: number; spread: number };
  /** Of t and of p, if they were asked for. */
  widths: number[][];
}

/** All that is summed over the particles of one row of statistics. */
export class Accumulator {
  private readonly moments = new Moments(true);
  private readonly widths: Widths | undefined;
  private firstGamma = NaN;
  private gammaSum = 0;
  private gammaSquares = 0;

  /** `expected` is the count, if it is known. */
  constructor(withWidths: boolean, place: string, expected = 0) {
    this.widths = withWidths ? new Widths(place, expected) : undefined;
  }

  add(batch: Particles, from: number, to: number): void {
    const { coordinates, weight } = batch;
    this.moments.add(coordinates, from, to, weight);
    this.widths?.add(batch, from, to);
    this.addGammas(coordinates[P], weight, from, to);
  }

  measure(): Measures {
    const { shape } = this.moments;
    const offset = this.gammaSum / shape.weight;
    const spread = Math.sqrt(Math.max(this.gammaSquares / shape.weight - offset * offset, 0));
    return {
      shape,
      gamma: { mean: this.firstGamma + offset, spread },
      widths: this.widths?.measure() ?? [],
    };
  }

  private addGammas(
    p: Float64Array,
    weights: Float64Array | undefined,
    from: number,
    to: number,
  ): void {
    if (from < to) this.firstGamma ||= Math.sqrt(1 + p[from] * p[from]);
    const first = this.firstGamma;
    let sum = 0;
    let squares = 0;
    for (let i = from; i < to; i++) {
      const offset = Math.sqrt(1 + p[i] * p[i]) - first;
      const weighted = weights ? weights[i] * offset : offset;
      sum += weighted;
      squares += weighted * offset;
    }
    this.gammaSum += sum;
    this.gammaSquares += squares;
  }
}
