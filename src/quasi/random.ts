// The random stream that a seed stands for.
import { ElegantRandom } from './elegant-random.js';
import type { Sequence } from './sequence.js';

export interface RandomStream extends Sequence {
  skip(count: number): void;
  reseed(key: number): void;
  clone(): RandomStream;
}

/** elegant's stream for a number, and a seedrandom stream for any text. */
export async function randomStream(
  seed: number | string,
  isUnscrambled = false,
): Promise<RandomStream> {
  if (typeof seed === 'number') return new ElegantRandom(seed, isUnscrambled);
  const { TextSeededRandom } = await import('./text-seeded-random.js');
  return new TextSeededRandom(seed);
}
