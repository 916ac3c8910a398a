// Rows of cells as lines with aligned columns.
import { printable } from './utf8.js';

export function aligned(
  rows: readonly string[][],
  isRight: (column: number) => boolean = () => false,
  least?: number[],
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = widthsOfCells(cells, least);
  return cells.map((row) =>
    row
      .map((cell, i) => (isRight(i) ? cell.padStart(widths[i]) : cell.padEnd(widths[i])))
      .join('  ')
      .trimEnd(),
  );
}

export function widthsOfCells(rows: readonly string[][], least: number[] = []): number[] {
  return (rows[0] ?? least).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), least[column] ?? 0),
  );
}
