// A density along t that is linear between its points: from a table, or smoothed from particles.
import { largestSize } from '../text/display-units.js';
import { countBelow } from './quantiles.js';

export class Profile {
  /** The area before each point. */
  private readonly areas: Float64Array;
  /** The point before the last quantile. The next one is likely near. */
  private latest = 0;

  /** The times do not fall. Two that are equal make a step. */
  constructor(
    readonly times: ArrayLike<number>,
    readonly densities: ArrayLike<number>,
  ) {
    const areas = (this.areas = new Float64Array(times.length));
    for (let i = 1; i < times.length; i++) {
      areas[i] = areas[i - 1] + ((densities[i - 1] + densities[i]) / 2) * (times[i] - times[i - 1]);
    }
  }

  get area(): number {
    return this.areas[this.areas.length - 1];
  }

  /** The greatest density, for an area of 1. */
  get peak(): number {
    return largestSize(Array.from(this.densities)) / this.area;
  }

  /** Between the outermost crossings of half the peak. */
  get fullWidth(): number {
    const [times, densities, half] = [
      this.times,
      Array.from(this.densities),
      (this.peak * this.area) / 2,
    ];
    const crossing = (inside: number, outside: number): number =>
      outside in densities
        ? times[inside] +
          ((times[outside] - times[inside]) * (densities[inside] - half)) /
            (densities[inside] - densities[outside])
        : times[inside];
    const [first, last] = [
      densities.findIndex((value) => value >= half),
      densities.findLastIndex((value) => value >= half),
    ];
    return crossing(last, last + 1) - crossing(first, first - 1);
  }

  /** For drawing: the greatest density in each of `count` even steps, for an area of 1. */
  outline(lower: number, upper: number, count: number): Float64Array {
    const { times, densities, area } = this;
    const step = (upper - lower) / count;
    return Float64Array.from({ length: count }, (_, k) => {
      const [from, to] = [k, k + 1].map((edge) => countBelow(times, lower + edge * step));
      if (from === to) {
        const part = (lower + (k + 0.5) * step - times[from - 1]) / (times[from] - times[from - 1]);
        return (densities[from - 1] + part * (densities[from] - densities[from - 1]) || 0) / area;
      }
      let peak = 0;
      for (let i = from; i < to; i++) peak = Math.max(peak, densities[i]);
      return peak / area;
    });
  }

  quantile(share: number): number {
    const { times, densities, areas } = this;
    const area = share * this.area;
    if (!(area > areas[this.latest] && area <= areas[this.latest + 1])) {
      this.latest = Math.min(Math.max(countBelow(areas, area), 1), times.length - 1) - 1;
    }
    const i = this.latest;
    const rest = area - areas[i];
    const slope = (densities[i + 1] - densities[i]) / (times[i + 1] - times[i]);
    // The root of a quadratic, in the form that keeps its digits where the slope is small.
    return (
      times[i] +
      ((2 * rest) / (densities[i] + Math.sqrt(Math.max(densities[i] ** 2 + 2 * slope * rest, 0))) ||
        0)
    );
  }
}
