import type { OutputBuffer } from '../../io/output-buffer.js';
import { encodeTextInto } from '../../text/utf8.js';
import { WIDE_ROW_COUNT } from '../decode/binary-page.js';
import { type Encoding, type Layout, storedParameters } from '../model.js';
import { rowBytesOf, type SddsType, TYPES, type Values } from '../values.js';
import { encodeRun } from './binary-values.js';
import type { PageEncoder } from './page-encoder.js';

export function binaryPages(layout: Layout, encoding: Encoding): PageEncoder {
  const little = encoding.endianness === 'little';
  const parameterTypes = storedParameters(layout).map(({ type }) => type);
  const types = layout.columns.map(({ type }) => type);
  const laneOf = (from: number, to: number): PageEncoder['lanes'][number] => {
    const own = types.slice(from, to);
    return {
      encode: (out, columns, rows) => writeRows(out, own, columns.slice(from, to), rows, little),
      rowBytes: own.includes('string') ? undefined : rowBytesOf(own),
    };
  };
  return {
    writeHead(out, { parameters, arrays }, rowCount) {
      const isWide = rowCount >= 2 ** 31;
      writeRows(out, ['long'], [Int32Array.of(isWide ? WIDE_ROW_COUNT : rowCount)], 1, little);
      if (isWide) writeRows(out, ['long64'], [BigInt64Array.of(BigInt(rowCount))], 1, little);
      writeRows(out, parameterTypes, parameters, 1, little);
      arrays.forEach(({ shape, values }, i) => {
        writeRows(out, ['long'], [Int32Array.from(shape)], shape.length, little);
        writeRows(out, [layout.arrays[i].type], [values], values.length, little);
      });
    },
    lanes:
      encoding.majorOrder === 'row'
        ? [laneOf(0, types.length)]
        : types.map((_, i) => laneOf(i, i + 1)),
  };
}

/** Column by column if the rows have one size, else row by row. */
function writeRows(
  out: OutputBuffer,
  types: readonly SddsType[],
  columns: readonly Values[],
  rows: number,
  little: boolean,
): void {
  const stride = rowBytesOf(types);
  const count = types.includes('string') ? 1 : rows;
  for (let row = 0; row < rows; row += count) {
    out.reserve(count * stride);
    for (let column = 0; column < types.length; column++) {
      const type = types[column];
      if (type === 'string') {
        const text = columns[column][row] as string;
        out.reserve(3 * text.length + stride);
        const length = encodeTextInto(text, out.bytes, out.at + 4) - out.at - 4;
        out.view.setInt32(out.at, length, little);
        out.at += length;
      } else {
        encodeRun(
          type,
          { view: out.view, at: out.at, stride, count, little },
          columns[column],
          row,
        );
      }
      out.at += TYPES[type].bytes;
    }
    out.at += (count - 1) * stride;
  }
}
