// Errors, notes and progress, in the words of the command line, and the fields for the options that they name.
import {
  FILE_OPTIONS,
  flagOf,
  FORMATS,
  INPUT_OPTIONS,
  type OptionTable,
  printable,
  REFERENCE_OPTIONS,
  respelled,
  withFlags,
} from '../api/front-end.js';
import { find, make, onSubmit } from './dom.js';
import type { Typed } from './worker.js';

/** The page has controls of its own for the others. */
const { pages: _pages, notify: _notify, ...OF_FILES } = FILE_OPTIONS;
export const READING: OptionTable = {
  ...OF_FILES,
  charge: INPUT_OPTIONS.charge,
  ...REFERENCE_OPTIONS,
  dropInvalid: INPUT_OPTIONS.dropInvalid,
};

/** What to do again once the options that an error names have been given. */
interface Retry {
  table: OptionTable;
  typed: Typed;
  act: (typed: Typed) => unknown;
}

export function showError(error: unknown, retry?: Retry): void {
  const { name, message } = error as Error;
  if (name === 'AbortError') return;
  const named = new Set(Object.keys(retry?.typed ?? {}));
  respelled(message, (key) => (named.add(key), key));
  // A file that no format claims may be a bare table, or of a format that leaves no mark.
  if (named.has('names')) named.add('from');
  const asked = Object.entries(retry?.table ?? {}).filter(([key]) => named.has(key));
  find('#error p').textContent = worded(message);
  find('#error').hidden = false;
  find('#error form').hidden = asked.length === 0;
  if (retry) fillForm('#error form', { ...retry, table: Object.fromEntries(asked) });
  find<HTMLElement>('#error form').querySelector<HTMLElement>('input, select')?.focus();
}

export function hideError(): void {
  find('#error').hidden = true;
}

export function fillForm(selector: string, { table, typed, act }: Retry): void {
  const fields = Object.entries(table).map(([key, option]) => fieldOf(key, option, typed[key]));
  find(`${selector} > span`).replaceChildren(
    ...fields.map((field) =>
      make(
        'label',
        { title: table[field.name].help },
        `--${flagOf(field.name, table[field.name])} `,
        field,
      ),
    ),
  );
  onSubmit(selector, () => {
    const given = fields.filter((field) =>
      field.type === 'checkbox' ? field.checked : field.value.trim(),
    );
    act(
      Object.fromEntries(
        given.map(({ name, type, value }) => [name, type === 'checkbox' ? '' : value.trim()]),
      ),
    );
  });
}

function fieldOf(
  name: string,
  { type, choices, value }: OptionTable[string],
  given: string | undefined,
): HTMLInputElement | HTMLSelectElement {
  if (type === 'flag') {
    return make('input', { name, type: 'checkbox', checked: given !== undefined });
  }
  const listed =
    name === 'from'
      ? ['sdds', ...FORMATS.filter((format) => !format.isOnlyWritten).map((format) => format.name)]
      : choices;
  if (!listed) {
    return make('input', { name, value: given ?? '', placeholder: value ?? '', spellcheck: false });
  }
  return make(
    'select',
    { name },
    ...['', ...listed].map((choice) => make('option', { selected: choice === given }, choice)),
  );
}

export function showNotes(notes: Iterable<string>): void {
  find('#notes').replaceChildren(...[...notes].map((note) => make('li', {}, worded(note))));
}

function worded(message: string): string {
  return withFlags(message)
    .split(/\n(?= {2})/)
    .map(printable)
    .join('\n');
}

let busyCount = 0;

/** Work that takes a noticeable time gets a bar. */
export async function whileBusy<T>(work: () => Promise<T>): Promise<T> {
  const bar = find<HTMLProgressElement>('#progress');
  const timer = setTimeout(() => (bar.hidden = false), 250);
  document.body.ariaBusy = String(++busyCount > 0);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    document.body.ariaBusy = String(--busyCount > 0);
    bar.hidden ||= busyCount === 0;
    bar.removeAttribute('value');
  }
}

export function showProgress(share: number): void {
  find<HTMLProgressElement>('#progress').value = share;
}
