// What random streams and Halton sequences have in common.

/** A source of numbers between 0 and 1. Each is an object of its own; nothing is shared. */
export interface Sequence {
  next(): number;
  /** The next `count` numbers. */
  fill(values: Float64Array, count: number): void;
  /** A copy that goes on from the same point, independently. */
  clone(): Sequence;
}

const AT_A_TIME = 1 << 16;

/** Fills any number of values through a kernel, which takes only so many at once. */
export function fillInPieces(
  values: Float64Array,
  count: number,
  fill: (piece: Float64Array, length: number) => void,
): void {
  for (let start = 0; start < count; start += AT_A_TIME) {
    fill(start === 0 ? values : values.subarray(start), Math.min(AT_A_TIME, count - start));
  }
}
