// Single binary values, and the types that no kernel handles.
import { encodeText } from '../../text/utf8.js';
import { setLongDouble } from '../long-double.js';
import type { SddsType } from '../values.js';

type Setter = (view: DataView, at: number, value: never, little: boolean) => void;

export const SETTERS: Record<Exclude<SddsType, 'string'>, Setter> = {
  double: (view, at, value, little) => view.setFloat64(at, value, little),
  float: (view, at, value, little) => view.setFloat32(at, value, little),
  longdouble: setLongDouble,
  long64: (view, at, value, little) => view.setBigInt64(at, value, little),
  ulong64: (view, at, value, little) => view.setBigUint64(at, value, little),
  long: (view, at, value, little) => view.setInt32(at, value, little),
  enum: (view, at, value, little) => view.setInt32(at, value, little),
  ulong: (view, at, value, little) => view.setUint32(at, value, little),
  short: (view, at, value, little) => view.setInt16(at, value, little),
  ushort: (view, at, value, little) => view.setUint16(at, value, little),
  character: (view, at, value) => view.setUint8(at, encodeText(value)[0]),
};
