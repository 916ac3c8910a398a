// What an SDDS file holds, however it is encoded.
import type { Scalar, SddsType, Values } from './values.js';

export interface Definition {
  name: string;
  type: SddsType;
  symbol?: string;
  units?: string;
  description?: string;
  formatString?: string;
  /** For the type `enum`, such as `0:OFF,1:ON`. */
  enumValues?: string;
  /** Header fields that the format does not define, kept as they were. */
  otherFields?: Record<string, string>;
}

export interface ParameterDefinition extends Definition {
  /** The value on every page, as the header spells it. */
  fixedValue?: string;
}

export interface ColumnDefinition extends Definition {
  fieldLength?: number;
}

export interface ArrayDefinition extends ColumnDefinition {
  groupName?: string;
  /** 1 if absent. */
  dimensions?: number;
}

export interface Associate {
  name?: string;
  filename?: string;
  path?: string;
  description?: string;
  contents?: string;
  sdds?: number;
}

/** What a file holds, however it is encoded. */
export interface Layout {
  description?: { text?: string; contents?: string };
  parameters: ParameterDefinition[];
  arrays: ArrayDefinition[];
  columns: ColumnDefinition[];
  associates: Associate[];
}

export interface Encoding {
  mode: 'binary' | 'ascii';
  /** Binary only. */
  majorOrder: 'row' | 'column';
  /** Binary only. */
  endianness: 'little' | 'big';
  /** ASCII only. With 0, values flow freely. */
  linesPerRow: number;
  /** ASCII only: a blank line closes a page. */
  noRowCounts: boolean;
  /** The row count is an upper bound, as in a log that is still being written. */
  fixedRowCount: boolean;
}

export const DEFAULT_ENCODING: Readonly<Encoding> = {
  mode: 'binary',
  majorOrder: 'row',
  endianness: 'little',
  linesPerRow: 1,
  noRowCounts: false,
  fixedRowCount: false,
};

export interface SddsArray {
  shape: number[];
  /** The last index varies fastest. */
  values: Values;
}

/** Some rows of a table. The next batch overwrites the arrays, so copy what must last. */
export interface Batch {
  rows: number;
  columns: Record<string, Values>;
}

export interface BatchOptions {
  /** Exact names. All columns if absent. */
  columns?: readonly string[];
  /** The number of rows to pass over first. */
  skip?: number;
}

/** A page whose table is still in the file. It can be read again for as long as that is open. */
export interface PageStream {
  /** From 1. */
  number: number;
  parameters: Record<string, Scalar>;
  arrays: Record<string, SddsArray>;
  /** Undefined where only reading the table can tell. */
  rowCount: number | undefined;
  countRows(): Promise<number>;
  batches(options?: BatchOptions): AsyncIterable<Batch>;
}

/** Pages of one layout: a file, a part of one, or something computed. */
export interface Dataset {
  readonly name: string;
  readonly layout: Layout;
  pages(): AsyncIterable<PageStream>;
}

/** The most rows in a batch: small enough that a beam's columns stay in the cache. */
export const BATCH_ROWS = 8192;

export function layoutOf(parts: Partial<Layout>): Layout {
  const { parameters = [], arrays = [], columns = [], associates = [], description } = parts;
  return { ...(description && { description }), parameters, arrays, columns, associates };
}

/** Builds a record by name. A name such as `__proto__` is a key like any other. */
export function byName<D extends { name: string }, T>(
  definitions: readonly D[],
  valueOf: (definition: D, index: number) => T,
): Record<string, T> {
  const record: Record<string, T> = {};
  definitions.forEach((item, i) => {
    const value = valueOf(item, i);
    if (item.name !== '__proto__') record[item.name] = value;
    else {
      Object.defineProperty(record, item.name, {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
  });
  return record;
}

/** The parameters whose values are in the pages. */
export function storedParameters(layout: Layout): ParameterDefinition[] {
  return layout.parameters.filter((parameter) => parameter.fixedValue === undefined);
}

/** The name itself, or the only one that differs from it just in case. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  const alike = names.filter((name) => name.toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

export function definitionNamed<D extends { name: string }>(
  definitions: readonly D[],
  wanted: string,
): D | undefined {
  const match = matchName(
    definitions.map(({ name }) => name),
    wanted,
  );
  return definitions.find(({ name }) => name === match);
}

/** Binary, little-endian and row-major, with true row counts. */
export function isUsualEncoding({
  mode,
  majorOrder,
  endianness,
  fixedRowCount,
}: Encoding): boolean {
  return mode === 'binary' && majorOrder === 'row' && endianness === 'little' && !fixedRowCount;
}
