// Reads the parameters and arrays of a binary page.
import { dataError } from '../../errors.js';
import type { Cursor } from '../../io/cursor.js';
import { storedParameters, type Encoding, type Layout } from '../model.js';
import { newValues, type SddsType } from '../values.js';
import { BinaryColumns } from './binary-columns.js';
import { BinaryRows } from './binary-rows.js';
import { readArray, type PageDecoder } from './page-decoder.js';
import { EndOfData } from './rows.js';

/** In place of the 32-bit row count, this announces a 64-bit one. */
export const WIDE_ROW_COUNT = -(2 ** 31);

export function binaryPages(cursor: Cursor, layout: Layout, encoding: Encoding): PageDecoder {
  const little = encoding.endianness === 'little';
  const rowsOf = (types: SddsType[]): BinaryRows => new BinaryRows(cursor, types, little);
  const stored = storedParameters(layout);
  const parameterRow = rowsOf(stored.map(({ type }) => type));
  const parameters = stored.map(({ type }) => newValues(type, 1));
  const types = layout.columns.map(({ type }) => type);
  const table = rowsOf(types);

  async function readRowCount(place: string): Promise<number> {
    if (!(await cursor.fill(4))) throw new EndOfData();
    let count = cursor.view.getInt32(cursor.at, little);
    cursor.at += 4;
    if (count === WIDE_ROW_COUNT) {
      if (!(await cursor.fill(8))) throw new EndOfData();
      count = Number(cursor.view.getBigInt64(cursor.at, little));
      cursor.at += 8;
    }
    if (count >= 0 && count < 2 ** 48) return count;
    throw dataError(
      place,
      `the row count is ${count}; the file is damaged or its byte order wrong`,
    );
  }

  return {
    leastRowBytes: table.leastRowBytes,

    async readHead(place) {
      if (!(await cursor.fill(1))) return undefined;
      const rowCount = await readRowCount(place);
      const locate = (_: number, i: number): string => `${place}, parameter ${stored[i].name}`;
      if ((await parameterRow.read(parameters, 1, locate)) === 0) throw new EndOfData();
      const arrays = [];
      for (const array of layout.arrays) {
        arrays.push(await readArray(array, rowsOf(['long']), rowsOf([array.type]), place));
      }
      return {
        parameters: parameters.map((holder) => holder[0]),
        arrays,
        rowCount: types.length > 0 ? rowCount : 0,
      };
    },
    openTable: (rowCount = 0) =>
      encoding.majorOrder === 'row' ? table : new BinaryColumns(cursor, types, little, rowCount),
  };
}
