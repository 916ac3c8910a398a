// Whole columns of some particles, for the measures that must see them all.
import { placeOfPage, type BeamPage } from '../beam/beam.js';
import { EXTRAS, NO_PARTS, P, type Particles } from '../beam/particles.js';
import { Collector } from '../sdds/collector.js';
import { SortedValues } from './quantiles.js';

export class HeldColumns {
  private readonly collectors: Map<number, Collector>;
  private readonly weightCollector: Collector;

  /** `indices` count the coordinates and then the extras. */
  constructor(indices: readonly number[], place: string, expected = 0) {
    this.collectors = new Map(
      indices.map((index) => [index, new Collector('double', place, expected)]),
    );
    this.weightCollector = new Collector('double', place, expected);
  }

  static async of(page: BeamPage, indices: readonly number[]): Promise<HeldColumns> {
    const held = new HeldColumns(indices, placeOfPage(page), await page.particles.count());
    for await (const batch of page.particles.batches(
      indices.some((index) => index > P) ? EXTRAS : NO_PARTS,
    )) {
      held.add(batch, 0, batch.count);
    }
    return held;
  }

  add({ coordinates, extras, weight }: Particles, from: number, to: number): void {
    for (const [index, collector] of this.collectors) {
      collector.add((coordinates[index] ?? extras[index - P - 1]).subarray(from, to));
    }
    if (weight) this.weightCollector.add(weight.subarray(from, to));
  }

  column(index: number): Float64Array {
    return this.collectors.get(index)?.values as Float64Array;
  }

  get weights(): Float64Array | undefined {
    const values = this.weightCollector.values as Float64Array;
    return values.length > 0 ? values : undefined;
  }

  /** It may take the column's memory. */
  sorted(index: number): SortedValues {
    return new SortedValues(this.column(index), this.weights);
  }
}
