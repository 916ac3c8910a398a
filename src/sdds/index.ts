// sdds-beam/sdds: any SDDS file, beam or not, in Node or in a browser.
import { requireKnownOptions, usageError } from '../errors.js';
import { type Content, type FileName, fileOf } from '../io/file-names.js';
import { MemoryStore } from '../io/memory-store.js';
import { encodeWith } from './encode/encode.js';
import {
  type ColumnsInput,
  ENCODE_OPTION_NAMES,
  type EncodeOptions,
  type PageInput,
  type SddsEncoder,
} from './encode/writer.js';
import { createWriter, type FileOptions, type SddsWriter } from './files.js';
import type { Encoding, Layout } from './model.js';
import { openSdds, type ReadOptions } from './open.js';
import { type Page, wholePage } from './whole.js';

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
export type { FileOptions, SddsWriter } from './files.js';
export { type Content, MemoryFile } from '../io/file-names.js';
export { openSdds, type ReadOptions, type SddsReader } from './open.js';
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
  input: FileName | Content,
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
  path: FileName,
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

/** The bytes of a file. */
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
  path: FileName,
  layout: Partial<Layout>,
  options: FileOptions = {},
): Promise<SddsWriter> {
  const { hasOpenPage: _, ...writer } = await writerFor(path, layout, options);
  return writer;
}

async function writerFor(
  path: FileName,
  layout: Partial<Layout>,
  options: FileOptions,
): Promise<SddsWriter & { hasOpenPage: boolean }> {
  requireKnownOptions(options, [...ENCODE_OPTION_NAMES, 'append', 'compressor']);
  return createWriter(fileOf(path), layout, options);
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
