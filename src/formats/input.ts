// A file of any format as a source.
import {
  type BeamPage,
  hasCoordinates,
  mapPages,
  type Pages,
  pagesOf,
  requireParticles,
  type Source,
  speciesOfBeam,
} from '../beam/beam.js';
import { ANY_FORMAT, type Run } from '../beam/run.js';
import { hasCode, option } from '../errors.js';
import { chosenParticles } from '../expression/cut.js';
import { type ByteSource, peek } from '../io/bytes.js';
import { type FileRef, isPipe } from '../io/file-names.js';
import { openInput } from '../io/input.js';
import { looksLikeSdds } from '../sdds/decode/header.js';
import type { SddsDecoder } from '../sdds/decode/reader.js';
import { decodeFile } from '../sdds/files.js';
import type { Dataset } from '../sdds/model.js';
import { select } from '../sdds/select.js';
import type { ReadContext } from './format.js';
import { formatNamed } from './index.js';
import {
  checkInputOptions,
  choosesParticles,
  contextOf,
  type InputOptions,
  type OpenOptions,
  statedCharge,
} from './input-options.js';
import { openForeign } from './open.js';
import { pagesOfTable } from './sdds/read.js';
import { requireUsed } from './settings.js';
import { readTextDataset } from './tables/small-table.js';

/** An SDDS file, beam or not, or a beam in another format. */
export interface InputFile {
  format: string;
  source: ByteSource;
  sdds?: SddsDecoder;
  /** SDDS, and a format that holds SDDS tables, give one with all the pages. */
  table?: Dataset | undefined;
  /** Refuses a file that is no beam. */
  pages(): AsyncIterable<BeamPage>;
  close(): Promise<void>;
}

export function fileSource(path: FileRef, options: OpenOptions): Source {
  return (run) => {
    checkInputOptions(options);
    claimFrequency(options, run);
    run.willRead(path, 'an input', ANY_FORMAT);
    const held = run.hold(path, async () => {
      const file = await openFile(path, options, run);
      await file.sdds
        ?.verifyChecksum()
        .catch((error: unknown) => file.close().then(() => Promise.reject(error as Error)));
      return file;
    });
    const pages = pagesOf(path === '-' ? 'standard input' : String(path), async function* () {
      const file = await held.acquire();
      try {
        yield* file.pages();
      } finally {
        await held.release();
      }
    });
    return chosenParticles(pages, options, run);
  };
}

/** The beam of a file that is open already. */
export function beamOfFile(file: InputFile, options: InputOptions, run: Run): Pages {
  return chosenParticles(
    mapPages(
      pagesOf(file.source.name, () => file.pages()),
      requireParticles,
    ),
    options,
    run,
  );
}

export async function openFile(path: FileRef, options: OpenOptions, run: Run): Promise<InputFile> {
  claimFrequency(options, run);
  const context = { ...contextOf(options, run), isGroupShared: run.settingsInUse.has('group') };
  const format = options.from === undefined ? undefined : formatNamed(options.from);
  const source = await openInput(path, options.maxExpansion, run.threads);
  try {
    if (!format && (options.from !== undefined || looksLikeSdds(await peek(source, 64)))) {
      run.willRead(path, 'an input of another kind', 'sdds');
      const sdds = await decodeFile(source, { ...options, notify: run.notify });
      if (options.pages !== undefined) await sdds.verifyChecksum();
      const shared =
        sdds.encoding.mode === 'binary' && !options.endianness ? source.shared : undefined;
      const pages = (): Pages =>
        withStated(pagesOfTable(sdds, options.pages, context, shared), options, context);
      noteUnused(source.name, 'sdds', options, run);
      return { format: 'sdds', source, sdds, table: sdds, pages, close: () => source.close() };
    }
    const foreign = await openForeign(source, format, context);
    try {
      run.willRead(
        path,
        'an input of another kind',
        foreign.isRewritable ? foreign.format.name : undefined,
      );
    } catch (error) {
      await foreign.close();
      throw error;
    }
    noteUnused(source.name, foreign.format.name, options, run);
    return {
      format: foreign.format.name,
      source,
      table: foreign.table,
      pages: () =>
        withStated(
          pagesOf(source.name, () => foreign.pages(options.pages)),
          options,
          context,
        ),
      close: () => foreign.close().finally(() => source.close()),
    };
  } catch (error) {
    await source.close();
    throw error;
  }
}

/**
 * Opens a file as a table, if it is one that has the `wanted` columns and `isTable` agrees, and else as a beam.
 * A text that is no beam is a table too.
 */
export async function openTableOrBeam(
  path: FileRef,
  options: InputOptions,
  run: Run,
  wanted: readonly string[],
  isTable = (table: Dataset) => !hasCoordinates(table),
): Promise<Dataset | Pages> {
  checkInputOptions(options);
  try {
    const file = run.keep(await openFile(path, options, run));
    if (file.table && !choosesParticles(options) && isTable(file.table)) {
      return select(file.table, { pages: options.pages });
    }
    const beam = beamOfFile(file, options, run);
    if (file.format === 'csv') await speciesOfBeam(beam);
    return beam;
  } catch (error) {
    const isOther = hasCode(error, 'not-a-beam') || hasCode(error, 'unknown-format');
    const table =
      isOther &&
      !choosesParticles(options) &&
      !isPipe(path) &&
      (await readTextDataset(path, wanted, run.notify));
    if (table) return table;
    throw error;
  }
}

function withStated(pages: Pages, options: InputOptions, { pCentralOf }: ReadContext): Pages {
  const charge = statedCharge(options);
  const charged = charge === undefined ? pages : withStatedCharge(pages, charge);
  if (!pCentralOf) return charged;
  return mapPages(charged, (page) => ({ ...page, pCentral: pCentralOf(page.species) }));
}

/** A page without particles has no charge, whatever is stated. */
export function withStatedCharge(pages: Pages, charge: number): Pages {
  return mapPages(pages, async (page) => ({
    ...page,
    charge: (await page.particles.count()) > 0 ? charge : 0,
  }));
}

/** IMPACT-Z's files are read only by name, so it is known from the start whether the frequency has a use. */
function claimFrequency(options: InputOptions, run: Run): void {
  if (options.from?.toLowerCase() === 'impact-z') run.settingsInUse.add('frequency');
  requireUsed(options, ['frequency'], run);
}

function noteUnused(
  name: string,
  format: string,
  { group, names }: InputOptions,
  { notify, settingsInUse }: Run,
): void {
  if (group !== undefined && !settingsInUse.has('group') && !/^(openpmd|impactx)/.test(format)) {
    notify(`${name}: ${option('group')} is for openPMD, and is not used`);
  }
  if (names !== undefined && !['csv', 'npy'].includes(format)) {
    notify(`${name}: ${option('names')} is for plain tables, and is not used`);
  }
}
