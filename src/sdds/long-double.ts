// x87 extended precision in 16 bytes: a 64-bit significand with its leading bit, 15 bits of
// exponent biased by 16383, the sign, then padding. Big-endian files reverse all 16 bytes.

const BIAS = 16383;
const bits = new DataView(new ArrayBuffer(8));

export function getLongDouble(view: DataView, at: number, little: boolean): number {
  const low = view.getUint32(at + (little ? 0 : 12), little);
  const high = view.getUint32(at + (little ? 4 : 8), little);
  const top = view.getUint16(at + (little ? 8 : 6), little);
  const sign = top & 0x8000 ? -1 : 1;
  if ((top & 0x7fff) === 0x7fff) return (high << 1) | low ? NaN : sign * Infinity;
  // In two steps, since the whole power may be out of range where the result is not.
  const power = Math.min((top & 0x7fff) - BIAS - 63, 2000);
  return sign * (high * 2 ** 32 + low) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
}

export function setLongDouble(view: DataView, at: number, value: number, little: boolean): void {
  const isSubnormal = Math.abs(value) < 2 ** -1022;
  bits.setFloat64(0, isSubnormal ? value * 2 ** 64 : value);
  const [high, low] = [bits.getUint32(0), bits.getUint32(4)];
  const biased = (high >>> 20) & 0x7ff;
  const exponent = biased === 0x7ff ? 0x7fff : biased - 1023 + BIAS - (isSubnormal ? 64 : 0);
  const significand = value === 0 ? 0 : 0x80000000 | (high << 11) | (low >>> 21);
  const top = ((high >>> 16) & 0x8000) | (value === 0 ? 0 : exponent);
  view.setUint32(at + (little ? 0 : 12), low << 11, little);
  view.setUint32(at + (little ? 4 : 8), significand, little);
  view.setUint32(at + (little ? 8 : 4), top, little);
  view.setUint32(at + (little ? 12 : 0), 0);
}
