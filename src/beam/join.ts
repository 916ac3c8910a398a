// Several pages as one.
import { dataError, listed, type Notify, option, quoted } from '../errors.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { scaleWeights, withExtras } from './basic-operations.js';
import { type BeamPage, placeOfPage } from './beam.js';
import { Range } from './range.js';
import { isSameSpecies } from './species.js';
import { ParticleStream } from './stream.js';

export interface Joined extends BeamPage {
  pageCount: number;
}

/**
 * `equal` weights particles only where a page has weights already, as elegant does. The others weight
 * them by charge. If only some pages have one, `charge` refuses, and `chargeIfKnown` says so.
 */
type Weighting = 'equal' | 'charge' | 'chargeIfKnown';

/** Undefined if there is no page. A page without particles has no say in the result. */
export async function joinPages(
  pages: () => AsyncIterable<BeamPage>,
  weighting: Weighting,
  notify: Notify,
): Promise<Joined | undefined> {
  let joined: Joined | undefined;
  let [count, hasUnknownCharge] = [0, false];
  const charges = new Range();
  const extras = new Map<string, ColumnDefinition>();
  const textColumns = new Set<string>();
  for await (const page of pages()) {
    const rows = await page.particles.count();
    if (!joined || (count === 0 && rows > 0)) {
      joined = { ...page, charge: 0, pageCount: joined?.pageCount ?? 0 };
    }
    joined.pageCount++;
    if (rows === 0) continue;
    if (!isSameSpecies(page.species, joined.species)) {
      throw dataError(
        placeOfPage(page),
        `the species ${page.species.name} cannot join a beam of the species ${joined.species.name}`,
      );
    }
    joined.charge += page.charge;
    joined.isAtCathode &&= page.isAtCathode;
    joined.hasRestingRows ||= page.hasRestingRows;
    joined.idSlots ||= page.idSlots;
    joined.hasIds &&= page.hasIds;
    joined.isWeighted ||= page.isWeighted;
    count += rows;
    if (page.charge > 0) {
      charges.merge({ min: page.charge / rows, max: page.charge / rows });
    }
    hasUnknownCharge ||= page.charge === 0;
    for (const column of page.layout.extras) {
      extras.set(column.name, commonColumn(extras.get(column.name), column, page));
    }
    for (const name of page.layout.textColumns ?? []) textColumns.add(name);
  }
  if (!joined) return undefined;
  if (count === 0) {
    return {
      ...joined,
      particles: ParticleStream.joining(
        () => 0,
        () => [],
      ),
    };
  }
  const isPartlyCharged = hasUnknownCharge && !charges.isEmpty;
  if (weighting === 'chargeIfKnown' && isPartlyCharged) {
    notify(`${joined.origin}: only some of its pages have a charge, so all particles count alike`);
  }
  if (weighting === 'charge' && isPartlyCharged) {
    throw dataError(
      joined.origin,
      `only some of the beams have a charge, so their shares are unknown; give each one with convert ${option('charge')}`,
    );
  }
  const isWeighted =
    joined.isWeighted ||
    (weighting !== 'equal' && !hasUnknownCharge && charges.max > charges.min * (1 + 1e-6));
  const layout = { ...joined.layout, extras: [...extras.values()], textColumns: [...textColumns] };
  const particles = ParticleStream.joining(
    () => count,
    async function* () {
      for await (const page of pages()) {
        if ((await page.particles.count()) === 0) continue;
        const lacking = [...extras.keys()].filter(
          (name) => !page.layout.extras.some((column) => column.name === name),
        );
        if (lacking.length > 0) {
          notify(
            `${page.origin} lacks the columns ${listed(lacking)}; its particles get NaN there, or 0 for integers`,
          );
        }
        const own = withExtras(page, layout.extras).particles;
        const total = hasUnknownCharge ? await own.count() : page.charge;
        yield isWeighted ? own.through(scaleWeights(total / (await own.flow()).weight)) : own;
      }
    },
  );
  return { ...joined, layout, isWeighted, particles };
}

function commonColumn(
  old: ColumnDefinition | undefined,
  column: ColumnDefinition,
  page: BeamPage,
): ColumnDefinition {
  if (!old) return column;
  if ((old.units ?? '') !== (column.units ?? '')) {
    throw dataError(
      page.origin,
      `its column ${column.name} is in ${quoted(column.units ?? '')}, and that of an earlier beam in ${quoted(old.units ?? '')}`,
    );
  }
  return old.type === column.type ? old : { ...old, type: 'double' };
}
