// The fields of each kind of header command.
/** The fields of each header block, in the order in which they are written. */
const COMMON = ['name', 'symbol', 'units', 'description', 'format_string', 'type', 'enum_values'];

export const HEADER_FIELDS: Readonly<Record<string, readonly string[]>> = {
  description: ['text', 'contents'],
  parameter: [...COMMON, 'fixed_value'],
  column: [...COMMON, 'field_length'],
  array: [...COMMON, 'group_name', 'field_length', 'dimensions'],
  associate: ['name', 'filename', 'path', 'description', 'contents', 'sdds'],
  include: ['filename'],
  data: [
    'mode',
    'lines_per_row',
    'no_row_counts',
    'additional_header_lines',
    'column_major_order',
    'endian',
    'fixed_row_count',
  ],
};

export const INTEGER_FIELDS: ReadonlySet<string> = new Set([
  'field_length',
  'dimensions',
  'sdds',
  'lines_per_row',
  'no_row_counts',
  'additional_header_lines',
  'column_major_order',
  'fixed_row_count',
]);

/** `format_string` is held as `formatString`. */
export function propertyOf(field: string): string {
  return field.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}
