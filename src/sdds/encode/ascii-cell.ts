// Writes one value of an ASCII table.
import { quoted, usageError } from '../../errors.js';
import { NUMBER_BYTES, printRows } from '../../wasm/decimal.js';
import { numberText } from '../../wasm/callbacks.js';
import { shortFloat } from '../../text/float-rounding.js';
import { printf } from '../../text/printf.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import type { TextColumn } from '../../text/write-rows.js';
import type { ColumnDefinition } from '../model.js';
import { isFloating, isText, type Values } from '../values.js';

const scratch = new Uint8Array(NUMBER_BYTES);

/** How the values of one definition become text. */
export function cellsOf(
  { name, type, formatString, fieldLength }: ColumnDefinition,
  useFormat: boolean,
): (values: Values) => TextColumn {
  const wantsFormat = useFormat && formatString !== undefined && !isText(type);
  const format = wantsFormat
    ? printf(formatString, isFloating(type) ? 'floating' : 'integer')
    : undefined;
  const width = Math.abs(fieldLength ?? 0);
  return (values) => {
    if (!format && width === 0 && !Array.isArray(values)) return values;
    return (row) => {
      const value = values[row];
      if (typeof value === 'string' && width === 0) return token(value, type === 'character');
      const text =
        typeof value === 'string' ? escaped(value) : (format?.(value) ?? exactText(values, row));
      if (width === 0) return text;
      const padding = ' '.repeat(Math.max(width - encodeText(text).length, 0));
      if (encodeText(text).length > width) {
        throw usageError(`${quoted(text)} is wider than the field_length of ${name}, ${width}`);
      }
      return isText(type) ? text + padding : padding + text;
    };
  };
}

/** One value as the shortest text that reads back exactly. */
function exactText(values: Values, row: number): string {
  if (values instanceof Float32Array) {
    return decodeText(
      scratch,
      0,
      printRows([Float64Array.of(shortFloat(values[row]))], 0, 1, [0], scratch),
    );
  }
  const value = values[row];
  return typeof value === 'number' ? numberText(value) : String(value);
}

function token(text: string, isCharacter: boolean): string {
  if (isCharacter && text === ' ') return '\\040';
  return text === '' || text.includes(' ') ? `"${escaped(text)}"` : escaped(text);
}

/** Control characters and bytes that are not UTF-8 become three octal digits. */
function escaped(text: string): string {
  return text.replace(/["\\!]|[^ -~\x80-\u{10ffff}]|[\udc80-\udcff]/gu, (character) =>
    '"\\!'.includes(character)
      ? `\\${character}`
      : `\\${(character.charCodeAt(0) & 0xff).toString(8).padStart(3, '0')}`,
  );
}
