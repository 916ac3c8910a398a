// A short table of numbers that steers a stage, from SDDS or from plain text.
import { isKnownUnit } from '../beam/units.js';
import { withInput } from '../files/input.js';
import { columnNamed } from '../formats/csv/names.js';
import {
  DELIMITERS,
  isCommentLine,
  isNumberCell,
  splitCells,
  withoutLead,
} from '../formats/text/cells.js';
import { peek } from '../io/bytes.js';
import { looksLikeSdds } from '../sdds/decode/header.js';
import { decodeFile } from '../sdds/on-disk.js';
import { isText } from '../sdds/values.js';
import { LineCursor } from '../text/line-cursor.js';
import { numberFrom } from '../text/parse-number.js';
import { doublesOf } from './read-column.js';

export interface SmallColumn {
  name: string;
  units: string | undefined;
  values: number[];
}

/** The numeric columns; of SDDS, those of the first page. */
export async function readSmallTable(path: string): Promise<SmallColumn[]> {
  return withInput(path, async (source) => {
    if (!looksLikeSdds(await peek(source, 64))) return textColumnsOf(new LineCursor(source));
    const file = await decodeFile(source);
    const columns = file.layout.columns.filter(({ type }) => !isText(type));
    for await (const page of file.pages()) {
      return (await doublesOf(file, page, columns)).map((values, i) => ({
        name: columns[i].name,
        units: columns[i].units,
        values: [...values],
      }));
    }
    return [];
  });
}

async function textColumnsOf(cursor: LineCursor): Promise<SmallColumn[]> {
  const above: string[] = [];
  let columns: SmallColumn[] | undefined;
  let delimiter: string | undefined;
  for (let line; (line = await cursor.readLine()) !== undefined;) {
    const text = line.trim();
    if (/^[\s,;]*$/.test(text) || (columns && isCommentLine(text))) continue;
    if (!columns) {
      const counts = DELIMITERS.map((mark) => splitCells(text, mark).filter(isNumberCell).length);
      if (isCommentLine(text) || counts.every((count) => count === 0)) {
        above.push(text);
        continue;
      }
      delimiter = DELIMITERS[counts.indexOf(Math.max(...counts))];
      columns = headerOf(above, splitCells(text, delimiter).length);
    }
    const cells = splitCells(text, delimiter);
    columns.forEach(({ values }, i) =>
      values.push(numberFrom(cells[i]?.replace(',', '.') ?? '') ?? NaN),
    );
  }
  return (columns ?? []).filter(({ values }) => !values.every(Number.isNaN));
}

/** The last lines that have a cell for each column give the names, and perhaps then the units. */
function headerOf(lines: string[], width: number): SmallColumn[] {
  const rows = lines.flatMap((line) =>
    DELIMITERS.map((mark) => splitCells(withoutLead(line), mark))
      .filter((cells) => cells.length === width)
      .slice(0, 1),
  );
  const bare = (cell: string): string => cell.replace(/^[[(](.*)[\])]$/, '$1');
  const units = rows.findLast((cells) =>
    /^-*$/.test(cells[0]) ? rows.length > 1 && cells === rows.at(-1) : isKnownUnit(bare(cells[0])),
  );
  const names = rows.findLast((cells) => cells !== units);
  return Array.from({ length: width }, (_, i) => {
    const { label, unit } = columnNamed(names?.[i] ?? `column ${i + 1}`);
    return {
      name: label.replace(/[\s_]/g, ''),
      units: unit ?? (units && bare(units[i]).replace(/^-+$/, '')),
      values: [],
    };
  });
}
