// Tells whether a file's numbers can serve as particle IDs.

/** IDs below this take one bit each. */
const DENSE = 2 ** 28;

export class DistinctIds {
  private bits = new Uint8Array(1 << 10);
  private readonly large: number[] = [];
  private isSound = true;

  /** False once an ID has come twice, or is no whole number from 1. */
  add(id: number): boolean {
    if (!(Number.isSafeInteger(id) && id > 0)) this.isSound = false;
    else if (id >= DENSE) this.large.push(id);
    else {
      if (id >> 3 >= this.bits.length) {
        const grown = new Uint8Array(Math.min(id >> 2, DENSE >> 3));
        grown.set(this.bits);
        this.bits = grown;
      }
      if (this.bits[id >> 3] & (1 << (id & 7))) this.isSound = false;
      this.bits[id >> 3] |= 1 << (id & 7);
    }
    return this.isSound;
  }

  get areDistinct(): boolean {
    return (
      this.isSound &&
      Float64Array.from(this.large)
        .sort()
        .every((id, i, all) => id !== all[i - 1])
    );
  }
}
