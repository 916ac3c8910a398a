// The random stream of a seed that is text.
import seedrandom from 'seedrandom';
import type { Sequence } from './sequence.js';

export class TextSeededRandom implements Sequence {
  private draw: seedrandom.StatefulPRNG<seedrandom.State.Arc4>;

  constructor(
    private readonly seed: string,
    state?: seedrandom.State.Arc4,
  ) {
    this.draw = seedrandom(seed, { state: state ?? true });
  }

  next(): number {
    return this.draw();
  }

  fill(values: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) values[i] = this.draw();
  }

  skip(count: number): void {
    for (let i = 0; i < count; i++) this.draw();
  }

  reseed(key: number): void {
    this.draw = seedrandom(`${this.seed}:${key}`, { state: true });
  }

  clone(): TextSeededRandom {
    return new TextSeededRandom(this.seed, this.draw.state());
  }
}
