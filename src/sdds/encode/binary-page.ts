// Writes binary pages.
import type { OutputBuffer } from '../../io/output-buffer.js';
import type { Numbers } from '../../wasm/memory.js';
import { BLOCK_BYTES, packRows, type PlacedColumn } from '../../wasm/rows.js';
import { encodeTextInto } from '../../text/utf8.js';
import { WIDE_ROW_COUNT } from '../decode/binary-page.js';
import { isPlain } from '../decode/binary-values.js';
import { storedParameters, type Encoding, type Layout } from '../model.js';
import { rowBytesOf, TYPES, type SddsType, type Values } from '../values.js';
import { SETTERS } from './binary-values.js';
import type { PageEncoder } from './page-encoder.js';

export function binaryPages(layout: Layout, encoding: Encoding): PageEncoder {
  const little = encoding.endianness === 'little';
  const parameterTypes = storedParameters(layout).map(({ type }) => type);
  const types = layout.columns.map(({ type }) => type);
  const laneOf = (from: number, to: number): PageEncoder['lanes'][number] => {
    const own = types.slice(from, to);
    return {
      encode: (out, columns, rows) =>
        writeBinaryRows(out, own, columns.slice(from, to), rows, little),
      rowBytes: own.includes('string') ? undefined : rowBytesOf(own),
    };
  };
  return {
    writeHead(out, { parameters, arrays }, rowCount) {
      const isWide = rowCount >= 2 ** 31;
      writeBinaryRows(
        out,
        ['long'],
        [Int32Array.of(isWide ? WIDE_ROW_COUNT : rowCount)],
        1,
        little,
      );
      if (isWide) writeBinaryRows(out, ['long64'], [BigInt64Array.of(BigInt(rowCount))], 1, little);
      writeBinaryRows(out, parameterTypes, parameters, 1, little);
      arrays.forEach(({ shape, values }, i) => {
        writeBinaryRows(out, ['long'], [Int32Array.from(shape)], shape.length, little);
        writeBinaryRows(out, [layout.arrays[i].type], [values], values.length, little);
      });
    },
    lanes:
      encoding.majorOrder === 'row'
        ? [laneOf(0, types.length)]
        : types.map((_, i) => laneOf(i, i + 1)),
  };
}

/** In blocks if the rows have one size, else row by row. */
export function writeBinaryRows(
  out: OutputBuffer,
  types: readonly SddsType[],
  columns: readonly Values[],
  rows: number,
  little: boolean,
): void {
  const stride = rowBytesOf(types);
  const most = types.includes('string') ? 1 : Math.max(Math.floor(BLOCK_BYTES / stride), 1);
  for (let row = 0; row < rows; row += most) {
    const count = Math.min(most, rows - row);
    out.reserve(count * stride);
    if (count > 1) {
      const block = { bytes: out.bytes, at: out.at, stride, count, little };
      packRows(block, plainColumns(types, columns), row);
    }
    for (let column = 0; column < types.length; column++) {
      const type = types[column];
      if (type === 'double' && count === 1) {
        out.view.setFloat64(out.at, (columns[column] as Float64Array)[row], little);
        out.at += 8;
        continue;
      }
      if (type === 'string') {
        const text = columns[column][row] as string;
        out.reserve(3 * text.length + stride);
        const length = encodeTextInto(text, out.bytes, out.at + 4) - out.at - 4;
        out.view.setInt32(out.at, length, little);
        out.at += length;
      } else if (count === 1 || !isPlain(type)) {
        for (let i = 0; i < count; i++) {
          SETTERS[type](out.view, out.at + i * stride, columns[column][row + i] as never, little);
        }
      }
      out.at += TYPES[type].bytes;
    }
    out.at += (count - 1) * stride;
  }
}

function plainColumns(types: readonly SddsType[], columns: readonly Values[]): PlacedColumn[] {
  const placed: PlacedColumn[] = [];
  for (let column = 0, offset = 0; column < types.length; offset += TYPES[types[column++]].bytes) {
    if (isPlain(types[column])) placed.push([offset, columns[column] as Numbers]);
  }
  return placed;
}
