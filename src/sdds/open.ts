// Opens a path or content as an SDDS file, in Node or in a browser.
import { requireKnownOptions } from '../errors.js';
import { type Content, type FileName, fileOf, MemoryFile } from '../io/file-names.js';
import { openUnleased } from '../io/input.js';
import { type DecodeOptions, SddsDecoder } from './decode/reader.js';
import { decodeFile } from './files.js';
import type { Dataset, Encoding } from './model.js';
import { select, type Selection } from './select.js';

const READ_OPTION_NAMES = [
  'endianness',
  'recover',
  'notify',
  'pages',
  'columns',
  'sparse',
  'lastRows',
  'opener',
  'maxExpansion',
];

export interface ReadOptions extends DecodeOptions, Selection {
  /** Gives the plain content for a path, in place of our own opening and decompression. */
  opener?: (path: string) => Content | Promise<Content>;
  /** How many times its size compressed data may expand. 1000, if absent. */
  maxExpansion?: number;
}

/** An open file. Only the header has been read. */
export interface SddsReader extends Dataset {
  readonly version: number;
  readonly encoding: Encoding;
  close(): Promise<void>;
}

/** Opens a path (`-` is standard input) or content, to read pages and batches as they are needed. */
export async function openSdds(
  given: FileName | Content,
  options: ReadOptions = {},
): Promise<SddsReader> {
  requireKnownOptions(options, READ_OPTION_NAMES);
  const input = fileOf(given, 'SDDS data');
  const opened =
    typeof input === 'string' && options.opener
      ? new MemoryFile(input, await options.opener(input))
      : input;
  const source = await openUnleased(opened, options.maxExpansion);
  try {
    const decoder =
      typeof input === 'string'
        ? await decodeFile(source, options)
        : await SddsDecoder.open(source, options);
    if (options.pages !== undefined) await decoder.verifyChecksum();
    const { version, encoding } = decoder;
    return { ...select(decoder, options), version, encoding, close: () => source.close() };
  } catch (error) {
    await source.close();
    throw error;
  }
}
