// Normal deviates, for at most one batch of values at a time.
import { done, kernels, toChange } from '../wasm/memory.js';

/** Turns each two draws into a normal deviate, as elegant does, and leaves those at the start. */
export function toNormalDeviates(draws: Float64Array, count: number): void {
  done(kernels().toNormalDeviates(toChange(draws, 2 * count), count));
}

/** The inverse of the normal distribution function, in place, good to about 1e-16. */
export function toNormalQuantiles(values: Float64Array, count: number): void {
  done(kernels().toNormalQuantiles(toChange(values, count), count));
}

export function normalQuantile(probability: number): number {
  const values = Float64Array.of(probability);
  toNormalQuantiles(values, 1);
  return values[0];
}

/** The share of normal deviates that lie beyond ±`cutoff`, by bisection. */
export function shareBeyond(cutoff: number): number {
  let [low, high] = [-700, 0];
  for (let step = 0; step < 70; step++) {
    const middle = (low + high) / 2;
    if (-normalQuantile(Math.exp(middle) / 2) > cutoff) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}
