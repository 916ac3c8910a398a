// The options of `match`, as a stage.
import { speciesOfBeam, type Source, type Stage } from '../beam/beam.js';
import { withoutUnits } from '../beam/units.js';
import { picked, requireKnownOptions, usageError } from '../errors.js';
import { parseExpression } from '../expression/parse.js';
import { pathOf } from '../files/paths.js';
import { settle, type OptionsOf } from '../namelist/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { fileSource, INPUT_OPTION_NAMES, type InputOptions } from '../sources/file.js';
import { withEqualWeights } from '../stages/equal-weights.js';
import { withKeptColumns } from '../stages/kept-columns.js';
import { MATCH_FIELDS, matched } from '../stages/match.js';
import { readTwiss } from '../tables/twiss-file.js';
import { through, writeSource, type FileName } from './execution.js';

export interface MatchTargets extends OptionsOf<typeof MATCH_FIELDS> {
  /** An elegant Twiss file, for the targets that are not given. */
  twiss?: FileName | undefined;
  /** The `ElementName` whose last row is taken. The file's last row, if absent. */
  element?: string | undefined;
  /** An expression. The beam's present optics are taken from the particles that satisfy it. */
  measure?: string | undefined;
}

export interface MatchOptions extends MatchTargets, InputOptions {
  to?: string | undefined;
  /** Carries the input's further numeric columns. */
  keepColumns?: boolean | undefined;
}

const TARGET_NAMES = [...Object.keys(MATCH_FIELDS), 'twiss', 'element', 'measure'];

export function matchStage(options: MatchTargets): Stage {
  return async (pages, run) => {
    requireKnownOptions(options, TARGET_NAMES);
    const { twiss, element, measure, ...fields } = options;
    if (element !== undefined && twiss === undefined) {
      throw usageError('an element needs a Twiss file');
    }
    if (twiss !== undefined) run.willRead(pathOf(twiss), 'the Twiss file');
    const asked = Object.entries(
      await withoutUnits(MATCH_FIELDS, fields, () => speciesOfBeam(pages)),
    ).filter(([, value]) => value !== undefined);
    const targets = settle(MATCH_FIELDS, {
      ...(twiss !== undefined && (await readTwiss(pathOf(twiss), { element }))),
      ...Object.fromEntries(asked),
    });
    if (Object.values(targets).every((value) => value === undefined)) {
      throw usageError('there is nothing to match: give a target, such as beta_x');
    }
    // Weights that the output cannot hold go first, so that what is written meets the targets.
    const beam =
      run.target === 'unweighted' ? withEqualWeights(pages, DEFAULT_SEED, run.notify) : pages;
    return matched(beam, targets, measure === undefined ? undefined : parseExpression(measure));
  };
}

/** Reshapes every page of a beam file, in two passes. */
export async function matchBeam(
  input: FileName,
  output: FileName,
  options: MatchOptions,
): Promise<void> {
  requireKnownOptions(options, [...TARGET_NAMES, ...INPUT_OPTION_NAMES, 'to', 'keepColumns']);
  await writeSource(matchedFile(pathOf(input), options), output, { to: options.to }, options);
}

export function matchedFile(path: string, options: MatchOptions): Source {
  const kept: Stage = (pages, { notify }) =>
    withKeptColumns(pages, options.keepColumns ?? false, notify);
  return through(fileSource(path, options), kept, matchStage(picked(options, TARGET_NAMES)));
}
