// A column that grows batch by batch.
import { dataError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { copyInto, newValues, partOf, type SddsType, type Values } from './values.js';

/** Gathers batches into one whole. It grows with what arrives, never on a file's mere word. */
export class Collector {
  private holder: Values;
  private length = 0;

  constructor(
    private readonly type: SddsType,
    private readonly place: string,
    /** The length that is likely, beyond which room is taken only when needed. */
    private readonly expected = 0,
  ) {
    this.holder = newValues(type, 0);
  }

  add(values: Values): void {
    const needed = this.length + values.length;
    if (Math.max(needed, this.expected) > LIMITS.heldValues) {
      throw dataError(this.place, `more than ${LIMITS.heldValues} values cannot be held at once`);
    }
    if (needed > this.holder.length && !Array.isArray(this.holder)) {
      const ample = Math.min(needed <= this.expected ? this.expected : Infinity, 4 * needed);
      const larger = newValues(this.type, Math.min(ample, LIMITS.heldValues));
      copyInto(larger, 0, this.values);
      this.holder = larger;
    }
    copyInto(this.holder, this.length, values);
    this.length = needed;
  }

  get values(): Values {
    return this.length === this.holder.length ? this.holder : partOf(this.holder, 0, this.length);
  }
}
