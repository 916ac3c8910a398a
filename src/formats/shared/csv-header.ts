import { COORDINATES } from '../../beam/particles.js';

export interface CsvHeader {
  /** Of the header among the lines, from 0. */
  line: number;
  /** Blanks, if absent. */
  delimiter?: string;
  decimalMark: string;
  /** Names are in lower case and one word, with other spellings resolved. */
  columns: { name: string; unit?: string }[];
}

const SIX: string[] = COORDINATES.map(({ name }) => name);
const ALIASES = new Map([
  ['id', 'particleid'],
  ['charge', 'q'],
]);
const MOST_TITLE_LINES = 100;

/** The first line that names most of the coordinates, with the delimiter that finds the most. */
export function findCsvHeader(lines: readonly string[]): CsvHeader | undefined {
  for (const [line, text] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    const [best] = [',', ';', '\t', '|', undefined]
      .map((delimiter) => {
        const columns = cellsOf(text.replace(/^[#%]+ */, ''), delimiter).map(columnOf);
        return {
          delimiter,
          columns,
          found: SIX.filter((name) => columns.some((column) => column.name === name)).length,
        };
      })
      .sort((a, b) => b.found - a.found);
    if (best.found < 3) continue;
    const { delimiter, columns } = best;
    const cells = lines
      .slice(line + 1)
      .filter((row) => !/^\s*[#!]/.test(row))
      .flatMap((row) => cellsOf(row, delimiter).filter((_, i) => SIX.includes(columns[i]?.name)));
    const hasCommas =
      cells.some((cell) => cell.includes(',')) && !cells.some((cell) => cell.includes('.'));
    while (columns.at(-1)?.name === '') columns.pop();
    return { line, delimiter, decimalMark: hasCommas ? ',' : '.', columns };
  }
  return undefined;
}

function cellsOf(line: string, delimiter: string | undefined): string[] {
  const cells = delimiter
    ? [
        ...`${line}${delimiter}`.matchAll(
          new RegExp(`( *"[^"]*(?:""[^"]*)*" *|[^${delimiter}]*)[${delimiter}]`, 'g'),
        ),
      ].map((match) => match[1])
    : (line.match(/"[^"]*"|[^\s[(]+(?: ?[[(][^\])]*[\])])?/g) ?? []);
  return cells.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/s, '$1')
      .trim(),
  );
}

function columnOf(cell: string): CsvHeader['columns'][number] {
  const open = /[\])]$/.test(cell) ? cell.search(/[[(]/) : -1;
  const name = (open < 0 ? cell : cell.slice(0, open))
    .trim()
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace(/^([xy])(['′’]|prime)$/, '$1p');
  return {
    name: ALIASES.get(name) ?? name,
    unit: open < 0 ? undefined : cell.slice(open + 1, -1).trim(),
  };
}
