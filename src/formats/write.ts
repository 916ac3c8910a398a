import type { Beam } from '../beam/beam.js';
import { withEqualWeights } from '../beam/resample.js';
import { ELECTRON } from '../beam/species.js';
import { isStandardParameter } from '../beam/to-table.js';
import { dataError, listed, type Notify } from '../errors.js';
import type { Output } from '../files/output.js';
import type { BeamFormat } from './shared/format.js';

/** Writes a beam, and says in one line what the format cannot hold. */
export async function writeForeign(
  beam: Beam,
  format: BeamFormat,
  output: Output,
  seed: number | string,
  notify: Notify,
): Promise<void> {
  const { holds, title } = format;
  const lost = new Set<string>();
  let [pageCount, needsEqualWeights] = [0, false];
  for await (const page of beam.pages()) {
    pageCount++;
    // Weights are held as charges, so those of a beam without a charge have no place.
    needsEqualWeights ||= page.isWeighted && (!holds.weights || page.charge === 0);
    if (page.hasIds && !holds.ids) lost.add('particle IDs');
    if (page.species !== ELECTRON && !holds.species) lost.add(`the species (${page.species.name})`);
    if (page.charge === 0) notify(`${beam.name}: the charge is unknown; --charge gives one`);
  }
  if (pageCount === 0) throw dataError(beam.name, 'it has no pages, and so no particles');
  if (pageCount > 1 && !holds.pages) {
    throw dataError(
      beam.name,
      `it has ${pageCount} pages, and ${title} holds one; choose it with --pages`,
    );
  }
  const parameters = beam.parameters
    .map(({ name }) => name)
    .filter((name) => !isStandardParameter(name));
  if (!holds.arrivalTime) lost.add('the mean arrival time');
  if (beam.otherColumns.length > 0) lost.add(`the columns ${listed(beam.otherColumns, 6)}`);
  if (parameters.length > 0) lost.add(`the parameters ${listed(parameters, 6)}`);
  await format.write(
    needsEqualWeights ? withEqualWeights(beam, seed, notify) : beam,
    output,
    pageCount,
  );
  if (lost.size > 0) notify(`${output.name}: ${title} cannot hold ${[...lost].join('; ')}`);
}
