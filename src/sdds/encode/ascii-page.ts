// Writes ASCII pages.
import { usageError } from '../../errors.js';
import type { OutputBuffer } from '../../io/output-buffer.js';
import { encodeText } from '../../text/utf8.js';
import { separatorsOf, writeTextRows } from '../../text/write-rows.js';
import { storedParameters, type ColumnDefinition, type Encoding, type Layout } from '../model.js';
import { cellsOf } from './ascii-cell.js';
import type { PageEncoder } from './page-encoder.js';

const [LF, SPACE] = [10, 32];

export function asciiPages(layout: Layout, encoding: Encoding, useFormats: boolean): PageEncoder {
  const cells = (definition: ColumnDefinition): ReturnType<typeof cellsOf> =>
    cellsOf(definition, useFormats);
  const parameterCells = storedParameters(layout).map(cells);
  const arrayCells = layout.arrays.map(cells);
  const columnCells = layout.columns.map(cells);
  const separators = rowSeparators(layout.columns, encoding.linesPerRow);
  const hasTable = layout.columns.length > 0;
  const put = (out: OutputBuffer, text: string): void => out.put(encodeText(text));
  return {
    writeHead(out, { number, parameters, arrays }, rowCount) {
      if (encoding.noRowCounts && hasTable && rowCount + parameters.length + arrays.length === 0) {
        throw usageError(`page ${number} is empty, which cannot be written without row counts`);
      }
      put(out, `! page number ${number}\n`);
      const values = parameters.map((holder, i) => parameterCells[i](holder));
      writeTextRows(out, values, 1, separatorsOf(values.length, '\n'));
      arrays.forEach((array, i) => {
        put(out, `${array.shape.join(' ')}\n`);
        writeTextRows(out, [arrayCells[i](array.values)], array.values.length, [LF]);
      });
      if (hasTable && !encoding.noRowCounts) put(out, `${rowCount}\n`);
    },
    lanes: [
      {
        encode: (out, columns, rows) =>
          writeTextRows(
            out,
            columns.map((values, i) => columnCells[i](values)),
            rows,
            separators,
          ),
        rowBytes: undefined,
      },
    ],
    writeTail(out) {
      if (hasTable && encoding.noRowCounts) put(out, '\n');
    },
  };
}

/** Spreads the columns evenly over the lines. A field of fixed width follows without a blank. */
function rowSeparators(columns: readonly ColumnDefinition[], linesPerRow: number): number[] {
  const lineOf = (i: number): number => Math.floor((i * Math.max(linesPerRow, 1)) / columns.length);
  return columns.map((column, i) => {
    if (lineOf(i + 1) > lineOf(i)) return LF;
    if (!columns[i + 1].fieldLength) return SPACE;
    if (column.fieldLength) return 0;
    throw usageError(`${columns[i + 1].name} has a fixed width, so ${column.name} needs one too`);
  });
}
