// Reads one value of an ASCII table.
import { dataError, quoted } from '../../errors.js';
import { wordsOf } from '../../io/bytes.js';
import { parseDouble } from '../../wasm/decimal.js';
import { nearestFloat } from '../../text/float-rounding.js';
import { storeInteger64, whyNotANumber } from '../../text/parse-number.js';
import { decodeByte, decodeText, encodeText } from '../../text/utf8.js';
import type { ParameterDefinition } from '../model.js';
import {
  isBig,
  isText,
  newValues,
  TYPES,
  type Scalar,
  type SddsType,
  type Values,
} from '../values.js';

export const [BANG, QUOTE, BACKSLASH] = [33, 34, 92];

const LETTERS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const scratch = new Float64Array(1);

/** Stores the text of one value in one column's holder. */
export class Cell {
  private readonly words: Uint32Array | undefined;
  private readonly range: [number, number] | undefined;

  constructor(
    readonly type: SddsType,
    readonly values: Values,
  ) {
    this.words = isBig(values) ? wordsOf(values) : undefined;
    this.range = TYPES[type].range;
  }

  /** Stores a number that was parsed from `bytes[start..end)`. False if it does not fit. */
  storeNumber(value: number, row: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { type, range, words } = this;
    if (words) return storeInteger64(value, bytes, start, end, words, row, type === 'long64');
    if (range && !(value >= range[0] && value < range[1] && Number.isInteger(value))) return false;
    const stored = type === 'float' ? nearestFloat(value, bytes, start, end) : value;
    this.values[row] = stored;
    return Number.isFinite(stored) === Number.isFinite(value);
  }

  /** Stores any field, without its quotation marks. Returns what is wrong with it, if anything. */
  store(field: Uint8Array, row: number): string | undefined {
    const { type } = this;
    if (isText(type)) {
      const text = unescaped(field);
      if (type === 'character' && text.length > 1) {
        return `${quoted(decodeText(field))} is more than one character`;
      }
      this.values[row] = type === 'string' ? decodeText(text) : decodeByte(text[0] ?? 0);
      return undefined;
    }
    const token = trimmed(field);
    if (parseDouble(token, 0, scratch, 0) !== token.length) {
      return `${quoted(decodeText(token))} ${whyNotANumber(decodeText(token))}`;
    }
    if (this.storeNumber(scratch[0], row, token, 0, token.length)) return undefined;
    return `${quoted(decodeText(token))} does not fit the type ${type}`;
  }
}

export function fixedValueOf(definition: ParameterDefinition, place: string): Scalar | undefined {
  const { type, fixedValue } = definition;
  if (fixedValue === undefined || type === 'string') return fixedValue;
  const cell = new Cell(type, newValues(type, 1));
  const fault = cell.store(encodeText(fixedValue), 0);
  if (fault) throw dataError(place, `the fixed_value ${fault}`);
  return cell.values[0];
}

export function trimmed(field: Uint8Array): Uint8Array {
  let [start, end] = [0, field.length];
  while (start < end && field[start] <= 32 && field[start] !== 0) start++;
  while (end > start && field[end - 1] <= 32 && field[end - 1] !== 0) end--;
  return field.subarray(start, end);
}

/** A backslash that starts no known escape stays. */
function unescaped(field: Uint8Array): Uint8Array {
  if (!field.includes(BACKSLASH)) return field;
  const bytes = new Uint8Array(field.length);
  let length = 0;
  for (let at = 0; at < field.length; at++) {
    let byte = field[at];
    if (byte === BACKSLASH) {
      const next = String.fromCharCode(...field.subarray(at + 1, at + 4));
      const escape = /^(?:[0-3]?[0-7]{1,2}|[abtnvfr!"'?\\])/.exec(next)?.[0];
      if (escape !== undefined) {
        byte = /\d/.test(escape) ? parseInt(escape, 8) : (LETTERS[escape] ?? escape.charCodeAt(0));
        at += escape.length;
      }
    }
    bytes[length++] = byte;
  }
  return bytes.subarray(0, length);
}
