// &load_parameters and &alter_elements, as far as they change a CHARGE element.
import { dataError, usageError } from '../../errors.js';
import { type FieldTable, flagField } from '../../options/fields.js';
import { withSdds } from '../../sdds/files.js';
import type { Scalar } from '../../sdds/values.js';
import { type Page, wholePage } from '../../sdds/whole.js';
import { wildcard } from '../../text/wildcard.js';
import { Evaluator } from './evaluator.js';

/** A change of one item of one element. */
export interface Change {
  item: string;
  apply(old: number): number;
}

/** A parameter file: the changes of each page, after those that are skipped. */
export interface ParameterFile {
  pages: Change[][];
  repeatsFirst: boolean;
}

const [TEXT, FLAG] = [{ type: 'text', help: '' } as const, flagField('')];
const FILTERS = { name: 'ElementName', item: 'ElementParameter', type: 'ElementType' };

const ALTER_FIELDS = {
  name: TEXT,
  type: TEXT,
  exclude: TEXT,
  item: TEXT,
  disable: FLAG,
  alter_at_each_step: FLAG,
  differential: FLAG,
  multiplicative: FLAG,
} satisfies FieldTable;

const LOAD_FIELDS = {
  filename: TEXT,
  filename_list: TEXT,
  skip_pages: { type: 'integer', default: 0, min: 0, help: '' },
  repeat_first_page_at_each_step: FLAG,
  ...Object.fromEntries(
    Object.keys(FILTERS).flatMap((kind) =>
      ['include', 'exclude'].map((side) => [`${side}_${kind}_pattern`, TEXT]),
    ),
  ),
} satisfies FieldTable;

/** Whether a text matches one of several wildcards, which blanks or commas separate. */
export function matchesAny(patterns: string, text: string): boolean {
  return patterns.split(/[\s,]+/).some((pattern) => wildcard(pattern)(text));
}

export async function alterations(
  evaluator: Evaluator,
  block: number,
  element: string,
): Promise<Change[]> {
  const {
    name = '*',
    type = '*',
    exclude = '',
    item = '',
    ...how
  } = await evaluator.valuesIn(block, ALTER_FIELDS);
  const isChosen =
    matchesAny(name, element) &&
    matchesAny(type.toUpperCase(), 'CHARGE') &&
    !matchesAny(exclude, element);
  if (how.disable || !isChosen || !/^(total|per_particle)$/i.test(item)) return [];
  if (how.alter_at_each_step) throw usageError('alter_at_each_step is not applied');
  const { value } = await evaluator.valuesIn(block, {
    value: { type: 'number', default: 0, help: '' },
  });
  const apply = (old: number): number =>
    how.multiplicative
      ? old * (value + Number(how.differential))
      : value + (how.differential ? old : 0);
  return [{ item: item.toUpperCase(), apply }];
}

/** Without an element, the pages are only counted. */
export async function parameterFiles(
  evaluator: Evaluator,
  block: number,
  element: string | undefined,
): Promise<ParameterFile[]> {
  const settings = await evaluator.valuesIn(block, LOAD_FIELDS);
  const { find } = await evaluator.namer(block);
  const names = settings.filename ? [settings.filename] : settings.filename_list?.split(/[\s,]+/);
  const files = [];
  for (const name of names?.filter(Boolean) ?? []) {
    const pages = await withSdds(find(name), async (file) => {
      const all = [];
      for await (const page of file.pages()) {
        if (page.number <= settings.skip_pages) continue;
        all.push(
          element === undefined
            ? []
            : changesOn(file.name, (await wholePage(file, page)).columns, element, settings),
        );
      }
      return all;
    });
    files.push({ pages, repeatsFirst: settings.repeat_first_page_at_each_step });
  }
  return files;
}

function changesOn(
  path: string,
  columns: Page['columns'],
  element: string,
  patterns: Record<string, unknown>,
): Change[] {
  const cell = (name: string, row: number): Scalar | undefined =>
    Object.hasOwn(columns, name) ? columns[name][row] : undefined;
  const changes: Change[] = [];
  for (let row = 0; cell('ElementName', row) !== undefined; row++) {
    const item = String(cell('ElementParameter', row)).toUpperCase();
    if (
      String(cell('ElementName', row)).toUpperCase() !== element.toUpperCase() ||
      !/^(TOTAL|PER_PARTICLE)$/.test(item)
    ) {
      continue;
    }
    const passes = Object.entries(FILTERS).every(([kind, column]) => {
      const [include, exclude] = ['include', 'exclude'].map(
        (side) => patterns[`${side}_${kind}_pattern`] as string | undefined,
      );
      const text = String(cell(column, row) ?? 'CHARGE');
      return (!include || matchesAny(include, text)) && !(exclude && matchesAny(exclude, text));
    });
    const mode = String(cell('ParameterMode', row) ?? '').toLowerCase();
    if (!passes || mode.startsWith('i')) continue;
    const value = Number(cell('ParameterValue', row) ?? cell('ParameterValueString', row));
    if (!Number.isFinite(value)) {
      throw dataError(`${path}, row ${row + 1}`, `the value of ${element} is no number`);
    }
    changes.push({
      item,
      apply: (old) =>
        mode.startsWith('d') ? old + value : mode.startsWith('f') ? old * (1 + value) : value,
    });
  }
  return changes;
}
