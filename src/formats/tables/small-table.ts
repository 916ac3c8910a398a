// The one reader of the tables that flags name: SDDS, or text that is read as a CSV beam is.
import { counted, dataError, type Notify, quoted } from '../../errors.js';
import { peek } from '../../io/bytes.js';
import type { FileRef } from '../../io/file-names.js';
import { withInput } from '../../io/input.js';
import { LIMITS } from '../../limits.js';
import { looksLikeSdds } from '../../sdds/decode/header.js';
import { SddsDecoder } from '../../sdds/decode/reader.js';
import { decodeFile } from '../../sdds/files.js';
import { byName, type Dataset } from '../../sdds/model.js';
import { doublesOf } from '../../sdds/numeric-columns.js';
import { isText } from '../../sdds/values.js';
import { datasetOf } from '../../sdds/whole.js';
import { LineCursor } from '../../text/line-cursor.js';
import { numberFrom, whyNotANumber } from '../../text/parse-number.js';
import { wildcard } from '../../text/wildcard.js';
import {
  addUnits,
  areLabels,
  decimalMarkOf,
  isBlankLine,
  unitsIn,
  widthOf,
} from '../csv/header.js';
import { columnNamed } from '../csv/names.js';
import { DELIMITERS, isCommentLine, isNumberCell, splitCells, withoutLead } from '../text/cells.js';

export interface SmallColumn {
  name: string;
  units: string | undefined;
  isNumeric: boolean;
}

export interface SmallTable {
  /** Without the row labels. */
  columns: SmallColumn[];
  /** The values of the columns that are used. A word among them is refused. */
  numbers(used: readonly SmallColumn[]): number[][];
  /** Names a row, counted from 0, for a message. */
  placeOf(row: number): string;
}

/** `names` are for a text without a header. An SDDS file gives its first page, or `allPages`. */
export function readSmallTable(
  path: FileRef,
  notify: Notify,
  { names = [], allPages = false }: { names?: string[]; allPages?: boolean } = {},
): Promise<SmallTable> {
  return withInput(path, async (source) => {
    if (looksLikeSdds(await peek(source, 64))) return sddsTable(await decodeFile(source), allPages);
    const [cursor, lines] = [new LineCursor(source), [] as string[]];
    for (let line; (line = await cursor.readLine()) !== undefined;) {
      lines.push(line.replace(/^ +|[ \r\cZ]+$/g, ''));
    }
    return textTable(source.name, lines, names, notify);
  });
}

/** The columns that a table's curves are drawn against, unless another is named. */
export const USUAL_ABSCISSAS = ['s', 'Pass', 'Step'];

/** The columns of a text table that the wildcards find. Undefined unless each finds one. */
export async function readTextDataset(
  path: FileRef,
  wanted: readonly string[],
  notify: Notify,
): Promise<Dataset | undefined> {
  const table = await readSmallTable(path, notify).catch(() => undefined);
  const found = wanted.map(
    (pattern) => table?.columns.filter(({ name }) => wildcard(pattern)(name)) ?? [],
  );
  if (!table || found.length === 0 || found.some(({ length }) => length === 0)) return undefined;
  const used = [
    ...new Set([
      ...found.flat(),
      ...table.columns.filter(({ name }) => USUAL_ABSCISSAS.includes(name)),
    ]),
  ];
  const [values, columns] = [
    table.numbers(used),
    used.map(({ name, units }) => ({ name, units, type: 'double' as const })),
  ];
  return datasetOf(String(path), { columns }, () => [
    { columns: byName(columns, (_, i) => Float64Array.from(values[i])) },
  ]);
}

async function sddsTable(file: SddsDecoder, allPages: boolean): Promise<SmallTable> {
  await file.verifyChecksum();
  const definitions = file.layout.columns.filter(({ type }) => !isText(type));
  const pages: Float64Array[][] = [];
  for await (const page of file.pages()) {
    pages.push(await doublesOf(file, page, definitions));
    if (!allPages) break;
  }
  const columns: SmallColumn[] = definitions.map(({ name, units }) => ({
    name,
    units,
    isNumeric: true,
  }));
  return {
    columns,
    numbers: (used) =>
      used.map((column) => pages.flatMap((page) => [...page[columns.indexOf(column)]])),
    placeOf: (row) => `${file.name}, row ${row + 1}`,
  };
}

