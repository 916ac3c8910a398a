// The value of an option that a person has typed.
import { numberFrom } from '../text/parse-number.js';
import type { Option } from './table.js';

/** Text that is no number stays text, for its unit or for the operation to refuse. */
export function optionFromText(
  { type, length }: Pick<Option, 'type' | 'length'>,
  text: string,
): unknown {
  // A comma within parentheses is part of its item.
  const items = text.split(/,(?![^(]*\))/).map((item) => item.trim());
  // One value for a field of three planes serves all.
  if (length) {
    return length === 3 && items.length === 1
      ? Array(3).fill(items[0])
      : items.map((item) => item || undefined);
  }
  if (type === 'list') return items;
  if (type === 'numbers') return items.map((item) => numberFrom(item) ?? item);
  return type === 'number' || type === 'integer' ? (numberFrom(text) ?? text) : text;
}
