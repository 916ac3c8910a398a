import { MATCH_FIELDS, matched } from '../beam/match.js';
import { withEqualWeights } from '../beam/resample.js';
import { tableFromBeam } from '../beam/to-table.js';
import { dataError, listed, once, suggestion, usageError } from '../errors.js';
import { withOutputs } from '../files/output.js';
import { type OptionsOf, settle } from '../namelist/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { encodeDataset } from '../sdds/encode/encode.js';
import { withSdds } from '../sdds/on-disk.js';
import { wholePage } from '../sdds/whole.js';
import { type InputOptions, particlesOnly, withAnyInput } from './open-beam.js';
import { requireApart, requireSddsName } from './outputs.js';

export interface MatchOptions extends OptionsOf<typeof MATCH_FIELDS>, InputOptions {
  /** An elegant Twiss file, for the targets that are not given. */
  twiss?: string;
  /** The `ElementName` whose last row is taken. The file's last row, if absent. */
  element?: string;
}

const TWISS_COLUMNS = {
  beta_x: 'betax',
  alpha_x: 'alphax',
  eta_x: 'etax',
  etap_x: 'etaxp',
  beta_y: 'betay',
  alpha_y: 'alphay',
  eta_y: 'etay',
  etap_y: 'etayp',
};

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
  if (element !== undefined && twiss === undefined)
    throw usageError('an element needs a Twiss file');
  if (twiss !== undefined) requireApart(output, [twiss], 'the Twiss file');
  await requireSddsName(output);
  const asked = Object.entries(fields).filter(([, value]) => value !== undefined);
  const targets = settle(MATCH_FIELDS, {
    ...(twiss !== undefined && (await readTwiss(twiss, element))),
    ...Object.fromEntries(asked),
  });
  if (Object.values(targets).every((value) => value === undefined))
    throw usageError('there is nothing to match: give a target, such as beta_x');
  await withAnyInput(input, { from, species, pages, p_central, charge, notify }, async (opened) => {
    const beam = particlesOnly(opened.beam());
    if (beam.otherColumns.length > 0)
      notify(`${beam.name}: the columns ${listed(beam.otherColumns)} are not carried over`);
    const table = tableFromBeam(matched(withEqualWeights(beam, DEFAULT_SEED, notify), targets));
    await withOutputs([output], (sink) => encodeDataset(sink, table));
  });
}

function readTwiss(path: string, element: string | undefined): Promise<Record<string, number>> {
  return withSdds(path, async (file) => {
    const present = file.layout.columns.map(({ name }) => name);
    const needed = [
      ...Object.values(TWISS_COLUMNS),
      ...(element === undefined ? [] : ['ElementName']),
    ];
    const lacking = needed.filter((name) => !present.includes(name));
    if (lacking.length > 0)
      throw dataError(path, `not a Twiss file: it lacks the columns ${listed(lacking)}`);
    let last;
    for await (const page of file.pages()) last = page;
    const { columns } = last ? await wholePage(file, last) : { columns: undefined };
    if (!columns || columns.betax.length === 0) throw dataError(path, 'it has no rows');
    const names =
      element === undefined
        ? []
        : Array.from<unknown, string>(columns.ElementName, (name) => String(name).toUpperCase());
    const row =
      element === undefined ? columns.betax.length - 1 : names.lastIndexOf(element.toUpperCase());
    if (row < 0)
      throw dataError(path, `it has no element ${element}${suggestion(element ?? '', names)}`);
    return Object.fromEntries(
      Object.entries(TWISS_COLUMNS).map(([field, name]) => [field, Number(columns[name][row])]),
    );
  });
}
