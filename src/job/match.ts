import { MATCH_FIELDS, matched } from '../beam/match.js';
import { withEqualWeights } from '../beam/resample.js';
import { tableFromBeam } from '../beam/to-table.js';
import { listed, once, usageError } from '../errors.js';
import { withOutputs } from '../files/output.js';
import { type OptionsOf, settle } from '../namelist/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { encodeDataset } from '../sdds/encode/encode.js';
import { type InputOptions, particlesOnly, withAnyInput } from './open-beam.js';
import { requireApart, requireSddsName } from './outputs.js';
import { readTwiss } from './twiss-file.js';

export interface MatchOptions extends OptionsOf<typeof MATCH_FIELDS>, InputOptions {
  /** An elegant Twiss file, for the targets that are not given. */
  twiss?: string;
  /** The `ElementName` whose last row is taken. The file's last row, if absent. */
  element?: string;
}

/** Reshapes every page of a beam file, in two passes, and writes SDDS. */
export async function matchBeam(
  input: string,
  output: string,
  options: MatchOptions,
): Promise<void> {
  const {
    twiss,
    element,
    from,
    species,
    pages,
    p_central,
    charge,
    notify: given,
    ...fields
  } = options;
  const notify = once(given);
  if (element !== undefined && twiss === undefined) {
    throw usageError('an element needs a Twiss file');
  }
  if (twiss !== undefined) requireApart(output, [twiss], 'the Twiss file');
  await requireSddsName(output);
  const asked = Object.entries(fields).filter(([, value]) => value !== undefined);
  const targets = settle(MATCH_FIELDS, {
    ...(twiss !== undefined && (await readTwiss(twiss, element))),
    ...Object.fromEntries(asked),
  });
  if (Object.values(targets).every((value) => value === undefined)) {
    throw usageError('there is nothing to match: give a target, such as beta_x');
  }
  await withAnyInput(input, { from, species, pages, p_central, charge, notify }, async (opened) => {
    const beam = particlesOnly(opened.beam());
    if (beam.otherColumns.length > 0) {
      notify(`${beam.name}: the columns ${listed(beam.otherColumns)} are not carried over`);
    }
    const table = tableFromBeam(matched(withEqualWeights(beam, DEFAULT_SEED, notify), targets));
    await withOutputs([output], (sink) => encodeDataset(sink, table));
  });
}
