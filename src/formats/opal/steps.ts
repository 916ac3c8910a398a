// OPAL's H5hut files: a group Step#<n> for each dump or monitor reading.
import { type Species, speciesNamed, speciesWith } from '../../beam/species.js';
import { dataError, option } from '../../errors.js';
import type { ReadContext } from '../format.js';
import type { Hdf5File } from '../hdf5/file.js';
import { attributeOf, type Hdf5Group, numberedGroups } from '../hdf5/nodes.js';
import { type RawPage, stretches } from '../raw/batch.js';

const COLUMNS = ['x', 'y', 'z', 'px', 'py', 'pz'] as const;
/** A mass that OPAL has rounded is matched to these. */
const LIKELY = ['electron', 'proton', 'H-', 'muon', 'deuteron', 'H2+'];

export function* opalSteps(file: Hdf5File, context: ReadContext): Generator<RawPage> {
  for (const step of numberedGroups(file.root, /^Step#(\d+)$/)) {
    const lists = file.lists(step, COLUMNS);
    const total = lists[0].length;
    const [time, charge, id] = ['time', 'q', 'id'].map((name) =>
      file.optionalList(step, name, total),
    );
    const species = speciesOf(step, total > 0 ? charge?.first : undefined, file.name, context);
    yield {
      species: species ? [species] : [],
      hasIds: id !== undefined,
      async *rows(batch, place) {
        for await (const start of stretches(file.name, total, batch)) {
          COLUMNS.forEach((name, i) => lists[i].read(start, batch.count, batch[name]));
          if (time) time.read(start, batch.count, batch.t);
          else batch.t.fill(Number(attributeOf(step, 'TIME') ?? 0), 0, batch.count);
          charge?.read(start, batch.count, batch.charge);
          id?.readIds(start, batch, place);
          yield;
        }
      },
    };
  }
}

function speciesOf(
  step: Hdf5Group,
  charge: number | undefined,
  name: string,
  { species: asked }: ReadContext,
): Species | undefined {
  const mass = 1e3 * Number(attributeOf(step, 'MASS'));
  if (!(mass > 0)) {
    if (asked || !(Number(charge) > 0)) return undefined;
    throw dataError(
      name,
      `${step.path} has positive charges and no mass; say what they are with ${option('species')}`,
    );
  }
  const fits = (species: Species): boolean => Math.abs(species.mass / mass - 1) < 5e-3;
  if (asked && fits(asked)) return asked;
  const [nearest] = LIKELY.map(speciesNamed)
    .filter(fits)
    .sort((a, b) => Math.abs(a.mass - mass) - Math.abs(b.mass - mass));
  if (!nearest) {
    throw dataError(
      name,
      `${step.path} has particles of ${mass} MeV; say what they are with ${option('species')}`,
    );
  }
  return charge ? speciesWith(nearest.mass, Math.sign(charge)) : nearest;
}
