// Writes a header, and checks its definitions.
import { quoted, usageError } from '../../errors.js';
import { HEADER_FIELDS, propertyOf } from '../header-fields.js';
import type { Definition, Encoding, Layout } from '../model.js';
import { TYPES } from '../values.js';

export function formatHeader(layout: Layout, encoding: Encoding): string {
  const { description, parameters, arrays, columns, associates } = layout;
  const isBinary = encoding.mode === 'binary';
  const byColumn = isBinary && encoding.majorOrder === 'column';
  const version = [...parameters, ...arrays, ...columns].reduce(
    (least, { type }) => Math.max(least, TYPES[type].version),
    byColumn ? 3 : 1,
  );
  const data = {
    mode: encoding.mode,
    linesPerRow: !isBinary && encoding.linesPerRow !== 1 ? encoding.linesPerRow : undefined,
    noRowCounts: !isBinary && encoding.noRowCounts ? 1 : undefined,
    columnMajorOrder: byColumn ? 1 : undefined,
    endian: isBinary && version >= 3 ? encoding.endianness : undefined,
    fixedRowCount: encoding.fixedRowCount && version >= 3 ? 1 : undefined,
  };
  const lines = [
    `SDDS${version}`,
    ...(isBinary && version < 3 ? [`!# ${encoding.endianness}-endian`] : []),
    ...(encoding.fixedRowCount && version < 3 ? ['!# fixed-rowcount'] : []),
    ...(description ? [block('description', description)] : []),
    ...parameters.map((item) => block('parameter', item)),
    ...arrays.map((item) => block('array', item)),
    ...columns.map((item) => block('column', item)),
    ...associates.map((item) => block('associate', item)),
    block('data', data),
  ];
  return `${lines.join('\n')}\n`;
}

/** Refuses definitions that would make a header which cannot be read back. */
export function checkDefinitions(kind: string, definitions: readonly Definition[]): void {
  const names = new Set<string>();
  for (const { name, type, otherFields = {} } of definitions) {
    if (typeof name !== 'string' || name === '') throw usageError(`a ${kind} has no name`);
    if (names.has(name)) throw usageError(`the ${kind} ${name} is defined twice`);
    if (!Object.hasOwn(TYPES, type)) {
      throw usageError(`the ${kind} ${name} has the unknown type ${type}`);
    }
    const odd = Object.keys(otherFields).find((field) => !/^[A-Za-z_]\w*$/.test(field));
    if (odd !== undefined) throw usageError(`${quoted(odd)} cannot name a field of ${name}`);
    names.add(name);
  }
}

function block(kind: string, item: object): string {
  const properties = item as Record<string, string | number | undefined>;
  const fields = [
    ...HEADER_FIELDS[kind].map((field) => [field, properties[propertyOf(field)]] as const),
    ...Object.entries((item as Definition).otherFields ?? {}),
  ];
  const assignments = fields.flatMap(([field, value]) =>
    value === undefined ? [] : [`${field}=${formatValue(String(value))}, `],
  );
  return `&${kind} ${assignments.join('')}&end`;
}

/** A backslash is doubled only where it would start an escape, so `\alpha` stays as it is. */
function formatValue(text: string): string {
  if (/^[\w.+/$-]+$/.test(text)) return text;
  const escaped = text
    .replace(/\\(?=["\\!0]|[^ -\uffff]|$)|["!]/g, '\\$&')
    .replace(
      /[^ -\uffff]/g,
      (control) => `\\${control.charCodeAt(0).toString(8).padStart(3, '0')}`,
    );
  return `"${escaped}"`;
}
