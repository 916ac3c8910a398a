// Finds the header of an ordinary table, the units that go with it, and how its rows are written.
import { isKnownUnit } from '../../beam/units.js';
import { dataError, type Notify, option } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { DELIMITERS, isCommentLine, isNumberCell, splitCells, withoutLead } from '../text/cells.js';
import type { RowSyntax } from '../text/number-rows.js';
import { columnNamed, type NamedColumn, PHASE_SPACE_NAMES } from './names.js';

export interface TableHeader extends RowSyntax {
  /** The lines that precede the rows. */
  lineCount: number;
  columns: NamedColumn[];
  /** Those whose first cell is a word. */
  wordColumns: NamedColumn[];
}

const NO_UNIT = /^(|-+|1|none|n\/?a|nan|unitless|dimensionless|unnamed.*)$/i;

export const isBlankLine = (line: string): boolean => /^(""|[\s,;|=-])*$/.test(line);
const numberCount = (line: string, delimiter: string | undefined): number =>
  splitCells(line, delimiter).filter(isNumberCell).length;
const isRow = (line: string, least: number): boolean =>
  !isCommentLine(line) && DELIMITERS.some((delimiter) => numberCount(line, delimiter) >= least);

/** The line above the rows that names the most coordinates, if that is three or more. */
export function findNames(
  lines: readonly string[],
): { line: number; columns: NamedColumn[] } | undefined {
  let [best, most] = [undefined as ReturnType<typeof findNames>, 3];
  for (const [line, text] of lines.slice(0, LIMITS.titleLines).entries()) {
    if (isRow(text, 6)) break;
    for (const delimiter of [...DELIMITERS].reverse()) {
      const columns = splitCells(withoutLead(text), delimiter).map(columnNamed);
      const found = PHASE_SPACE_NAMES.filter((name) =>
        columns.some((column) => column.name === name),
      ).length;
      // A comment below the header that repeats its names is no header.
      if (
        found > most ||
        (found === most && (!best || best.line === line || !isCommentLine(text)))
      ) {
        [best, most] = [{ line, columns }, found];
      }
    }
  }
  while (best?.columns.at(-1)?.name === '') best.columns.pop();
  return best;
}

/** With slopes or units, a header leaves no doubt that the file is a table. */
export function isSelfDescribing(lines: readonly string[]): boolean {
  return findNames(lines)?.columns.some(({ name, unit }) => name === 'xp' || unit) ?? false;
}

/** `names` supplies or replaces the header. */
export function readTableHeader(
  file: string,
  lines: readonly string[],
  names: string | undefined,
  notify: Notify,
): TableHeader {
  const found = findNames(lines);
  const columns =
    names === undefined
      ? found?.columns
      : splitCells(names, names.includes(',') ? ',' : undefined).map(columnNamed);
  if (!columns) {
    throw dataError(
      file,
      `no header in the first ${LIMITS.titleLines} lines names the coordinates; give them as ${option('names')} 'x[mm],xp[mrad],...'`,
    );
  }
  const isFirstRow = (line: string, i: number): boolean =>
    found
      ? i > found.line &&
        !isCommentLine(line) &&
        !isBlankLine(line) &&
        !unitsIn(line, found.columns.length)
      : isRow(line, 4);
  const lineCount = (lines.findIndex(isFirstRow) + 1 || lines.length + 1) - 1;
  const own = lines.slice(0, lineCount).map((line, i) => (i === found?.line ? '' : line));
  if (names !== undefined && found?.columns.length === columns.length) {
    columns.forEach((column, i) => (column.unit ??= found.columns[i].unit));
  }
  addUnits(file, columns, own, names !== undefined);

  const rows = lines.slice(lineCount).filter((line) => !isCommentLine(line) && !isBlankLine(line));
  const delimiter = delimiterOf(rows[0] ?? '', columns.length);
  const first = splitCells(rows[0] ?? '', delimiter);
  // R writes a label before each row, and no name above it.
  if (
    widthOf(first) === columns.length + 1 &&
    areLabels(rows.map((row) => splitCells(row, delimiter)[0]))
  ) {
    columns.unshift(columnNamed(''));
  }
  const numbers = rows.flatMap((row) =>
    splitCells(row, delimiter).filter((_, i) => PHASE_SPACE_NAMES.includes(columns[i]?.name)),
  );
  const wordColumns = columns.filter((_, i) => first[i] && !isNumberCell(first[i]));
  return {
    lineCount,
    columns,
    wordColumns,
    delimiter,
    decimalMark: decimalMarkOf(numbers, file, notify),
  };
}

