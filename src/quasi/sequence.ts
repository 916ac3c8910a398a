/** A source of numbers between 0 and 1. Each is an object of its own; nothing is shared. */
export interface Sequence {
  next(): number;
  /** A copy that goes on from the same point, independently. */
  clone(): Sequence;
}
