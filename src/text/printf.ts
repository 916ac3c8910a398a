// The conversions of C's printf, for SDDS format strings.
import { numberText } from '../wasm/callbacks.js';

const CONVERSION = /%([-+ 0#]*)(\d{0,3})(?:\.(\d{0,2}))?[hlLq]*([diueEfgGs])/;

/**
 * The one conversion of a C format such as `%12.5le`, without any text around it. Undefined if
 * there is none that suits the kind of value.
 */
export function printf(
  format: string,
  kind: 'floating' | 'integer' | 'text',
): ((value: number | bigint | string) => string) | undefined {
  const [, flags, width, precision, letter] = CONVERSION.exec(format) ?? [];
  if (!letter || !{ floating: 'eEfgG', integer: 'diu', text: 's' }[kind].includes(letter)) {
    return undefined;
  }
  const digits = precision === undefined ? 6 : Number(precision);
  return (value) => {
    let text =
      kind === 'floating' ? floating(Number(value), letter.toLowerCase(), digits) : String(value);
    if (letter === 'E' || letter === 'G') text = text.toUpperCase();
    if (kind !== 'text' && flags.includes('+') && !text.startsWith('-')) text = `+${text}`;
    return flags.includes('-') ? text.padEnd(Number(width)) : text.padStart(Number(width));
  };
}

function floating(value: number, letter: string, digits: number): string {
  if (!Number.isFinite(value)) return numberText(value);
  if (letter === 'f') return value.toFixed(digits);
  if (letter === 'e') {
    return value
      .toExponential(digits)
      .replace(/e([+-])(\d)$/, (_, sign: string, digit: string) => `e${sign}0${digit}`);
  }
  const significant = Math.max(digits, 1);
  const exponent = Number(value.toExponential(significant - 1).split('e')[1]);
  const text =
    exponent < -4 || exponent >= significant
      ? floating(value, 'e', significant - 1)
      : value.toFixed(Math.min(significant - 1 - exponent, 100));
  return text.replace(/(\.\d*?)0*(?=e|$)/, '$1').replace(/\.(?=e|$)/, '');
}
