// Single binary values, and the types that no kernel handles.
import { decodeByte } from '../../text/utf8.js';
import { getLongDouble } from '../long-double.js';
import { isText, type Scalar, type SddsType } from '../values.js';

/** True if an array of the type holds just the bytes of a little-endian file. */
export function isPlain(type: SddsType): boolean {
  return !isText(type) && type !== 'longdouble';
}

export const GETTERS = {
  double: (view, at, little) => view.getFloat64(at, little),
  float: (view, at, little) => view.getFloat32(at, little),
  longdouble: getLongDouble,
  long64: (view, at, little) => view.getBigInt64(at, little),
  ulong64: (view, at, little) => view.getBigUint64(at, little),
  long: (view, at, little) => view.getInt32(at, little),
  enum: (view, at, little) => view.getInt32(at, little),
  ulong: (view, at, little) => view.getUint32(at, little),
  short: (view, at, little) => view.getInt16(at, little),
  ushort: (view, at, little) => view.getUint16(at, little),
  character: (view, at) => decodeByte(view.getUint8(at)),
} satisfies Record<string, (view: DataView, at: number, little: boolean) => Scalar>;
