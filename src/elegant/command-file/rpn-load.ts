// &rpn_load: variables from an SDDS file.
import { dataError } from '../../errors.js';
import { flagField, type FieldTable, type SettingsOf } from '../../options/fields.js';
import { withSdds } from '../../sdds/files.js';
import type { Scalar } from '../../sdds/values.js';
import { wholePage, type Page } from '../../sdds/whole.js';
import { wildcard } from '../../text/wildcard.js';

export const RPN_LOAD_FIELDS = {
  filename: { type: 'text', default: '', help: 'The SDDS file' },
  tag: { type: 'text', help: 'Variables are named tag.column' },
  load_parameters: flagField('Take the parameters rather than a row'),
  use_page: { type: 'integer', default: -1, help: 'From 1; the last by default' },
  use_row: { type: 'integer', default: -1, help: 'From 0; the last by default' },
  match_parameter: { type: 'text', help: 'Take the first page on which this parameter matches' },
  match_parameter_value: { type: 'text', default: '*', help: 'The value to match' },
  match_column: { type: 'text', help: 'Take a row on which this column matches' },
  match_column_value: { type: 'text', default: '*', help: 'The value to match' },
  matching_row_number: {
    type: 'integer',
    default: -1,
    help: 'Among the matching rows, from 0; the last by default',
  },
} as const satisfies FieldTable;

type Settings = SettingsOf<typeof RPN_LOAD_FIELDS>;

/** The variables that one `&rpn_load` makes. */
export async function loadVariables(
  path: string,
  settings: Settings,
): Promise<Map<string, number>> {
  const page = await choosePage(path, settings);
  const entries: [string, Scalar][] = settings.load_parameters
    ? Object.entries(page.parameters)
    : rowOf(path, page, settings);
  const prefix = settings.tag ? `${settings.tag}.` : '';
  return new Map(
    entries
      .filter(([, value]) => typeof value !== 'string')
      .map(([name, value]) => [prefix + name, Number(value)]),
  );
}

function choosePage(
  path: string,
  { use_page, match_parameter, match_parameter_value, load_parameters }: Settings,
): Promise<Page> {
  return withSdds(path, async (file) => {
    const matches = wildcard(match_parameter_value);
    let chosen;
    for await (const page of file.pages()) {
      if (use_page > 0 && page.number !== use_page) continue;
      if (match_parameter && !matches(String(page.parameters[match_parameter]))) continue;
      chosen = page;
      if (use_page > 0 || match_parameter) break;
    }
    if (!chosen) throw dataError(path, 'it has no page that &rpn_load asks for');
    return wholePage(file, chosen, load_parameters ? [] : undefined);
  });
}

function rowOf(path: string, { columns }: Page, settings: Settings): [string, Scalar][] {
  const { match_column: name, match_column_value, matching_row_number, use_row } = settings;
  const matches = wildcard(match_column_value);
  const rows = [...(Object.values(columns)[0]?.keys() ?? [])].filter(
    (row) => !name || (Object.hasOwn(columns, name) && matches(String(columns[name][row]))),
  );
  const row = rows.at(Math.max(name ? matching_row_number : use_row, -1));
  if (row === undefined) throw dataError(path, 'it has no row that &rpn_load asks for');
  return Object.entries(columns).map(([column, values]) => [column, values[row]]);
}
