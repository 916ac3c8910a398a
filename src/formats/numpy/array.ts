// NumPy's .npy: a magic string, a header that is a Python dictionary, and the values.
import { asIds, type RowPlace } from '../../beam/validate.js';
import { dataError, quoted, SddsBeamError } from '../../errors.js';
import { peek, startsWith, viewOf, type ByteSource } from '../../io/bytes.js';
import { Lease, type Numbers } from '../../wasm/memory.js';
import { BLOCK_BYTES, unpackRows } from '../../wasm/rows.js';
import { LIMITS } from '../../limits.js';
import { asDoubles, newValues, type SddsType } from '../../sdds/values.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import type { TextField } from '../text/number-rows.js';

export const NPY_MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
const SDDS_TYPES = new Map<string, SddsType>(
  Object.entries({
    f8: 'double',
    f4: 'float',
    i8: 'long64',
    u8: 'ulong64',
    i4: 'long',
    u4: 'ulong',
    i2: 'short',
    u2: 'ushort',
  } as const),
);

export interface NpyField {
  name: string;
  type: SddsType;
  offset: number;
  little: boolean;
}

export class NpyArray {
  private constructor(
    private readonly source: ByteSource,
    private readonly start: number,
    readonly shape: number[],
    readonly isFortranOrder: boolean,
    /** One without a name, unless the array is structured. */
    readonly fields: NpyField[],
    private readonly itemBytes: number,
  ) {}

  static async open(source: ByteSource): Promise<NpyArray> {
    const lead = await peek(source, 12);
    if (lead.length < 12 || !startsWith(lead, NPY_MAGIC)) {
      throw dataError(source.name, 'this is not a NumPy array');
    }
    const start =
      lead[6] === 1 ? 10 + viewOf(lead).getUint16(8, true) : 12 + viewOf(lead).getUint32(8, true);
    const header = decodeText(await peek(source, Math.min(start, LIMITS.headerBytes)));
    const descr = /'descr':\s*('[^']*'|\[.*\])/s.exec(header)?.[1];
    const shape = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
    if (!descr || !header.includes('}')) {
      throw dataError(source.name, 'the header of the NumPy array is cut off or damaged');
    }
    const items = descr.startsWith('[')
      ? [...descr.matchAll(/\(\s*(['"])(.*?)\1,\s*'([^']*)'\s*([,)])/g)].map((match) =>
          match.slice(2),
        )
      : [['', descr.slice(1, -1), ')']];
    let itemBytes = 0;
    const fields = items.flatMap(([name, code, end]): NpyField[] => {
      const [type, offset] = [SDDS_TYPES.get(code.slice(1)), itemBytes];
      itemBytes += Number(code.slice(2));
      if (name === '' && code.startsWith('|V')) return [];
      if (!type || end !== ')') {
        throw dataError(
          source.name,
          `${name || 'the array'} has the type ${quoted(code)}; only plain integers and floats of 2 to 8 bytes are read`,
        );
      }
      return [{ name, type, offset, little: code[0] !== '>' }];
    });
    const bytes = itemBytes * shape.reduce((product, size) => product * size, 1);
    if (bytes > 0 && (await source.read(new Uint8Array(1), start + bytes - 1)) === 0) {
      throw new SddsBeamError(
        'truncated',
        `${source.name}: the file is cut off; the shape (${shape.join(', ')}) needs ${start + bytes} bytes`,
      );
    }
    return new NpyArray(
      source,
      start,
      shape,
      /'fortran_order':\s*True/.test(header),
      fields,
      itemBytes,
    );
  }

  /**
   * Reads `count` rows, each `width` items long, from item `first` on. `targets` are for the
   * fields of each item in turn. Those of 64-bit integers are IDs.
   */
  async read(
    first: number,
    count: number,
    width: number,
    targets: readonly TextField['into'][],
    place: RowPlace,
  ): Promise<void> {
    const { fields, itemBytes } = this;
    const [lease, stride] = [new Lease(), width * itemBytes];
    try {
      const columns = targets.flatMap((target, i) => {
        const { type, offset, little } = fields[i % fields.length];
        if (!target) return [];
        const values =
          type === 'double' && target instanceof Float64Array
            ? target.subarray(0, count)
            : newValues(type, count, lease);
        return {
          target,
          values,
          little,
          offset: Math.floor(i / fields.length) * itemBytes + offset,
        };
      });
      const most = Math.min(Math.max(Math.floor(BLOCK_BYTES / stride), 1), count);
      const bytes = lease.bytes(most * stride);
      for (let row = 0; row < count; row += most) {
        const rows = Math.min(most, count - row);
        await this.source.read(
          bytes.subarray(0, rows * stride),
          this.start + first * itemBytes + row * stride,
        );
        for (const little of [true, false]) {
          const own = columns.filter((column) => column.little === little);
          if (own.length > 0) {
            unpackRows(
              { bytes, at: 0, stride, count: rows, little },
              own.map(({ offset, values }) => [offset, values as Numbers]),
              row,
            );
          }
        }
      }
      for (const { target, values } of columns) {
        if (target instanceof Float64Array) target.set(asDoubles(values, target));
        else target.set(asIds(values, target, place));
      }
    } finally {
      lease.release();
    }
  }

  /** Reads a matrix with a particle along each index of `axis`, into a target for each index of the other. */
  async readMatrix(
    axis: 0 | 1,
    first: number,
    count: number,
    targets: readonly TextField['into'][],
    place: RowPlace,
  ): Promise<void> {
    if (this.isFortranOrder === (axis === 1)) {
      return this.read(first * targets.length, count, targets.length, targets, place);
    }
    for (const [i, target] of targets.entries()) {
      await this.read(i * this.shape[axis] + first, count, 1, [target], place);
    }
  }
}

/** `descr` and `shape` in Python's notation. The values that follow start at a multiple of 64 bytes. */
export function npyHeader(descr: string, shape: string, isFortranOrder = false): Uint8Array {
  const text = encodeText(
    `{'descr': ${descr}, 'fortran_order': ${isFortranOrder ? 'True' : 'False'}, 'shape': ${shape}, }`,
  );
  const isLong = text.length > 65000 || text.some((byte) => byte > 127);
  const start = isLong ? 12 : 10;
  const header = new Uint8Array(Math.ceil((start + text.length + 1) / 64) * 64).fill(32);
  header.set([...NPY_MAGIC, isLong ? 3 : 1, 0]);
  viewOf(header).setUint32(8, header.length - start, true);
  header.set(text, start);
  header[header.length - 1] = 10;
  return header;
}

export function npyTypeOf(type: SddsType): string {
  return `<${[...SDDS_TYPES].find(([, own]) => own === type)?.[0] ?? 'f8'}`;
}
