// What a file holds, and whether it is whole.
import { SddsBeamError } from '../errors.js';
import type { Encoding, Layout } from '../sdds/model.js';
import { openFile, type InputFile, type InputOptions } from '../sources/file.js';
import { withRun } from './execution.js';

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
  return withRun(options, {}, async (run) => {
    const input = run.keep(await openFile(path, options, run));
    const { format, sdds: table } = input;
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

async function countRows(input: InputFile, info: FileInfo): Promise<void> {
  const { table } = input;
  if (table) {
    for await (const page of table.pages()) {
      // Text is read through, since any value in it may be damaged.
      if (input.sdds?.encoding.mode !== 'binary') for await (const _ of page.batches());
      info.rows.push(await page.countRows());
    }
    return;
  }
  for await (const page of input.pages()) {
    for await (const _ of page.particles.batches());
    info.rows.push(await page.particles.count());
    (info.species ??= []).push(page.species.name);
    (info.charge ??= []).push(page.charge);
  }
}
