import { bytesOf, wordsOf } from '../../io/bytes.js';
import { encodeText } from '../../text/utf8.js';
import type { Run } from '../decode/binary-values.js';
import { setLongDouble } from '../long-double.js';
import { type BigArray, type SddsType, TYPES, type Values } from '../values.js';

export function encodeRun(type: SddsType, run: Run, source: Values, first: number): void {
  const { view, at, stride, count, little } = run;
  if (little && count > 16 && !Array.isArray(source) && stride === source.BYTES_PER_ELEMENT) {
    bytesOf(view).set(bytesOf(source.subarray(first, first + count)), at);
  } else if (type === 'double') {
    encodeDoubles(view, at, stride, little, source as Float64Array, first, first + count);
  } else if (TYPES[type].bytes === 8) {
    encodeWords(view, at, stride, little, wordsOf(source as BigArray), first, first + count);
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

function encodeDoubles(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  source: Float64Array,
  first: number,
  end: number,
): void {
  for (let i = first, at = start; i < end; i++, at += stride)
    view.setFloat64(at, source[i], little);
}

function encodeWords(
  view: DataView,
  start: number,
  stride: number,
  little: boolean,
  words: Uint32Array,
  first: number,
  end: number,
): void {
  const low = little ? 0 : 4;
  for (let i = first, at = start; i < end; i++, at += stride) {
    view.setInt32(at + low, words[2 * i], little);
    view.setInt32(at + 4 - low, words[2 * i + 1], little);
  }
}
