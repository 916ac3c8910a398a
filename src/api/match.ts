// Reshapes a beam file.
import { MATCH_OPTIONS, type MatchTargets } from '../edit/match-stage.js';
import { MATCH_FIELDS } from '../edit/match.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { WRITE_OPTIONS, type WriteOptions } from '../formats/output.js';
import type { FileName, Input } from '../io/file-names.js';
import { checkOptions, picked } from '../options/table.js';
import type { WriteResult } from './execution.js';
import { readBeam } from './sources.js';

export type MatchOptions = MatchTargets & InputOptions & WriteOptions;

/** Reshapes every page of a beam file. Further columns are dropped unless `keepColumns` is set. */
export async function matchBeam(
  input: Input,
  output: FileName,
  options: MatchOptions,
): Promise<WriteResult> {
  checkOptions(options, { ...MATCH_OPTIONS, ...INPUT_OPTIONS, ...WRITE_OPTIONS }, MATCH_FIELDS);
  return readBeam(input, { ...picked(options, INPUT_OPTIONS), kineticEnergy: undefined })
    .match({
      ...picked(options, { ...MATCH_OPTIONS, ...MATCH_FIELDS }),
      keepColumns: options.keepColumns ?? false,
    })
    .write(output, picked(options, WRITE_OPTIONS));
}
