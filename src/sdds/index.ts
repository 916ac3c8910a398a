// sdds-beam/sdds: any SDDS file, beam or not, in Node or in a browser.
import { requireKnownOptions, usageError } from '../errors.js';
import { MemoryStore } from '../io/memory-store.js';
import { encodeWith } from './encode/encode.js';
import {
  ENCODE_OPTION_NAMES,
  type ColumnsInput,
  type EncodeOptions,
  type PageInput,
  type SddsEncoder,
} from './encode/writer.js';
import type { Encoding, Layout } from './model.js';
import type { FileOptions, SddsWriter } from './on-disk.js';
import { onDisk, openSdds, type Content, type ReadOptions } from './open.js';
import { wholePage, type Page } from './whole.js';

export { type ErrorCode, SddsBeamError } from '../errors.js';
export type { ColumnsInput, EncodeOptions, PageInput } from './encode/writer.js';
export type {
  ArrayDefinition,
  Associate,
  Batch,
  ColumnDefinition,
  Encoding,
  Layout,
  PageStream,
  ParameterDefinition,
  SddsArray,
} from './model.js';
export type { FileOptions, SddsWriter } from './on-disk.js';
export { type Content, openSdds, type ReadOptions, type SddsReader } from './open.js';
export type { Scalar, SddsType, Values } from './values.js';
export type { Page } from './whole.js';

/** A whole file in memory: the definitions, and for each page the values by name. */
export interface SddsFile extends Layout {
  encoding: Encoding;
  pages: Page[];
}

/** What `readSdds` gives, or less: lists may be left out, and columns may be plain arrays. */
export interface SddsFileInput extends Partial<Layout> {
  encoding?: Partial<Encoding>;
  pages: readonly (Omit<PageInput, 'rowCount'> & { columns?: ColumnsInput })[];
}

/** Reads a path or content, whatever its mode, byte order and compression. */
export async function readSdds(
  input: string | URL | Content,
  options: ReadOptions = {},
): Promise<SddsFile> {
  const reader = await openSdds(input, options);
  try {
    const pages = [];
    for await (const page of reader.pages()) pages.push(await wholePage(reader, page));
    return { ...reader.layout, encoding: reader.encoding, pages };
  } finally {
    await reader.close();
  }
}

/** Writes a file, and replaces an old one only once the new one is whole. */
export async function writeSdds(
  path: string | URL,
  file: SddsFileInput,
  options: FileOptions = {},
): Promise<void> {
  if (options.append === 'rows' && file.pages.length > 1) {
    throw usageError(
      `${String(path)}: rows are appended from one page, not from ${file.pages.length}`,
    );
  }
  const writer = await writerFor(path, file, { ...file.encoding, ...options });
  await writePages(writer, file, writer.hasOpenPage);
  await writer.close();
}

/** The bytes of a file. This needs nothing from Node. */
export async function encodeSdds(
  file: SddsFileInput,
  options: EncodeOptions = {},
): Promise<Uint8Array> {
  requireKnownOptions(options, ENCODE_OPTION_NAMES);
  const store = new MemoryStore('SDDS data');
  await encodeWith(store, file, { ...file.encoding, ...options }, (encoder) =>
    writePages(encoder, file),
  );
  return store.bytes;
}

/** Starts a file that is written page by page and batch by batch. */
export async function createSddsWriter(
  path: string | URL,
  layout: Partial<Layout>,
  options: FileOptions = {},
): Promise<SddsWriter> {
  const { hasOpenPage: _, ...writer } = await writerFor(path, layout, options);
  return writer;
}

async function writerFor(
  path: string | URL,
  layout: Partial<Layout>,
  options: FileOptions,
): Promise<SddsWriter & { hasOpenPage: boolean }> {
  requireKnownOptions(options, [...ENCODE_OPTION_NAMES, 'append', 'compressor']);
  const node = await onDisk();
  return node.createWriter(node.pathOf(path), layout, options);
}

async function writePages(
  writer: Pick<SddsEncoder, 'startPage' | 'writeRows'>,
  { pages, columns: definitions = [] }: SddsFileInput,
  intoOpenPage = false,
): Promise<void> {
  for (const { parameters, arrays, columns = {} } of pages) {
    const rowCount = definitions.length > 0 ? columns[definitions[0].name]?.length : 0;
    if (!intoOpenPage) await writer.startPage({ parameters, arrays, rowCount });
    await writer.writeRows(columns);
  }
}
