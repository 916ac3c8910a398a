// sddsinterp's command line: one dash, = and commas, keywords in any case and cut to a unique prefix.
import { listed, numberFrom, quoted, suggestion, usageError } from '../api/front-end.js';
import { interpolate } from '../index.js';

type Options = Parameters<typeof interpolate>[1];
type OutOfRange = Options['belowRange'];

export interface InterpCall {
  input: string;
  options: Options;
  print?: { isBare: boolean; toStdout: boolean };
}

const OPTIONS = [
  'pipe',
  'columns',
  'atValues',
  'sequence',
  'fillIn',
  'fileValues',
  'order',
  'belowRange',
  'aboveRange',
  'printOut',
] as const;

export function parseInterp(words: readonly string[]): InterpCall {
  const given = new Map<(typeof OPTIONS)[number], string[]>();
  const files: string[] = [];
  const named = words.findIndex((word) => word === '-o' || word === '--output');
  const last = named >= 0 ? words.slice(named + 1, named + 2) : [];
  for (const word of named >= 0 ? [...words.toSpliced(named, 2), ...last] : words) {
    const [, name, items] = /^-([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name === undefined) files.push(word);
    else {
      const option = keyword(name, OPTIONS, 'option -');
      given.set(option, [
        ...(option === 'atValues' ? (given.get(option) ?? []) : []),
        ...(items?.split(',') ?? []),
      ]);
    }
  }
  const keywords = <K extends string>(
    option: (typeof OPTIONS)[number],
    known: K[],
  ): K[] | undefined =>
    given.get(option)?.map((item) => keyword(item, known, `-${option} keyword `));
  const piped = keywords('pipe', ['input', 'output']);
  const isPiped = (end: 'input' | 'output'): boolean =>
    piped !== undefined && (piped.length === 0 || piped.includes(end));
  const input = isPiped('input') ? '-' : files.shift();
  const output = isPiped('output') ? '-' : (files.shift() ?? (input === '-' ? undefined : input));
  if (input === undefined || output === undefined || files.length > 0) {
    throw usageError('interp takes an input and an output, as files or through -pipe');
  }
  const printed = keywords('printOut', ['bare', 'stdout']);
  if (printed?.includes('stdout') && output === '-') {
    throw usageError('-printOut=stdout would mix with the piped output');
  }
  const columns = given.get('columns') ?? [];
  if (columns.length < 2) throw usageError('give -columns=X,Y[,Y...]');
  return {
    input,
    options: {
      output,
      columns,
      ...pointsOf(given),
      order: number('-order', (given.get('order') ?? ['1']).join(',')),
      belowRange: outOfRange('-belowRange', given.get('belowRange') ?? []),
      aboveRange: outOfRange('-aboveRange', given.get('aboveRange') ?? []),
    },
    print: printed && { isBare: printed.includes('bare'), toStdout: printed.includes('stdout') },
  };
}

function pointsOf(given: Map<string, string[]>): Options {
  const kinds = ['atValues', 'sequence', 'fillIn', 'fileValues'];
  const [kind, other] = kinds.filter((name) => given.has(name));
  if (!kind || other) throw usageError(`give one of ${listed(kinds.map((name) => `-${name}`))}`);
  const items = given.get(kind) ?? [];
  if (kind === 'fillIn') return { fillIn: true };
  if (items.length === 0) throw usageError(`-${kind} needs a value`);
  if (kind === 'sequence' && items.length !== 1 && items.length !== 3) {
    throw usageError('-sequence takes N or N,START,END');
  }
  if (kind !== 'fileValues') return { [kind]: items.map((item) => finite(`-${kind}`, item)) };
  const qualifiers = qualifiersOf('-fileValues', items.slice(1), ['column', 'parallelPages']);
  return {
    fileValues: items[0],
    fileColumn: qualifiers.get('column'),
    parallelPages: qualifiers.has('parallelPages'),
  };
}

function outOfRange(option: string, items: string[]): OutOfRange {
  const [actions, reports] = [
    ['saturate', 'value', 'skip', 'extrapolate', 'wrap'],
    ['abort', 'warn'],
  ] as const;
  const qualifiers = qualifiersOf(option, items, [...actions, ...reports]);
  const [action = 'saturate', other] = actions.filter((name) => qualifiers.has(name));
  if (other) throw usageError(`${option} takes ${action} or ${other}, not both`);
  const value = action === 'value' ? number(option, qualifiers.get('value') ?? '') : undefined;
  return { action, value, report: reports.find((name) => qualifiers.has(name)) };
}

function qualifiersOf(
  option: string,
  items: string[],
  known: string[],
): Map<string, string | undefined> {
  const pairs = items.map((item) => item.split(/=(.*)/s));
  return new Map(pairs.map(([name, value]) => [keyword(name, known, `${option} keyword `), value]));
}

function keyword<K extends string>(text: string, known: readonly K[], label: string): K {
  const matches = known.filter((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw usageError(`the ${label}${text} could be ${matches.join(' or ')}`);
  throw usageError(
    `unknown ${label}${text}${suggestion(text, known) || `; there are ${listed(known)}`}`,
  );
}

function number(option: string, text: string): number {
  const value = numberFrom(text);
  if (value === undefined) throw usageError(`${option} takes a number, not ${quoted(text)}`);
  return value;
}

function finite(option: string, text: string): number {
  if (Number.isFinite(number(option, text))) return number(option, text);
  throw usageError(`${option} takes a finite number, not ${text}`);
}
