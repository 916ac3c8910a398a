import fc from 'fast-check';
import { encodeSdds, readSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { decodeText } from '../../dist/text/utf8.js';
import { mutantsOf, tallyOutcomes } from '../mutations.js';
import { range, SEEDED } from '../support.js';

const awkward = fc.string({ unit: fc.constantFrom(...' "\\!&,=\n\r\t0a7é€'), maxLength: 6 });
const text = fc.oneof(
  awkward,
  fc.uint8Array({ maxLength: 6 }).map((bytes) => decodeText(bytes)),
);
const integers = (bits, signed) =>
  fc.integer({ min: signed ? -(2 ** (bits - 1)) : 0, max: 2 ** (bits - signed) - 1 });
const VALUES = {
  double: [Float64Array, fc.double()],
  longdouble: [Float64Array, fc.double()],
  float: [Float32Array, fc.float()],
  long64: [BigInt64Array, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ulong64: [BigUint64Array, fc.bigInt(0n, 2n ** 64n - 1n)],
  long: [Int32Array, integers(32, true)],
  enum: [Int32Array, integers(32, true)],
  ulong: [Uint32Array, integers(32, false)],
  short: [Int16Array, integers(16, true)],
  ushort: [Uint16Array, integers(16, false)],
  character: [Array, integers(8, false).map((byte) => decodeText(Uint8Array.of(byte)))],
  string: [Array, text],
};

const valuesOf = (type, length) =>
  fc
    .array(VALUES[type][1], { minLength: length, maxLength: length })
    .map((values) => VALUES[type][0].from(values));
const byName = (definitions, arbitraryOf) =>
  fc
    .tuple(...definitions.map(arbitraryOf))
    .map((values) => Object.fromEntries(values.map((value, i) => [definitions[i].name, value])));
const definitions = (more) =>
  fc.uniqueArray(
    fc.record(
      {
        name: fc.oneof(text.filter(Boolean), fc.constant('__proto__')),
        type: fc.constantFrom(...Object.keys(VALUES)),
        units: text,
        description: text,
        ...more,
      },
      { requiredKeys: ['name', 'type'], noNullPrototype: true },
    ),
    { selector: ({ name }) => name, maxLength: 4 },
  );
const arrayOf = ({ type, dimensions = 1 }) =>
  fc.array(fc.nat(3), { minLength: dimensions, maxLength: dimensions }).chain((shape) =>
    valuesOf(
      type,
      shape.reduce((a, b) => a * b),
    ).map((values) => ({ shape, values })),
  );

const files = fc
  .tuple(
    definitions(),
    definitions({ dimensions: fc.integer({ min: 1, max: 3 }), groupName: text }),
    definitions(),
  )
  .chain(([parameters, arrays, columns]) => {
    const page = fc.nat(20).chain((rows) =>
      fc.tuple(
        byName(parameters, ({ type }) => VALUES[type][1]),
        byName(arrays, arrayOf),
        byName(columns, ({ type }) => valuesOf(type, rows)),
      ),
    );
    return fc.array(page, { maxLength: 3 }).map((pages) => ({
      parameters,
      arrays,
      columns,
      associates: [],
      pages: pages.map(([parameters, arrays, columns]) => ({ parameters, arrays, columns })),
    }));
  });

const ENCODINGS = [
  ...['row', 'column'].flatMap((majorOrder) =>
    ['little', 'big'].map((endianness) => ({ majorOrder, endianness })),
  ),
  { fixedRowCount: true },
  ...[0, 1, 2].map((linesPerRow) => ({ mode: 'ascii', linesPerRow })),
  { mode: 'ascii', noRowCounts: true },
];

function* chunked(bytes, sizes) {
  for (let at = 0, k = 0; at < bytes.length; at += sizes[k++ % sizes.length]) {
    yield bytes.subarray(at, at + sizes[k % sizes.length]);
  }
}

/** Vitest takes a key named __proto__ for the prototype. */
const comparable = ({ parameters, arrays, columns, pages }) => [
  parameters,
  arrays,
  columns,
  pages.map((page) => Object.values(page).map(Object.entries)),
];

test.each(ENCODINGS)('random files survive %j, whatever the chunks', async (encoding) => {
  const property = fc.asyncProperty(
    files,
    fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
    async (file, sizes) => {
      const hasVoidPage =
        file.parameters.length + file.arrays.length === 0 &&
        file.pages.some((page) => Object.values(page.columns)[0]?.length === 0);
      fc.pre(!(encoding.noRowCounts && hasVoidPage));
      expect(comparable(await readSdds(chunked(await encodeSdds(file, encoding), sizes)))).toEqual(
        comparable(file),
      );
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});

test.each(ENCODINGS)(
  'a table larger than every buffer survives %j, whole and in part',
  async (encoding) => {
    const rows = 70_001;
    const columns = {
      a: Float64Array.from(range(rows, (i) => Math.sin(i))),
      s: range(rows, (i) => 'x '.repeat(i % 9)),
      n: BigInt64Array.from(range(rows, (i) => BigInt(i) ** 3n - 5n)),
    };
    for (const names of [
      ['a', 's', 'n'],
      ['n', 'a'],
    ]) {
      const definitions = names.map((name) => ({
        name,
        type: { a: 'double', s: 'string', n: 'long64' }[name],
      }));
      const bytes = await encodeSdds(
        { columns: definitions, pages: [{ columns }, { columns }] },
        encoding,
      );
      const [, whole] = (await readSdds(chunked(bytes, [70_000, 333]))).pages;
      for (const name of names) {
        expect(
          whole.columns[name].every((value, i) => value === columns[name][i]) &&
            whole.columns[name].length,
        ).toBe(rows);
      }
      const [part] = (
        await readSdds(bytes, {
          pages: [2],
          columns: ['n'],
          lastRows: 20_000,
          sparse: { interval: 9000 },
        })
      ).pages;
      expect([...part.columns.n]).toEqual([50_001, 59_001, 68_001].map((i) => columns.n[i]));
    }
  },
);

test('a mutated file gives values or one of our errors', async () => {
  const rich = fc
    .sample(files, { ...SEEDED, numRuns: 60 })
    .filter((file) => file.pages.length > 1 && file.parameters.length > 0)
    .slice(0, 5);
  const samples = await Promise.all(
    rich.flatMap((file) => ENCODINGS.map((encoding) => encodeSdds(file, encoding))),
  );
  const attempt = (bytes) => readSdds(bytes, { recover: bytes.length % 2 === 0 });
  const { values, refusals } = await tallyOutcomes(mutantsOf(samples), attempt, {
    ...SEEDED,
    numRuns: 6000,
  });
  expect(Math.min(values, refusals)).toBeGreaterThan(300);
});
