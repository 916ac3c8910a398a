// Finds the format of a file that is not SDDS, and reads its pages.
import type { BeamPage } from '../beam/beam.js';
import { ELECTRON } from '../beam/species.js';
import { SPECIES_PARAMETER } from '../beam/to-table.js';
import { dataError, listed, option, SddsBeamError } from '../errors.js';
import { type ByteSource, peek, type Store } from '../io/bytes.js';
import { host } from '../io/host.js';
import type { Dataset } from '../sdds/model.js';
import { choosePages, type Selection } from '../sdds/select.js';
import { decodeText } from '../text/utf8.js';
import { csv } from './csv/csv.js';
import { isSelfDescribing } from './csv/header.js';
import type { BeamFormat, Probe, ReadContext } from './format.js';
import { Hdf5File, isHdf5, openHdf5 } from './hdf5/file.js';
import { FORMATS } from './index.js';
import type { RawPage } from './raw/batch.js';
import { countRows, placeOfRawPage, type RowCounts } from './raw/counts.js';
import { pageFromRaw } from './raw/read.js';
import { pagesOfTable } from './sdds/read.js';
import { dataLines, numbersOf } from './text/number-rows.js';

const HEAD_BYTES = 1 << 16;
/** So many pages are remembered with their counts. A longer file is counted again by each loop. */
const MOST_REMEMBERED = 1000;

export interface ForeignFile {
  format: BeamFormat;
  isRewritable: boolean;
  /** It is set for a format that holds SDDS tables. */
  table?: Dataset;
  pages(wanted: Selection['pages']): AsyncIterable<BeamPage>;
  close(): Promise<void>;
}

/** In the given format, or in the one that the content shows. The source stays open. */
export async function openForeign(
  source: ByteSource,
  given: BeamFormat | undefined,
  context: ReadContext,
): Promise<ForeignFile> {
  const head = await peek(source, HEAD_BYTES);
  let hdf5: Hdf5File | undefined;
  const stores: Store[] = [];
  const keep = (store: Store): Store => stores[stores.push(store) - 1];
  const close = async (): Promise<void> => {
    try {
      hdf5?.close();
    } finally {
      for (const store of stores) await store.close();
    }
  };
  try {
    if (await isHdf5(source)) hdf5 = await openHdf5(source, () => keep(host.newStore()));
    const probe = { source, head, lines: hdf5 ? [] : linesOf(head), hdf5, keep };
    const format = given ?? detected(probe, context);
    const isRewritable = format.isRewritable?.(probe) ?? true;
    const content = format.read(probe, context);
    if ('layout' in content) {
      return {
        format,
        isRewritable,
        table: content,
        pages: (wanted) => pagesOfTable(content, wanted, context),
        close,
      };
    }
    return {
      format,
      isRewritable,
      pages: pageReader(format, probe, { ...context, isGuessed: !given }),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function pageReader(format: BeamFormat, probe: Probe, context: ReadContext): ForeignFile['pages'] {
  const { name } = probe.source;
  let remembered: BeamPage[] | undefined;
  async function* numbered(): AsyncGenerator<{
    number: number;
    raw: RawPage;
    counts: RowCounts | undefined;
  }> {
    let number = 0;
    for await (const raw of format.read(probe, context) as AsyncIterable<RawPage>) {
      number++;
      // In a text, only reading a page finds the next.
      yield {
        number,
        raw,
        counts:
          probe.lines.length > 0
            ? await countRows(raw, placeOfRawPage(name, number), context)
            : undefined,
      };
    }
  }
  return async function* (wanted) {
    if (remembered) return yield* remembered;
    let early: BeamPage[] | undefined = [];
    for await (const { number, raw, counts } of choosePages(name, numbered(), wanted)) {
      const page = await pageFromRaw(
        raw,
        counts ?? (await countRows(raw, placeOfRawPage(name, number), context)),
        name,
        number,
        context,
      );
      if (!early) yield page;
      else if (early.push(page) > MOST_REMEMBERED) {
        yield* namingSpecies(early);
        early = undefined;
      }
    }
    if (early) yield* (remembered = namingSpecies(early));
  };
}

/** If any page is not of electrons, all name their species. */
function namingSpecies(pages: BeamPage[]): BeamPage[] {
  if (pages.every(({ species }) => species === ELECTRON)) return pages;
  return pages.map((page) => ({
    ...page,
    layout: { ...page.layout, parameters: [SPECIES_PARAMETER, ...page.layout.parameters] },
  }));
}

function detected(probe: Probe, { names, notify }: ReadContext): BeamFormat {
  const { name } = probe.source;
  if (names !== undefined && probe.lines.length > 0) return csv;
  const format = FORMATS.find((candidate) => candidate.detect(probe)) ?? refuse(probe);
  const isLoose = format.isUnmarked || (format === csv && !isSelfDescribing(probe.lines));
  const rival =
    isLoose && FORMATS.find((other) => other !== format && other.isUnmarked && other.detect(probe));
  if (rival) {
    throw dataError(
      name,
      `it could be ${format.title} or ${rival.title}; say which with ${option('from')} ${format.name} or ${option('from')} ${rival.name}`,
    );
  }
  if (format.isUnmarked) {
    notify(
      `${name}: taken for ${format.title} by the look of its rows; ${option('from')} names another format`,
    );
  }
  return format;
}

function linesOf(head: Uint8Array): string[] {
  if (head.subarray(0, 512).includes(0)) return [];
  const lines = decodeText(head).split('\n');
  // Tabs stay, since they may separate empty cells.
  return lines
    .slice(0, head.length === HEAD_BYTES ? -1 : undefined)
    .map((line) => (line.trim() === '' ? '' : line.trimEnd().replace(/^ +/, '')));
}

function refuse({ source: { name }, head, lines, hdf5 }: Probe): never {
  if (hdf5) {
    const cause = `this HDF5 file is none of openPMD, OPAL, Genesis 4 and sdds2hdf output (it holds ${listed(hdf5.root.keys())})`;
    throw new SddsBeamError('not-a-beam', `${name}: not a beam: ${cause}`);
  }
  const hint = `if it is a table without a header, name its columns, as in ${option('names')} 'x[mm],xp[mrad],y[mm],yp[mrad],t[ps],p[MeV/c]'`;
  if (numbersOf(dataLines(lines)[0]).length === 6) {
    throw dataError(
      name,
      `six bare columns could be IMPACT-T or Genesis 2; say which with ${option('from')} impact-t or ${option('from')} genesis2; ${hint}`,
    );
  }
  const names = listed(['sdds', ...FORMATS.map((format) => format.name)]);
  const cause =
    head.length === 0
      ? 'the file is empty'
      : `its content is in none of the formats ${names}${lines.length > 0 ? `; ${hint}` : ''}`;
  throw new SddsBeamError('unknown-format', `${name}: ${cause}`);
}
