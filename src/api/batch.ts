// Lists the files of a batch, and keeps the output from replacing one of them.
import { speciesOfBeam } from '../beam/beam.js';
import { Run } from '../beam/run.js';
import { hasCode } from '../errors.js';
import type { InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import { type FileRef, sameFile } from '../io/file-names.js';
import { findFiles, type FoundFile } from '../io/find-files.js';
import { withRun } from './execution.js';

/** A folder or a glob may bring in the output of an earlier run. That is left out, unless it is a beam. */
export async function findInputs(
  inputs: readonly FileRef[],
  options: InputOptions,
  run: Run,
): Promise<FoundFile[]> {
  const files = [];
  for (const file of await findFiles(inputs)) {
    const isOutput = run.outputs.some(({ path }) => sameFile(path, file.path));
    if (isOutput && !inputs.includes(file.path) && !(await mayBeBeam(file.path, options))) continue;
    if (isOutput) run.willRead(file.path);
    files.push(file);
  }
  return files;
}

function mayBeBeam(path: FileRef, { from, names }: InputOptions): Promise<boolean> {
  return withRun({}, {}, async (run) => {
    try {
      await speciesOfBeam(await fileSource(path, { allowsMissing: true })(run));
      return true;
    } catch (error) {
      return (
        !hasCode(error, 'not-a-beam') &&
        (!hasCode(error, 'unknown-format') || from !== undefined || names !== undefined)
      );
    }
  });
}
