// A running CRC-32 or CRC-64.
import { done, kernels, toChange, toRead } from './memory.js';

const PIECE_BYTES = 1 << 20;

export class Crc {
  private readonly state = new Uint8Array(8);

  constructor(private readonly size: 4 | 8) {}

  add(bytes: Uint8Array): this {
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      const count = Math.min(PIECE_BYTES, bytes.length - start);
      done(
        kernels().updateCrc(
          toChange(this.state),
          toRead(bytes, count, start),
          count,
          this.size === 8,
        ),
      );
    }
    return this;
  }

  /** `stored` holds a checksum, low byte first. */
  matches(stored: Uint8Array): boolean {
    return this.state.subarray(0, this.size).every((byte, i) => byte === stored[i]);
  }
}
