import { SddsBeamError } from '../errors.js';
import type { Encoding, Layout } from '../sdds/model.js';
import { type Input, type InputOptions, withAnyInput } from './open-beam.js';

export interface FileInfo extends Partial<Layout> {
  file: string;
  format: string;
  compression?: string;
  version?: number;
  encoding?: Encoding;
  /** For a beam in another format. */
  species?: string[];
  charge?: number[];
  pages: number;
  /** Of each whole page. */
  rows: number[];
  whole: boolean;
  /** Why it is not whole. */
  problem?: string;
}

/** With `headerOnly`, no page is read, and `whole` speaks only of the header. */
export function describeFile(
  path: string,
  options: InputOptions & { headerOnly?: boolean },
): Promise<FileInfo> {
  return withAnyInput(path, options, async (input) => {
    const { format, table } = input;
    const info: FileInfo = {
      file: path,
      format,
      compression: input.source.compression,
      version: table?.version,
      encoding: table?.encoding,
      ...table?.layout,
      pages: 0,
      rows: [],
      whole: true,
    };
    try {
      if (!options.headerOnly) await countRows(input, info);
    } catch (error) {
      if (!(error instanceof SddsBeamError)) throw error;
      Object.assign(info, { whole: false, problem: error.message });
    }
    return { ...info, pages: info.rows.length };
  });
}

async function countRows(input: Input, info: FileInfo): Promise<void> {
  const { table } = input;
  if (table) {
    for await (const page of table.pages()) {
      // Text is read through, since any value in it may be damaged.
      if (table.encoding.mode === 'ascii') for await (const _ of page.batches());
      info.rows.push(await page.countRows());
    }
    return;
  }
  for await (const page of input.beam().pages()) {
    for await (const _ of page.batches());
    info.rows.push(await page.countParticles());
    (info.species ??= []).push(page.species.name);
    (info.charge ??= []).push(page.charge);
  }
}
