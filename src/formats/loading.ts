// The note that says how another code loads a file that we wrote.
import { printable } from '../text/utf8.js';
import type { LoadingValues } from './format.js';

/** `name` is the output as the user typed it. */
export function loadingNote(text: string, name: string, values: LoadingValues): string {
  const known: LoadingValues = { ...values, OUT: name };
  const isKnown = (line: string): boolean =>
    [...line.matchAll(/<(\w+)>/g)].every(([, key]) => known[key] !== undefined);
  const filled = text
    .split('\n')
    .filter(isKnown)
    .map((line) =>
      line.replace(/(["']?)<(\w+)>\1/g, (_, mark: string, key: string) =>
        key === 'OUT' ? asText(name, mark) : `${mark}${known[key]}${mark}`,
      ),
    );
  return `${printable(name)}: ${filled.join('\n  ')}`;
}

/** Quotes a name where the code would otherwise take part of it for its own syntax. */
function asText(name: string, mark: string): string {
  const plain = printable(name);
  if (mark === "'") return `'${plain.replaceAll("'", "''")}'`;
  return mark || /[\s"#;=]/.test(plain) ? JSON.stringify(plain) : plain;
}
