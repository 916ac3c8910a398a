// The messages between the Python package and the command, on standard input and output.
// Each is the length of its JSON in 8 bytes, the JSON, and the bytes of its arrays in their order.
import { readSync, writeSync } from 'node:fs';
import { ARRAY_TYPES, usageError } from '../../api/front-end.js';

type TypeCode = keyof typeof ARRAY_TYPES;

interface Placeholder {
  $array?: [TypeCode, number];
  $float?: string;
}

export function receive(): unknown {
  const [length] = filled(new BigUint64Array(1));
  return JSON.parse(
    new TextDecoder().decode(filled(new Uint8Array(Number(length)))),
    (_, value: Placeholder | null) => {
      if (value?.$array) return filled(new ARRAY_TYPES[value.$array[0]](value.$array[1]));
      return value?.$float ? Number(value.$float) : (value ?? undefined);
    },
  );
}

export function send(message: object): void {
  const arrays: ArrayBufferView[] = [];
  const json = Buffer.from(
    JSON.stringify(message, function (this: Record<string, unknown>, key, value: unknown) {
      if (typeof value === 'bigint') return { $int: String(value) };
      if (typeof value === 'number' && !Number.isFinite(value)) return { $float: String(value) };
      // A Buffer has already been turned into JSON of its own.
      const given = this[key];
      if (!ArrayBuffer.isView(given)) return value;
      arrays.push(given);
      return {
        $array: [
          Object.keys(ARRAY_TYPES).find((code) => given instanceof ARRAY_TYPES[code as TypeCode]),
          (given as Uint8Array).length,
        ],
      };
    }),
  );
  for (const part of [BigUint64Array.of(BigInt(json.length)), json, ...arrays]) {
    for (let done = 0; done < part.byteLength;) done += writeSync(1, pieceOf(part, done));
  }
}

function filled<A extends ArrayBufferView>(array: A): A {
  for (let done = 0; done < array.byteLength;) {
    const count = readSync(0, pieceOf(array, done));
    if (count === 0) throw usageError('the message from Python is cut off');
    done += count;
  }
  return array;
}

/** One read or write takes less than 2 GiB. */
function pieceOf({ buffer, byteOffset, byteLength }: ArrayBufferView, from: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset + from, Math.min(byteLength - from, 1 << 30));
}
