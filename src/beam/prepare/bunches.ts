import { counted, dataError, listed, type Notify, quoted, suggestion } from '../../errors.js';
import { wildcard } from '../../text/wildcard.js';
import { type Beam, type BeamPage, idSlotsOf, type OpenBeam } from '../beam.js';
import type { SddsBeamSettings } from './fields.js';

/** Opens one input. A long list of files is never open all at once. */
export type BeamInput = () => Promise<OpenBeam>;

/** The pages that one step joins. Good until the next bunch is asked for. */
export interface InputBunch {
  beam: Beam;
  pages(): AsyncIterable<BeamPage> | Iterable<BeamPage>;
}

const MOST_VALUES_LISTED = 50;

/** Skips, selects and joins pages. If no page is left, it says why. */
export async function* bunchesOf(
  inputs: readonly BeamInput[],
  settings: SddsBeamSettings,
  notify: Notify,
): AsyncGenerator<InputBunch> {
  const names: string[] = [];
  const values = new Set<string>();
  let [pagesBefore, bunches] = [0, 0];
  for (const open of inputs) {
    const beam = await open();
    try {
      names.push(beam.name);
      const matches = selector(beam, settings, values);
      const skipped = settings.n_tables_to_skip - pagesBefore;
      let pageCount = 0;
      const pages = async function* (): AsyncGenerator<BeamPage> {
        let last = 0;
        for await (const page of beam.pages()) {
          pageCount = Math.max(pageCount, page.number);
          if (page.number <= skipped || !matches(page)) continue;
          if (last > 0 && page.number > last + 1 && !settings.track_pages_separately) {
            notify('all selected pages are joined; elegant 2025.1 stops at the first gap');
          }
          last = page.number;
          yield page;
        }
      };
      for await (const page of pages()) {
        bunches++;
        yield { beam, pages: settings.track_pages_separately ? () => [page] : pages };
        if (!settings.track_pages_separately) break;
      }
      pagesBefore += pageCount;
    } finally {
      await beam.close();
    }
  }
  if (bunches === 0) throw dataError(listed(names), whyNoPage(settings, pagesBefore, values));
}

/** `IDSlotsPerBunch` of the first kept page that has one, or 0. */
export async function findIdSlots(bunches: AsyncIterable<InputBunch>): Promise<number> {
  for await (const bunch of bunches) {
    for await (const page of bunch.pages()) {
      const slots = idSlotsOf(page);
      if (slots > 0) return slots;
    }
  }
  return 0;
}

function selector(
  beam: Beam,
  settings: SddsBeamSettings,
  seen: Set<string>,
): (page: BeamPage) => boolean {
  const { selection_parameter: name, selection_string: pattern = '' } = settings;
  if (name === undefined) return () => true;
  const names = beam.parameters.map((parameter) => parameter.name);
  if (!names.includes(name)) {
    const hint = suggestion(name, names) || `; its parameters are ${listed(names)}`;
    throw dataError(beam.name, `the selection_parameter ${name} is not in it${hint}`);
  }
  const matches = wildcard(pattern);
  return (page) => {
    const value = String(page.parameters[name]);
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
