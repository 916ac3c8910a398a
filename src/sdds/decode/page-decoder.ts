// What the binary and the ASCII page readers share.
import { dataError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { Collector } from '../collector.js';
import { BATCH_ROWS, type ArrayDefinition, type SddsArray } from '../model.js';
import { newValues, partOf, type Scalar, type SddsType } from '../values.js';
import { EndOfData, type RowReader, type TableReader } from './rows.js';

/** All of a page that precedes its table. */
export interface PageHead {
  /** The values of the stored parameters, in header order. */
  parameters: Scalar[];
  arrays: SddsArray[];
  /** Undefined in a file without row counts. */
  rowCount: number | undefined;
}

/** What the one page loop needs from a mode. Both work wherever the shared cursor stands. */
export interface PageDecoder {
  /** No row takes fewer bytes, so a count can be checked against the bytes left. */
  readonly leastRowBytes: number;

  /** Undefined at the clean end of the file. */
  readHead(place: string): Promise<PageHead | undefined>;
  openTable(rowCount: number | undefined): TableReader;
}

/** Reads `count` values through a reader of one column. */
export async function readValues(
  reader: RowReader,
  type: SddsType,
  count: number,
  place: string,
): Promise<SddsArray['values']> {
  const buffer = newValues(type, Math.min(count, BATCH_ROWS));
  const all = new Collector(type, place, count);
  for (let done = 0; done < count; done += BATCH_ROWS) {
    const wanted = Math.min(count - done, BATCH_ROWS);
    const locate = (row: number): string =>
      count === 1 ? place : `${place}, element ${done + row + 1}`;
    if ((await reader.read([buffer], wanted, locate)) < wanted) throw new EndOfData();
    if (wanted === count) return buffer;
    all.add(partOf(buffer, 0, wanted));
  }
  return all.values;
}

export async function readArray(
  definition: ArrayDefinition,
  sizes: RowReader,
  elements: RowReader,
  pagePlace: string,
): Promise<SddsArray> {
  const place = `${pagePlace}, array ${definition.name}`;
  const dimensions = await readValues(sizes, 'long', definition.dimensions ?? 1, `${place} size`);
  const shape = [...(dimensions as Int32Array)];
  const count = shape.includes(0) ? 0 : shape.reduce((product, size) => product * size, 1);
  if (shape.some((size) => size < 0) || count > LIMITS.heldValues) {
    throw dataError(place, `the size ${shape.join(' x ')} is not 0 to ${LIMITS.heldValues} values`);
  }
  return { shape, values: await readValues(elements, definition.type, count, place) };
}
