// Parses the assignments of a namelist block.
import { dataError, quoted } from '../errors.js';
import { placeOf, type Block } from './blocks.js';

export interface Value {
  /** Without its quotation marks. Escapes are still in it. */
  raw: string;
  quoted: boolean;
  /** From `3*value`. */
  repeat: number;
}

/** `name[index] = value, value, ...` */
export interface Assignment {
  name: string;
  index?: number;
  values: Value[];
  /** Some of the values have only blanks between them. */
  lacksCommas?: boolean;
  file: string;
  line: number;
}

const SEPARATORS = /[\s,]*/y;
const TARGET = /([A-Za-z_]\w*)\s*(?:\[\s*(\d+)\s*\]\s*)?=/y;
const REPEAT = /(\d+)[ \t]*\*[ \t]*(?=[^\s,])/y;

export function parseAssignments(block: Block): Assignment[] {
  const { body, file } = block;
  const assignments: Assignment[] = [];
  let at = 0;
  let line = block.line;
  const advance = (to: number): void => {
    for (; at < to; at++) if (body[at] === '\n') line++;
  };
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(body);
    if (match) advance(pattern.lastIndex);
    return match;
  };

  for (let gap = take(SEPARATORS); at < body.length; gap = take(SEPARATORS)) {
    const place = { file, line };
    const target = take(TARGET);
    if (target) {
      const index = target[2] === undefined ? undefined : Number(target[2]);
      assignments.push({ name: target[1], index, values: [], ...place });
      continue;
    }
    const repeat = Number(take(REPEAT)?.[1] ?? 1);
    const start = at;
    const isQuoted = body[at] === '"';
    advance(isQuoted ? quotedEnd(body, at, place) : bareEnd(body, at));
    const raw = isQuoted ? body.slice(start + 1, at - 1) : body.slice(start, at);
    const current = assignments.at(-1);
    if (!current) throw dataError(placeOf(place), `expected name = value, not ${quoted(raw)}`);
    if (current.values.length > 0 && !gap?.[0].includes(',')) current.lacksCommas = true;
    current.values.push({ raw, quoted: isQuoted, repeat });
  }
  return assignments;
}

/** Takes the backslash from `\"`, `\\` and `\!`. Others stay, as in a Windows path. */
export function unescaped(raw: string): string {
  return raw.replace(/\\(["\\!])/g, '$1');
}

function quotedEnd(body: string, start: number, place: Pick<Block, 'file' | 'line'>): number {
  for (let at = start + 1; at < body.length; at++) {
    if (body[at] === '\\') at++;
    else if (body[at] === '"') return at + 1;
  }
  throw dataError(placeOf(place), 'a quotation mark is never closed');
}

/** A bare value ends at a blank or a comma, unless it is all in (parentheses) or {braces}. */
function bareEnd(body: string, start: number): number {
  const closer = body[start] === '(' ? ')' : body[start] === '{' ? '}' : undefined;
  let at = start;
  if (closer) {
    while (at < body.length && body[at] !== closer && body[at] !== '\n' && body[at] !== '=') at++;
    if (body[at] !== closer) at = start;
  }
  while (at < body.length && !/[\s,]/.test(body[at])) at++;
  return at;
}
