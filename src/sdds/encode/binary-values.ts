import { bytesOf, wordsOf } from '../../io/bytes.js';
import { writeDoubles, writeLongs } from '../../io/kernels.js';
import { encodeText } from '../../text/utf8.js';
import type { Run } from '../decode/binary-values.js';
import { setLongDouble } from '../long-double.js';
import { type BigArray, type SddsType, TYPES, type Values } from '../values.js';

export function encodeRun(type: SddsType, run: Run, source: Values, first: number): void {
  const { view, at, stride, count, little } = run;
  if (little && count > 16 && !Array.isArray(source) && stride === source.BYTES_PER_ELEMENT) {
    bytesOf(view).set(bytesOf(source.subarray(first, first + count)), at);
  } else if (type === 'double') {
    writeDoubles(view, at, stride, little, source as Float64Array, first, first + count);
  } else if (TYPES[type].bytes === 8) {
    writeLongs(view, at, stride, little, wordsOf(source as BigArray), first, first + count);
  } else if (type === 'character') {
    for (let i = 0; i < count; i++) {
      view.setUint8(at + i * stride, encodeText(source[first + i] as string)[0]);
    }
  } else {
    const set = SETTERS[type as keyof typeof SETTERS];
    for (let i = 0; i < count; i++) set(view, at + i * stride, source[first + i] as number, little);
  }
}

const SETTERS = {
  float: (view, at, value, little) => view.setFloat32(at, value, little),
  longdouble: setLongDouble,
  long: (view, at, value, little) => view.setInt32(at, value, little),
  enum: (view, at, value, little) => view.setInt32(at, value, little),
  ulong: (view, at, value, little) => view.setUint32(at, value, little),
  short: (view, at, value, little) => view.setInt16(at, value, little),
  ushort: (view, at, value, little) => view.setUint16(at, value, little),
} satisfies Record<string, (view: DataView, at: number, value: number, little: boolean) => void>;