function textTable(path: string, lines: string[], defaults: string[], notify: Notify): SmallTable {
  const isContent = (line: string): boolean => !isCommentLine(line) && !isBlankLine(line);
  const { delimiter, width } = layoutOfRows(lines.filter(isContent));
  const { header, start } = findHeader(lines, delimiter, width);
  const named = (
    header?.cells ?? Array.from({ length: width }, (_, i) => defaults[i] ?? `column ${i + 1}`)
  ).map(columnNamed);
  const rows = lines.flatMap((line, i) =>
    i >= start && isContent(line)
      ? { line: i + 1, cells: splitCells(line.replace(/\s+[#!].*/, ''), delimiter) }
      : [],
  );
  const [counts, labels] = [
    rows.map(({ cells }) => widthOf(cells)),
    rows.map(({ cells }) => cells[0]),
  ];
  // R writes a label before each row, and no name above it.
  if (
    counts.length > 0 &&
    counts.every((count) => count === named.length + 1) &&
    areLabels(labels)
  ) {
    named.unshift(columnNamed(''));
  }
  addUnits(
    path,
    named,
    lines.slice(0, start).map((line, i) => (i === header?.line ? '' : line)),
    false,
  );

  const placeOf = (row: number): string => `${path}, line ${rows[row].line}`;
  const odd = rows.findIndex(
    ({ cells }, row) => counts[row] > named.length || cells.length < named.length,
  );
  if (odd >= 0) {
    throw dataError(
      placeOf(odd),
      `the row has ${counted(counts[odd], 'value')}, not ${named.length}`,
    );
  }

  const all: SmallColumn[] = named.map(({ label, unit }, i) => ({
    name: label,
    units: unit,
    isNumeric: rows.some(({ cells }) => isNumberCell(cells[i])),
  }));
  function numbers(used: readonly SmallColumn[]): number[][] {
    const texts = used.map((column) => rows.map(({ cells }) => cells[all.indexOf(column)]));
    const mark = decimalMarkOf(texts.flat(), path, notify);
    return texts.map((cells, i) =>
      cells.map((cell, row) => {
        const value = numberFrom(cell.replace(mark, '.').replace(/\u2212/g, '-'));
        if (value !== undefined) return value;
        throw dataError(
          `${placeOf(row)}, column ${used[i].name}`,
          cell === '' ? 'the value is missing' : `${quoted(cell)} ${whyNotANumber(cell)}`,
        );
      }),
    );
  }
  return {
    columns: all.filter(({ name }, i) => i > 0 || !/^(Unnamed: 0)?$/.test(name)),
    numbers,
    placeOf,
  };
}

/** The delimiter that finds the most numbers in the last lines, and their usual number of cells. */
function layoutOfRows(lines: string[]): { delimiter: string | undefined; width: number } {
  const last = lines.slice(-25);
  const splits = DELIMITERS.map((delimiter) => {
    const rows = last
      .map((line) => splitCells(line, delimiter))
      .filter((cells) => cells.some(isNumberCell));
    const widths = rows.map(widthOf).sort((a, b) => a - b);
    // A comma splits 1,5;2,5 into numbers too, but leaves a cell that is none.
    const score = rows
      .flat()
      .reduce(
        (sum, cell) => sum + (isNumberCell(cell) ? 1 : /\d[\s;|]+[-+.\d]/.test(cell) ? -2 : 0),
        0,
      );
    return { delimiter, width: widths[widths.length >> 1] ?? 0, score };
  });
  return splits.sort((a, b) => b.score - a.score)[0];
}

/** The last line of names above the rows, and the line at which those start. */
function findHeader(
  lines: string[],
  delimiter: string | undefined,
  width: number,
): { header?: { line: number; cells: string[] } | undefined; start: number } {
  let header: { line: number; cells: string[] } | undefined;
  let [start, rows] = [0, 0];
  for (const [i, line] of lines.slice(0, LIMITS.titleLines).entries()) {
    if (isBlankLine(line)) continue;
    const own = splitCells(line, delimiter);
    const names = namesOn(line, delimiter, width);
    if (!names && !isCommentLine(line) && widthOf(own) === width && own.some(isNumberCell)) {
      // One line of numbers above a header may still be a title.
      if ((rows += header || !own.every(isNumberCell) ? 1 : 0.75) > 1) break;
      continue;
    }
    const isAbove = rows === 0 || (names && !isCommentLine(line) && (!header || width > 1));
    if (!isAbove) continue;
    const isUnits = unitsIn(line, width) !== undefined;
    if (
      names &&
      !isUnits &&
      !(header && isCommentLine(line) && !isCommentLine(lines[header.line]))
    ) {
      header = { line: i, cells: names };
    }
    if (names || isUnits || !header || isCommentLine(line)) [start, rows] = [i + 1, 0];
  }
  return { header, start };
}

function namesOn(line: string, delimiter: string | undefined, width: number): string[] | undefined {
  const splits = [delimiter, ...DELIMITERS].map((mark) => splitCells(withoutLead(line), mark));
  // pandas numbers the columns that have no names.
  const isNumbered = (cells: string[]): boolean =>
    cells.every((cell, i) => cell === (i > 0 ? String(i - 1) : ''));
  const fitting = [width, width - 1].flatMap((count) =>
    splits.filter((cells) => count > 0 && widthOf(cells) === count),
  );
  const names = fitting.at(0)?.slice(0, widthOf(fitting[0]));
  if (names && isNumbered(names)) return names;
  return splits[0].some(isNumberCell) ||
    names?.some(isNumberCell) ||
    (names?.length === 1 && width > 1 && /\s/.test(names[0]))
    ? undefined
    : names;
}
