// Which pages of the inputs make each bunch of &sdds_beam.
import type { BeamPage, Pages } from '../../beam/beam.js';
import { joinPages } from '../../beam/join.js';
import { counted, dataError, listed, quoted, suggestion, type Notify } from '../../errors.js';
import { wildcard } from '../../text/wildcard.js';
import type { SddsBeamSettings } from './fields.js';

const MOST_VALUES_LISTED = 50;

/** Skips, selects and joins pages. A file without particles is passed over. If no page is left, it says why. */
export async function* bunchesOf(
  inputs: readonly Pages[],
  settings: SddsBeamSettings,
  notify: Notify,
): AsyncGenerator<BeamPage> {
  const values = new Set<string>();
  let [pagesBefore, kept] = [0, 0];
  for (const input of inputs) {
    const matches = selector(settings, values);
    const skipped = settings.n_tables_to_skip - pagesBefore;
    let pageCount = 0;
    const pages = async function* (): AsyncGenerator<BeamPage> {
      let [place, last] = [0, 0];
      for await (const page of input) {
        pageCount = Math.max(pageCount, ++place);
        if (place <= skipped || !matches(page)) continue;
        if (last > 0 && place > last + 1 && !settings.track_pages_separately) {
          notify('all selected pages are joined; elegant 2026.3 stops at the first gap');
        }
        last = place;
        kept++;
        yield page;
      }
    };
    if (settings.track_pages_separately) {
      if (inputs.length === 1 || (await hasParticles(pages()))) yield* pages();
    } else {
      const joined = await joinPages(pages, 'equal', notify);
      // A page alone keeps its own reader, which threads can share.
      if (joined && (await joined.particles.count()) > 0) {
        yield* joined.pageCount > 1 ? [joined] : pages();
      }
    }
    pagesBefore += pageCount;
  }
  if (kept === 0) {
    throw dataError(
      listed(inputs.map(({ name }) => name)),
      whyNoPage(settings, pagesBefore, values),
    );
  }
}

/** `IDSlotsPerBunch` of the first kept page that has one, or 0. */
export async function findIdSlots(bunches: AsyncIterable<BeamPage>): Promise<number> {
  for await (const { idSlots } of bunches) if (idSlots > 0) return idSlots;
  return 0;
}

async function hasParticles(pages: AsyncIterable<BeamPage>): Promise<boolean> {
  for await (const { particles } of pages) if ((await particles.count()) > 0) return true;
  return false;
}

function selector(settings: SddsBeamSettings, seen: Set<string>): (page: BeamPage) => boolean {
  const { selection_parameter: name, selection_string: pattern = '' } = settings;
  if (name === undefined) return () => true;
  const matches = wildcard(pattern);
  return ({ origin, parameters }) => {
    if (!Object.hasOwn(parameters, name)) {
      const names = Object.keys(parameters);
      throw dataError(
        origin,
        `the selection_parameter ${name} is not in it${suggestion(name, names) || `; its parameters are ${listed(names)}`}`,
      );
    }
    const value = String(parameters[name]);
    if (seen.size < MOST_VALUES_LISTED) seen.add(quoted(value));
    return matches(value);
  };
}

function whyNoPage(settings: SddsBeamSettings, pages: number, values: Set<string>): string {
  if (pages === 0) return 'it has no pages, and so no particles';
  if (values.size === 0) {
    return `n_tables_to_skip = ${settings.n_tables_to_skip} leaves none of the ${counted(pages, 'page')}`;
  }
  const wanted = `the selection_string ${quoted(settings.selection_string ?? '')}`;
  return `no page matches ${wanted}; ${settings.selection_parameter} is ${listed(values)}`;
}
