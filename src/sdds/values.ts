// The types of SDDS values, and the arrays that hold them.
import { quoted, usageError } from '../errors.js';
import type { ArrayType, Lease } from '../wasm/memory.js';
import { encodeText } from '../text/utf8.js';

export type NumberArray =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array;
export type BigArray = BigInt64Array | BigUint64Array;
/** A column or an array. Strings and characters are the only types held in a plain array. */
export type Values = NumberArray | BigArray | string[];
/** 64-bit integers are bigints. */
export type Scalar = number | bigint | string;

interface TypeTraits {
  /** The size of one binary value. For a string, it is that of the length that precedes it. */
  bytes: number;
  /** The first version of the format that has the type. */
  version: number;
  holder: new (length: number) => Values;
  /** Integer types only. The upper bound is exclusive, so that it is exact as a double. */
  range?: [number, number];
}

const TRAITS = {
  double: { bytes: 8, version: 1, holder: Float64Array },
  float: { bytes: 4, version: 1, holder: Float32Array },
  longdouble: { bytes: 16, version: 4, holder: Float64Array },
  long64: { bytes: 8, version: 5, holder: BigInt64Array, range: [-(2 ** 63), 2 ** 63] },
  ulong64: { bytes: 8, version: 5, holder: BigUint64Array, range: [0, 2 ** 64] },
  long: { bytes: 4, version: 1, holder: Int32Array, range: [-(2 ** 31), 2 ** 31] },
  ulong: { bytes: 4, version: 2, holder: Uint32Array, range: [0, 2 ** 32] },
  short: { bytes: 2, version: 1, holder: Int16Array, range: [-(2 ** 15), 2 ** 15] },
  ushort: { bytes: 2, version: 2, holder: Uint16Array, range: [0, 2 ** 16] },
  enum: { bytes: 4, version: 6, holder: Int32Array, range: [-(2 ** 31), 2 ** 31] },
  character: { bytes: 1, version: 1, holder: Array<string> },
  string: { bytes: 4, version: 1, holder: Array<string> },
} satisfies Record<string, TypeTraits>;

export type SddsType = keyof typeof TRAITS;
export const TYPES: Readonly<Record<SddsType, TypeTraits>> = TRAITS;

export function isText(type: SddsType): boolean {
  return type === 'string' || type === 'character';
}

export function isFloating(type: SddsType): boolean {
  return !isText(type) && !TYPES[type].range;
}

export function isBig(values: Values): values is BigArray {
  return values instanceof BigInt64Array || values instanceof BigUint64Array;
}

/** Leased values are not cleared. */
export function newValues(type: SddsType, length: number, lease?: Lease): Values {
  const { holder } = TYPES[type];
  return lease && !isText(type)
    ? lease.array(holder as unknown as ArrayType<Values>, length)
    : new holder(length);
}

/** A view where the type has views, else a copy. */
export function partOf(values: Values, start: number, end: number): Values {
  return Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end);
}

/** Copies between two holders of the same type. */
export function copyInto(target: Values, at: number, source: Values): void {
  if (Array.isArray(target)) (source as string[]).forEach((text, i) => (target[at + i] = text));
  else (target as Float64Array).set(source as Float64Array, at);
}

/** Numbers of any type as doubles: `values` itself if it can be, else in `spare`. */
export function asDoubles(values: Values, spare: Float64Array): Float64Array {
  if (values instanceof Float64Array) return values;
  if (isBig(values)) {
    const low = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
    const signed = values instanceof BigInt64Array;
    for (let i = 0; i < values.length; i++) {
      spare[i] = (signed ? low[2 * i + 1] | 0 : low[2 * i + 1]) * 2 ** 32 + low[2 * i];
    }
  } else {
    spare.set(values as NumberArray);
  }
  return spare.subarray(0, values.length);
}

/** Takes a caller's values in any holder, and refuses those that the type would change. */
export function toValues(
  type: SddsType,
  given: ArrayLike<Scalar>,
  label: string | (() => string),
): Values {
  if (!isText(type) && given instanceof TYPES[type].holder) return given;
  if (
    type === 'double' &&
    Array.isArray(given) &&
    given.every((value) => typeof value === 'number')
  ) {
    return new Float64Array(given);
  }
  const values = newValues(type, given.length);
  const isWide = isBig(values);
  for (let i = 0; i < given.length; i++) {
    const value = given[i];
    if (!fits(type, value)) {
      const shown = typeof value === 'string' ? quoted(value) : String(value);
      throw usageError(
        `${typeof label === 'string' ? label : label()}: ${shown} does not fit the type ${type}`,
      );
    }
    values[i] = isText(type) ? value : isWide ? BigInt(value) : Number(value);
  }
  return values;
}

function fits(type: SddsType, value: Scalar): boolean {
  if (typeof value === 'string') {
    return type === 'string' || (type === 'character' && encodeText(value).length === 1);
  }
  if (isText(type) || (typeof value !== 'number' && typeof value !== 'bigint')) return false;
  const { range } = TYPES[type];
  if (range) return value >= range[0] && value < range[1] && Number.isInteger(Number(value));
  return type !== 'float' || Number.isFinite(Math.fround(Number(value))) === Number.isFinite(value);
}

/** In binary, with every string empty. */
export function rowBytesOf(types: readonly SddsType[]): number {
  return types.reduce((sum, type) => sum + TYPES[type].bytes, 0);
}
