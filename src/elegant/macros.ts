// Replaces the macros of a command file.
import { option, usageError } from '../errors.js';

export type Macros = ReadonlyMap<string, string>;

const TAG = /<([\w.-]+)>|\\?\$(\w+)/g;

/** Replaces `<tag>`, `\$tag` and `$tag` once, so that a value cannot call itself. Undefined if the result would be longer than `room`. */
export function expandMacros(text: string, macros: Macros, room: number): string | undefined {
  let length = text.length;
  const expanded = text.replace(TAG, (whole, angled: string | undefined, dollar: string) => {
    const value = macros.get(angled ?? dollar) ?? whole;
    length += value.length - whole.length;
    return length > room ? '' : value;
  });
  return length > room ? undefined : expanded;
}

/** Refuses a value that still holds a tag. */
export function requireMacrosSet(text: string): void {
  const unset = /<([A-Za-z_][\w.-]*)>|\\\$([A-Za-z_]\w*)/.exec(text);
  if (!unset) return;
  const tag = unset[1] ?? unset[2];
  throw usageError(`the macro ${unset[0]} is not set; give ${option('macros')} ${tag}=VALUE`);
}
