import { analyse, type AnalysisOptions } from '../analysis/analyse.js';
import type { StatsTable } from '../analysis/stats-table.js';
import { once, SddsBeamError } from '../errors.js';
import { type FoundFile, isOtherKind } from './find-files.js';
import { type InputOptions, particlesOnly, withAnyInput } from './open-beam.js';

export interface FileTask {
  file: FoundFile;
  options: AnalysisOptions & Omit<InputOptions, 'notify'>;
}

/** Plain data. With neither a table nor a failure, the file was of another kind. */
export interface FileResult {
  table?: StatsTable;
  failure?: string;
  notes: string[];
}

/** The statistics of one file, on this thread or on a worker. */
export default async function analyseFile({ file, options }: FileTask): Promise<FileResult> {
  const notes: string[] = [];
  const notify = once((note) => notes.push(note));
  try {
    const table = await withAnyInput(file.path, { ...options, notify }, (input) =>
      analyse(particlesOnly(input.beam()), file.path, options, notify),
    );
    return { table, notes };
  } catch (error) {
    if (!(error instanceof SddsBeamError)) throw error;
    return { failure: isOtherKind(file, error) ? undefined : error.message, notes };
  }
}
