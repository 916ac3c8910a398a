import { bytesOf, wordsOf } from '../../io/bytes.js';
import { readDoubles, readLongs } from '../../io/kernels.js';
import { decodeByte } from '../../text/utf8.js';
import { getLongDouble } from '../long-double.js';
import { type BigArray, type SddsType, TYPES, type Values } from '../values.js';

/** Where `count` values of one fixed-size type lie in a buffer. */
export interface Run {
  view: DataView;
  at: number;
  stride: number;
  count: number;
  little: boolean;
}

export function decodeRun(type: SddsType, run: Run, target: Values, first: number): void {
  const { view, at, stride, count, little } = run;
  if (little && count > 16 && !Array.isArray(target) && stride === target.BYTES_PER_ELEMENT) {
    bytesOf(target).set(bytesOf(view).subarray(at, at + count * stride), first * stride);
  } else if (type === 'double') {
    readDoubles(view, at, stride, little, target as Float64Array, first, first + count);
  } else if (TYPES[type].bytes === 8) {
    readLongs(view, at, stride, little, wordsOf(target as BigArray), first, first + count);
  } else {
    const get = GETTERS[type as keyof typeof GETTERS];
    for (let i = 0; i < count; i++) target[first + i] = get(view, at + i * stride, little);
  }
}

const GETTERS = {
  float: (view, at, little) => view.getFloat32(at, little),
  longdouble: getLongDouble,
  long: (view, at, little) => view.getInt32(at, little),
  enum: (view, at, little) => view.getInt32(at, little),
  ulong: (view, at, little) => view.getUint32(at, little),
  short: (view, at, little) => view.getInt16(at, little),
  ushort: (view, at, little) => view.getUint16(at, little),
  character: (view, at) => decodeByte(view.getUint8(at)),
} satisfies Record<string, (view: DataView, at: number, little: boolean) => number | string>;
