import { createReadStream, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, createBrotliCompress, createBrotliDecompress } from 'node:zlib';
import { rolldown } from 'rolldown';
import { createSddsWriter, encodeSdds, openSdds, readSdds, writeSdds } from 'sdds-beam/sdds';
import { describe, expect, test } from 'vitest';
import { browserPath, visit } from '../browser.js';
import { range, ROOT, workspace } from '../support.js';

const read = (text, options) => readSdds(Buffer.from(text, 'latin1'), options);
const ascii = (body, data = '', type = 'double') =>
  `SDDS1\n&column name=a, type=${type} &end\n&column name=b, type=long &end\n&data mode=ascii, ${data} &end\n${body}`;
const plain = ({ pages }, name = 'a') => pages.map(({ columns }) => [...columns[name]]);
const table = (...pages) => ({
  parameters: [{ name: 'n', type: 'short' }],
  columns: [
    { name: 'a', type: 'double' },
    { name: 'b', type: 'long' },
  ],
  pages: pages.map((a, n) => ({ parameters: { n }, columns: { a, b: a } })),
});
const ENCODINGS = [
  {},
  { majorOrder: 'column' },
  { mode: 'ascii' },
  { mode: 'ascii', noRowCounts: true },
];

describe('layout', () => {
  test('binary pages are laid out byte for byte', async () => {
    const bytes = Buffer.from(
      await encodeSdds(table([1, 2]), { endianness: 'big', majorOrder: 'column' }),
    );
    expect(bytes.toString('latin1')).toMatch(/^SDDS3\n.*column_major_order=1, endian=big, &end\n/s);
    expect(bytes.subarray(-30).toString('hex')).toBe(
      '00000002' + '0000' + '3ff0000000000000' + '4000000000000000' + '0000000100000002',
    );
  });

  test('a long double is x87, and a 64-bit row count is understood', async () => {
    const header = 'SDDS4\n&column name=a, type=longdouble &end\n&data mode=binary &end\n';
    const page = Buffer.from(
      '00000080' + '0100000000000000' + '00000000000000a0' + '00c0' + '000000000000',
      'hex',
    );
    expect(plain(await read(header + page.toString('latin1')))).toEqual([[-2.5]]);
  });

  test.each([
    ['double', 1],
    ['ushort', 2],
    ['longdouble', 4],
    ['ulong64', 5],
    ['enum', 6],
  ])('%s is written as version %i', async (type, version) => {
    expect(
      (await openSdds(await encodeSdds({ columns: [{ name: 'a', type }], pages: [] }))).version,
    ).toBe(version);
  });

  test('all metadata survives, and includes are followed', async () => {
    const work = workspace();
    mkdirSync(work.path('sub'));
    work.write(
      'sub/more',
      '&column name=state, type=enum, enum_values="0:OFF,1:ON", symbol="\\alpha", format_string=%3d &end\n',
    );
    work.write(
      'sub/in.sdds',
      'SDDS6\n&description text="a, \\"b\\" &c" &end\n&associate filename=x.lte, sdds=0 &end\n&parameter name=L type=llong fixed_value=9007199254740993 &end\n&include filename=more &end\n&data mode=ascii &end\n1\n1\n',
    );
    work.ok(
      'sdds-beam convert sub/in.sdds b.sdds --binary && sdds-beam convert b.sdds a.sdds --ascii',
    );
    expect(await readSdds(work.path('a.sdds'))).toMatchObject({
      description: { text: 'a, "b" &c' },
      associates: [{ filename: 'x.lte', sdds: 0 }],
      columns: [{ type: 'enum', enumValues: '0:OFF,1:ON', symbol: '\\alpha', formatString: '%3d' }],
      pages: [{ parameters: { L: 9007199254740993n } }],
    });
  });

  test('format strings and fixed widths are used only on request', async () => {
    const columns = [
      { name: 'a', type: 'double', formatString: '%.2f', fieldLength: 6 },
      { name: 's', type: 'string', fieldLength: -4 },
    ];
    const file = { columns, pages: [{ columns: { a: [1.23456], s: ['u v'] } }] };
    const lastLine = async (options) =>
      Buffer.from(await encodeSdds(file, { mode: 'ascii', ...options }))
        .toString()
        .split('\n')
        .at(-2);
    expect(await lastLine()).toBe('1.23456 "u v"');
    expect(await lastLine({ useFormatStrings: true, fixedWidth: true })).toBe('  1.23u v ');
    expect(
      plain(
        await readSdds(
          await encodeSdds(file, { mode: 'ascii', useFormatStrings: true, fixedWidth: true }),
        ),
        's',
      ),
    ).toEqual([['u v']]);
  });

  test('a blank line where a string is due is an empty string, but not at the end', async () => {
    const { pages } = await read(
      'SDDS1\n&parameter name=s, type=string &end\n&parameter name=n, type=long &end\n&data mode=ascii &end\n\n1\ntwo words\n\n2\n\n\n',
    );
    expect(pages.map(({ parameters }) => parameters)).toEqual([
      { s: '', n: 1 },
      { s: 'two words', n: 2 },
    ]);
  });

  test('100,000 small pages are read and written', async () => {
    const file = {
      ...table(),
      pages: range(100_000, (i) => ({ parameters: { n: i % 7 }, columns: { a: [i], b: [i] } })),
    };
    expect(plain(await readSdds(await encodeSdds(file), { pages: '99999-' }))).toEqual([
      [99_998],
      [99_999],
    ]);
  });
});

