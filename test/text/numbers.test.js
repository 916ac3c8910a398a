import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryStore } from '../../dist/io/memory-store.js';
import { OutputBuffer } from '../../dist/io/output-buffer.js';
import { parseRows } from '../../dist/wasm/decimal.js';
import { writeTextRows } from '../../dist/text/write-rows.js';
import { nearestFloat } from '../../dist/text/float-rounding.js';
import { numberFrom } from '../../dist/text/parse-number.js';
import { printf } from '../../dist/text/printf.js';
import { decodeText, encodeText } from '../../dist/text/utf8.js';
import { wildcard } from '../../dist/text/wildcard.js';
import { SEEDED } from '../support.js';

const MANY = { ...SEEDED, numRuns: 30_000 };
const out = new OutputBuffer(new MemoryStore('text'));
function textOf(values) {
  out.at = 0;
  writeTextRows(out, [values], 1, [0]);
  return decodeText(out.bytes, 0, out.at);
}
const anyBits = fc
  .bigInt(0n, 2n ** 64n - 1n)
  .map((bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0]);
const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });

test("decimals are rounded as JavaScript's own parser rounds them", () => {
  fc.assert(
    fc.property(
      digits(18),
      digits(25),
      fc.integer({ min: -340, max: 285 }),
      (whole, part, exponent) => {
        const text = `${whole}.${part}e${exponent}`;
        return Object.is(numberFrom(text), Number(text));
      },
    ),
    MANY,
  );
});

test.each([
  '9007199254740993',
  '9007199254740993.0000000000000001',
  '1.00000000000000011102230246251565404236316680908203125',
  '2.2250738585072011e-308',
  '-0',
  '.5',
  '5.',
  '1e23',
])('the hard case %s', (text) => expect(numberFrom(text)).toBe(Number(text)));

test.each(['1,5', '1.2.3', '1e', '0x10', '--1', '', '.', '1e400', '1 2', 'infinite'])(
  '%j is no number',
  (text) => {
    expect(numberFrom(text)).toBeUndefined();
  },
);

test('Fortran exponents, nan and inf are numbers', () => {
  expect(['1D-3', '-inf', 'NaN'].map(numberFrom)).toEqual([0.001, -Infinity, NaN]);
});

test('a written double reads back exactly', () => {
  const finite = fc
    .oneof(
      anyBits,
      fc.double(),
      fc.integer().map((n) => n / 1000),
    )
    .filter(Number.isFinite);
  fc.assert(
    fc.property(finite, (value) => Object.is(Number(textOf(Float64Array.of(value))), value)),
    MANY,
  );
});

test('a written float reads back exactly, and short values stay short', () => {
  const finite = fc.float({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, (value) =>
      Object.is(Math.fround(Number(textOf(Float32Array.of(value)))), value),
    ),
    MANY,
  );
  expect([textOf(Float32Array.of(0.1)), textOf(Float64Array.of(0.3))]).toEqual(['0.1', '0.3']);
});

test('a float is rounded once, not twice', () => {
  const text = '1.00000005960464477539062500000001';
  expect(nearestFloat(Number(text), encodeText(text), 0, text.length)).toBe(1 + 2 ** -23);
});

test('any bytes survive being text', () => {
  fc.assert(
    fc.property(
      fc.uint8Array(),
      (given) => void expect([...encodeText(decodeText(given))]).toEqual([...given]),
    ),
    SEEDED,
  );
});

test.each([
  ['%10.3lf', 3.14159, '     3.142'],
  ['%.2e', 12345.678, '1.23e+04'],
  ['%g', 0.00001234, '1.234e-05'],
  ['%g', 100, '100'],
])('printf %s', (format, value, text) => expect(printf(format, 'floating')(value)).toBe(text));

test('wildcards match whole names, without backtracking for ever', () => {
  expect(['electrons', 'positrons', 'photons', 'neutrons'].filter(wildcard('[ep]*tron?'))).toEqual([
    'electrons',
    'positrons',
  ]);
  expect(wildcard(`${'*a'.repeat(50)}b`)('a'.repeat(500))).toBe(false);
});

test('rows of numbers in every usual notation are read as JavaScript reads them', () => {
  const whole = fc.oneof(digits(1), digits(4));
  const exponent = fc.oneof(
    fc.constant(''),
    fc.tuple(fc.constantFrom('e-', 'E+', 'e'), digits(2)).map((parts) => parts.join('')),
  );
  const number = fc
    .tuple(fc.constantFrom('', '-', '+'), whole, digits(20), exponent)
    .map(([sign, a, b, e]) => `${sign}${a}.${b}${e}`);
  const columns = [0, 1, 2].map(() => new Float64Array(1));
  fc.assert(
    fc.property(
      fc.tuple(number, number, number),
      fc.constantFrom(' ', '  ', '\t', ',', ', '),
      fc.constantFrom('\n', '\r\n', ' \n'),
      (texts, separator, end) => {
        const line = encodeText(texts.join(separator) + end);
        const { rows, at } = parseRows(line, 0, line.length, columns, 0, 1, {
          delimiter: separator[0] === ',' ? 44 : -1,
          decimalMark: 46,
        });
        return (
          rows === 1 &&
          at === line.length &&
          texts.every((text, i) => Object.is(columns[i][0], Number(text)))
        );
      },
    ),
    MANY,
  );
});
