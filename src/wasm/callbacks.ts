// The rare cases that the kernels hand back to JavaScript. assembly/host.ts declares them.

const POINT = 46;
export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i;
const SPECIAL = /^([+-]?)(nan(?:\(\w*\))?|inf(?:inity)?)/i;
export const LONGEST_NUMBER = 2000;

export function callbacksOn(buffer: ArrayBuffer): object {
  const [bytes, view] = [new Uint8Array(buffer), new DataView(buffer)];
  return {
    log: Math.log,
    tabulatePower(power: number, to: number): void {
      exactPowerOfTen(power).forEach((part, i) => view.setFloat64(to + 8 * i, part, true));
    },
    parseRare(start: number, decimalMark: number, to: number): number {
      const [value, length] = leadingNumber(wordAt(bytes, start, decimalMark));
      view.setFloat64(to, value, true);
      return length;
    },
    printRare(value: number, to: number): number {
      const text = numberText(value);
      for (let i = 0; i < text.length; i++) bytes[to + i] = text.charCodeAt(i);
      return to + text.length;
    },
  };
}

/** A double as text that reads back exactly, the sign of zero included. */
export function numberText(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf';
  return Object.is(value, -0) ? '-0' : String(value);
}

function wordAt(bytes: Uint8Array, start: number, decimalMark: number): string {
  let text = '';
  for (let at = start; bytes[at] > 32 && text.length < LONGEST_NUMBER; at++) {
    if (bytes[at] === POINT && decimalMark !== POINT) break;
    text += bytes[at] === decimalMark ? '.' : String.fromCharCode(bytes[at]);
  }
  return text;
}

/** The length is −1 if there is none, or if it is too large for a double. */
function leadingNumber(text: string): [value: number, length: number] {
  const special = SPECIAL.exec(text);
  if (special) {
    return [/^n/i.test(special[2]) ? NaN : Number(`${special[1]}Infinity`), special[0].length];
  }
  const decimal = DECIMAL.exec(text.replace(/d/i, 'e'))?.[0] ?? 'NaN';
  return [Number(decimal), Number.isFinite(Number(decimal)) ? decimal.length : -1];
}

/** The nearest double, and its error. */
function exactPowerOfTen(power: number): [number, number] {
  const high = Number(`1e${power}`);
  const exact = 10n ** BigInt(Math.abs(power));
  if (power >= 0) return [high, Number(exact - BigInt(high))];
  // Scaled to an integer in two steps, since the whole factor may exceed the range of doubles.
  const halfBits = Math.ceil(-power * 1.67) + 65;
  const factor = Number(1n << BigInt(halfBits));
  const scaled = (1n << BigInt(2 * halfBits)) / exact;
  return [high, Number(scaled - BigInt(high * factor * factor)) / factor / factor];
}