describe('bad input', () => {
  test.each([
    [ascii('2\n1 2\n1,5 3\n'), /page 1, row 2, column a \(line 7\): "1,5" is not a number/],
    [ascii('1\n1 2.5\n'), /column b.*does not fit the type long/],
    [ascii('1\n1e39 2\n', '', 'float'), /does not fit the type float/],
    [ascii('1\n18446744073709551616 2\n', '', 'ulong64'), /does not fit the type ulong64/],
    [ascii('2\n1\n2 3\n'), /row 1.*ends after 1 value of 2/],
    [ascii('1\n1 2 3\n'), /"3" follows the last value/],
    [ascii('1\n1 2\n3 4\n'), /page 2, row count/],
    [ascii('1\n"abc 2\n', '', 'string'), /never closed/],
    [ascii('1\n1 2\n3\n1 2\n1 2'), /1 page and 1 row are whole/],
    [ascii('', 'no_row_count=1'), /did you mean no_row_counts/],
    [
      'SDDS1\n&array name=m, type=double, dimensions=2 &end\n&data mode=ascii &end\n2000000000 9\n',
      /size 2000000000 x 9/,
    ],
    [
      'SDDS1\n&parameter name=s, type=string &end\n&data mode=binary &end\n\0\0\0\0\xff\xff\xff\x7f',
      /parameter s.*length is 2147483647/,
    ],
    ['SDDS7\n', /SDDS7 is unknown/],
    ['\x28\xb5\x2f\xfd', /zstd/],
  ])('%j is refused', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test('a value that its type would change is not written', async () => {
    const work = workspace();
    await expect(writeSdds(work.path('out'), table([1.5]))).rejects.toThrow(
      /column b: 1.5 does not fit/,
    );
    expect(work.list()).toEqual([]);
  });

  test.each(ENCODINGS.slice(0, 3))(
    'a cut anywhere in %j is refused, and recovers only true rows',
    async (encoding) => {
      const rows = [
        [11, 22, 33],
        [44, 55, 66],
      ];
      const bytes = await encodeSdds(table(...rows), encoding);
      const header = (await encodeSdds(table(), encoding)).length;
      // A cut in the last number of a text page cannot be told from a missing line end.
      const ends = [(await encodeSdds(table(rows[0]), encoding)).length, bytes.length];
      const isHidden = (size) =>
        encoding.mode === 'ascii' &&
        (size <= header + 16 || ends.some((end) => size >= end - 2 && size <= end + 16));
      for (let size = header + 1; size < bytes.length; size++) {
        if (size === ends[0] || isHidden(size)) continue;
        await expect(readSdds(bytes.subarray(0, size))).rejects.toMatchObject({
          code: 'truncated',
        });
        const kept = plain(await readSdds(bytes.subarray(0, size), { recover: true }), 'b').flat();
        expect(kept).toEqual(rows.flat().slice(0, kept.length));
      }
      expect(plain(await readSdds(bytes.subarray(0, -4), { recover: true }))).toEqual([
        rows[0],
        [44, 55],
      ]);
    },
  );

  test("a logger's row count is an upper bound", async () => {
    const bytes = await encodeSdds(table([1, 2, 3]), { fixedRowCount: true });
    expect(plain(await readSdds(bytes.subarray(0, -5)))).toEqual([[1, 2]]);
  });
});

describe('parts and appending', () => {
  test.each([
    [{ interval: 3, offset: 1 }, [9, 5], [9, 5]],
    [{ interval: 3, statistic: 'average' }, [4, 6], [2, 9]],
    [{ interval: 3, statistic: 'median' }, [2, 5], [2, 9]],
    [{ interval: 2, statistic: 'min' }, [1, 2, 5], [9, 4, 9]],
    [{ interval: 2, statistic: 'max', offset: 1 }, [9, 5, 9], [2, 5, 7]],
  ])('sparse %j', async (sparse, a, b) => {
    const file = await readSdds(await encodeSdds(table([1, 9, 2, 4, 5, 9, 7])), { sparse });
    expect([plain(file)[0], plain(file, 'b')[0]]).toEqual([a, b]);
  });

  test('an absent page or column is an error', async () => {
    const bytes = await encodeSdds(table([1]));
    await expect(readSdds(bytes, { pages: '1-2' })).rejects.toThrow(/no page 2; it has 1 page/);
    await expect(readSdds(bytes, { columns: ['speed'] })).rejects.toThrow(
      /no column matches speed/,
    );
  });

  test.each(ENCODINGS)('pages and rows are appended to %j', async (encoding) => {
    const path = workspace().path('log.sdds');
    await writeSdds(path, table([1], [2]), encoding);
    await writeSdds(path, table([3]), { append: 'pages' });
    await writeSdds(path, table([4, 5]), { append: 'rows' });
    const file = await readSdds(path);
    expect([plain(file), file.encoding]).toMatchObject([[[1], [2], [3, 4, 5]], encoding]);
  });

  test('a failed append leaves the file as it was', async () => {
    const work = workspace();
    await writeSdds(work.path('log.sdds.xz'), table([1]));
    const before = readFileSync(work.path('log.sdds.xz'));
    work.write('other.sdds', ascii('1\n1 2\n'));
    work.refused('sdds-beam convert other.sdds log.sdds.xz --append', /no parameter n/);
    await expect(
      writeSdds(work.path('log.sdds.xz'), table([2], [2.5]), { append: 'pages' }),
    ).rejects.toThrow(/does not fit/);
    expect(readFileSync(work.path('log.sdds.xz'))).toEqual(before);
  });
});

describe('ways in and out', () => {
  test('the writer takes rows without knowing their number', async () => {
    const path = workspace().path('out.sdds');
    const writer = await createSddsWriter(path, table(), { majorOrder: 'column' });
    await writer.startPage({ parameters: { n: 1 } });
    for (let k = 0; k < 60; k++) {
      await writer.writeRows({ a: new Float64Array(10_000).fill(k), b: new Int32Array(10_000) });
    }
    await writer.close();
    expect(plain(await readSdds(path, { sparse: { interval: 10_000 } }))).toEqual([range(60)]);
  });

  test('callers can bring their own compression', async () => {
    const work = workspace();
    await writeSdds(work.path('own.br'), table([7]), { compressor: createBrotliCompress });
    work.write('other.br', brotliCompressSync(await encodeSdds(table([7]))));
    const opener = (path) => createReadStream(path).pipe(createBrotliDecompress());
    for (const name of ['own.br', 'other.br']) {
      expect(plain(await readSdds(work.path(name), { opener }))).toEqual([[7]]);
    }
  });

  test('an undeclared byte order can be given', async () => {
    const text = Buffer.from(await encodeSdds(table([7]), { endianness: 'big' })).toString(
      'latin1',
    );
    expect(plain(await read(text.replace('!# big-endian\n', ''), { endianness: 'big' }))).toEqual([
      [7],
    ]);
  });

  test.each(['gz', 'xz', 'lzma'])('.%s is written and read, under any name', async (suffix) => {
    const work = workspace();
    await writeSdds(work.path(`a.${suffix}`), table(range(30_000)));
    const bytes = readFileSync(work.path(`a.${suffix}`));
    expect(bytes.length).toBeLessThan(200_000);
    expect(plain(await readSdds(bytes))).toEqual([range(30_000)]);
  });

  test.skipIf(!browserPath)('bytes are decoded and encoded in a browser', async () => {
    const bundle = await rolldown({ input: join(ROOT, 'dist/sdds/index.js'), platform: 'browser' });
    const { output } = await bundle.generate({ format: 'iife', name: 'sdds' });
    expect(output[0].code).not.toContain('node:');
    const { page, problems } = await visit('about:blank');
    await page.addScriptTag({ content: output[0].code });
    const script = `sdds.encodeSdds(${JSON.stringify(table([1, 2]))}).then(sdds.readSdds).then((file) => [...file.pages[0].columns.a])`;
    expect([await page.evaluate(script), problems]).toEqual([[1, 2], []]);
  });
});

test('an output that cannot be created leaves no exit handler behind', async () => {
  const before = process.listenerCount('exit');
  const path = workspace().path('absent/out.sdds');
  await expect(writeSdds(path, { pages: [] })).rejects.toThrow(/cannot write/);
  expect(process.listenerCount('exit')).toBe(before);
});
