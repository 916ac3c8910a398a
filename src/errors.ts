// The one error type, notes, and the words that messages share.
import { distance } from 'fastest-levenshtein';

/**
 * What went wrong, for programs: `usage` is a bad option, `data` bad content, `truncated` a file
 * that ends early, `not-a-beam` a sound file of another kind, `unknown-format` content that no
 * reader knows, `shell` a value that needs a shell command, `io` a refusal by the system.
 */
export type ErrorCode =
  'usage' | 'data' | 'truncated' | 'not-a-beam' | 'unknown-format' | 'shell' | 'io';

/** The one error that bad input causes. Its message names the file, the place and the cause. */
export class SddsBeamError extends Error {
  override name = 'SddsBeamError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Receives warnings and assumptions, one line each. */
export type Notify = (note: string) => void;

export function usageError(message: string): SddsBeamError {
  return new SddsBeamError('usage', message);
}

/** How a message names an option: by its key, in backticks. `respelled` turns that into a front end's spelling. */
export function option(key: string): string {
  return `\`${key}\``;
}

/** A user's text in quotation marks is left as it is. */
export function respelled(message: string, spell: (key: string) => string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|`(\w+)`/g, (all, key?: string) =>
    key ? spell(key) : all,
  );
}

export function dataError(place: { toString(): string }, cause: string): SddsBeamError {
  return new SddsBeamError('data', `${place.toString()}: ${cause}`);
}

export function hasCode(error: unknown, code: ErrorCode): error is SddsBeamError {
  return error instanceof SddsBeamError && error.code === code;
}

/** Puts a place in front of one of our errors. Any other error passes unchanged. */
export function located(place: string, error: unknown): unknown {
  if (!(error instanceof SddsBeamError)) return error;
  const code = error.code === 'usage' ? 'data' : error.code;
  return new SddsBeamError(code, `${place}: ${error.message}`, { cause: error });
}

/** Runs `call`, and puts a place in front of its error. */
export function within<T>(place: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw located(place, error);
  }
}

/** Turns a failed allocation into a refusal that names what asked for it. Other errors pass. */
export function asMemoryRefusal(error: unknown, asker: string): unknown {
  const isMemory =
    error instanceof RangeError &&
    /allocat|Invalid (typed )?(array|string) (buffer )?length|out of memory/i.test(error.message);
  return isMemory
    ? new SddsBeamError('io', `${asker}: there is not enough memory for this`, { cause: error })
    : error;
}

/** Passes each distinct note on once. */
export function once(notify: Notify | undefined): Notify {
  const seen = new Set<string>();
  return (note) => {
    if (seen.has(note)) return;
    seen.add(note);
    notify?.(note);
  };
}

export function nearestName(name: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = name.length > 4 ? 3 : 2;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** The end of a message about a misspelt name, or nothing if no known name is close. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : `; did you mean ${nearest}?`;
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function requireKnownOptions(options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw usageError(`the options must be an object, not ${String(options)}`);
  }
  const odd = Object.keys(options).find((name) => !known.includes(name));
  if (odd !== undefined) {
    throw usageError(
      `unknown option ${odd}${suggestion(odd, known) || `; there are ${listed(known, 40)}`}`,
    );
  }
}

export function requireWhole(what: string, value: number, least: number, most = Infinity): number {
  if (Number.isSafeInteger(value) && value >= least && value <= most) return value;
  throw usageError(
    `${what} must be a whole number from ${least}${most < Infinity ? ` to ${most}` : ''}, not ${value}`,
  );
}

/** Text from a file, short and free of control characters, for use in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

export function listed(items: Iterable<string>, most = 20): string {
  const all = [...items];
  if (all.length === 0) return 'none';
  const rest = all.length > most ? ` and ${all.length - most} more` : '';
  return all.slice(0, most).join(', ') + rest;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : /(ch|s)$/.test(noun) ? 'es' : 's'}`;
}
