// Takes the targets of a match from an elegant Twiss file.
import { dataError, listed, type Notify, option, suggestion } from '../../errors.js';
import type { FileRef } from '../../io/file-names.js';
import { withSdds } from '../../sdds/files.js';
import { type Page, wholePage } from '../../sdds/whole.js';

const TWISS_COLUMNS = {
  beta_x: 'betax',
  alpha_x: 'alphax',
  eta_x: 'etax',
  etap_x: 'etaxp',
  beta_y: 'betay',
  alpha_y: 'alphay',
  eta_y: 'etay',
  etap_y: 'etayp',
};

/** The Twiss values in an element's last row, or else in the first or the last row of all. */
export async function readTwiss(
  path: FileRef,
  {
    element,
    isFirst,
    notify,
  }: { element?: string | undefined; isFirst?: boolean; notify?: Notify },
): Promise<Record<string, number>> {
  const needed = [
    ...Object.values(TWISS_COLUMNS),
    ...(element === undefined ? [] : ['ElementName']),
  ];
  const columns = await tableOf(path, needed, isFirst);
  if (!columns?.betax.length) throw dataError(path, 'it has no rows');
  const row =
    element !== undefined ? rowOf(path, columns, element) : isFirst ? 0 : columns.betax.length - 1;
  if (element === undefined && !isFirst) {
    const name = columns.ElementName ? `, at ${columns.ElementName[row]}` : '';
    notify?.(`${path}: its last row is taken${name}; ${option('element')} picks another`);
  }
  return Object.fromEntries(
    Object.entries(TWISS_COLUMNS).map(([field, name]) => [field, Number(columns[name][row])]),
  );
}

function tableOf(
  path: FileRef,
  needed: string[],
  isFirst = false,
): Promise<Page['columns'] | undefined> {
  return withSdds(path, async (file) => {
    const present = file.layout.columns.map(({ name }) => name);
    const lacking = needed.filter((name) => !present.includes(name));
    if (lacking.length > 0) {
      throw dataError(path, `not a Twiss file: it lacks the columns ${listed(lacking)}`);
    }
    let last;
    for await (const page of file.pages()) {
      last = page;
      if (isFirst) break;
    }
    return last && (await wholePage(file, last)).columns;
  });
}

function rowOf(path: FileRef, { ElementName }: Page['columns'], element: string): number {
  const names = Array.from<unknown, string>(ElementName, (name) => String(name).toUpperCase());
  const row = names.lastIndexOf(element.toUpperCase());
  if (row < 0) throw dataError(path, `it has no element ${element}${suggestion(element, names)}`);
  return row;
}
