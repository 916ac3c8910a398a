// The cells of a line of a table.
import { numberFrom } from '../../text/parse-number.js';

export const DELIMITERS = [';', '\t', ',', '|', undefined] as const;

/** With no delimiter, blanks separate the cells, and a bracketed unit stays with its name. */
export function splitCells(line: string, delimiter: string | undefined): string[] {
  const cells = delimiter
    ? [
        ...`${line}${delimiter}`.matchAll(
          new RegExp(`( *"[^"]*(?:""[^"]*)*" *|[^${delimiter}]*)[${delimiter}]`, 'g'),
        ),
      ].map((match) => match[1])
    : (line.match(/"[^"]*"|[[(][^\])]*[\])]|[^\s[(]+(?: ?[[(][^\])]*[\])])?/g) ?? []);
  return cells.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/s, '$1')
      .trim(),
  );
}

/** With a decimal point or a decimal comma. */
export function isNumberCell(cell: string): boolean {
  return (
    !cell.endsWith(',') && numberFrom(cell.replace(',', '.').replace(/\u2212/g, '-')) !== undefined
  );
}

/** Without the marks of a comment, and a label such as `units:`. */
export function withoutLead(line: string): string {
  return line
    .replace(/^([#%!]+|\/\/) */, '')
    .replace(/^(units?|columns?|names?|fields?) *[:=] */i, '');
}

/** A spreadsheet's error, such as #DIV/0! or #N/A, is a bad value and no comment. */
export function isCommentLine(line: string): boolean {
  return (
    /^\s*([#%!]|\/\/)/.test(line) && !/^\s*#(N\/A|NAME\?|(DIV\/0|VALUE|NUM|REF|NULL)!)/.test(line)
  );
}