/** A comma is the decimal mark only where none of the numbers has a point. */
export function decimalMarkOf(numbers: readonly string[], file: string, notify: Notify): ',' | '.' {
  const withComma = numbers.filter((cell) => cell.includes(','));
  if (withComma.length === 0 || numbers.some((cell) => cell.includes('.'))) return '.';
  if (withComma.every((cell) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell))) {
    notify(
      `${file}: the comma in ${withComma[0]} is taken for a decimal comma, and not for thousands`,
    );
  }
  return ',';
}

export function widthOf(cells: string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The one that finds the most numbers, and then the number of cells that is nearest to the header's. */
function delimiterOf(row: string, width: number): string | undefined {
  const misfit = (delimiter: string | undefined): number =>
    Math.abs(widthOf(splitCells(row, delimiter)) - width);
  const ranked = DELIMITERS.map((delimiter) => ({
    delimiter,
    numbers: numberCount(row, delimiter),
    misfit: misfit(delimiter),
  }));
  return ranked.sort((a, b) => b.numbers - a.numbers || a.misfit - b.misfit)[0].delimiter;
}

/** Words, or whole numbers that differ. Any other surplus value is a fault of the row. */
export function areLabels(labels: string[]): boolean {
  return (
    new Set(labels).size === labels.length &&
    labels.every((label) => /^\d+$/.test(label) || !isNumberCell(label))
  );
}

/** The cells of a row of units, split to `width` if that can be done. Undefined for any other line. */
export function unitsIn(line: string, width: number): string[] | undefined {
  const splits = DELIMITERS.map((delimiter) => {
    const text = delimiter ? withoutLead(line) : withoutLead(line).replace(/[[(]/g, '  $&');
    const cells = splitCells(text, delimiter).map((cell) =>
      cell.replace(/^[[(]\s*(.*?)\s*[\])]$/, '$1'),
    );
    const units = cells.filter((cell) => !NO_UNIT.test(cell) && isKnownUnit(cell)).length;
    const others = cells.filter((cell) => !NO_UNIT.test(cell)).length - units;
    return {
      cells,
      isFit: units >= (width < 6 ? 1 : 2) && units >= others,
      misfit: widthOf(cells) > width || (!delimiter && cells.length < Math.min(width, 6)),
    };
  });
  return splits.filter(({ isFit }) => isFit).sort((a, b) => Number(a.misfit) - Number(b.misfit))[0]
    ?.cells;
}

/** From rows of units, and from comments such as `x in mm`. A unit that cannot be placed is refused. */
export function addUnits(
  file: string,
  columns: NamedColumn[],
  lines: string[],
  isOverridden: boolean,
): void {
  for (const [i, line] of lines.entries()) {
    const place = `${file}, line ${i + 1}`;
    const set = (column: NamedColumn | undefined, unit: string): void => {
      if (!column || NO_UNIT.test(unit) || (isOverridden && column.unit)) return;
      if ((column.unit ??= unit) !== unit) {
        throw dataError(
          place,
          `${column.label} is in ${unit} here, and in ${column.unit} elsewhere; say which with ${option('names')}`,
        );
      }
    };
    const units = unitsIn(line, columns.length);
    const named =
      columns[0].name === '' && units?.[0] !== '' && Number(units?.length) < columns.length
        ? columns.slice(1)
        : columns;
    const lastNeeded = named.findLastIndex(({ name }) => PHASE_SPACE_NAMES.includes(name));
    if (
      units &&
      widthOf(units) <= named.length &&
      (units.length > lastNeeded || /[,;\t]/.test(line))
    ) {
      units.forEach((unit, k) => set(named[k], unit));
      continue;
    }
    const rest = line.replace(
      /((?:[\w'′]+(?:\s*,\s*|\s+and\s+))*[\w'′]+)\s*(?:[=:[(/]|\bin\b)\s*([^\s,;\])]+)/g,
      (all, labels: string, unit: string) => {
        const meant = labels
          .split(/\s*,\s*|\s+and\s+/)
          .flatMap((label) => columns.filter(({ name }) => name === columnNamed(label).name));
        if (meant.length === 0 || !isKnownUnit(unit)) return all;
        for (const column of meant) set(column, unit);
        return '';
      },
    );
    const stray =
      /(?<![\d.]\s*)(?<![^\s[(,;=:])([cmuµμn]m|[muµμ]rad|[npf]s|[kMG]eV(\/c)?)(?![^\s\]),;.])/.exec(
        rest,
      )?.[0];
    if (stray && columns.some(({ name, unit }) => ['x', 't', 'z', 'p'].includes(name) && !unit)) {
      throw dataError(
        place,
        `it is not clear which columns are in ${stray}; say so with ${option('names')} 'x[mm],xp[mrad],...'`,
      );
    }
  }
}
