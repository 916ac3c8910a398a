// A file of any format as a source.
import {
  type BeamPage,
  mapPages,
  type Pages,
  pagesOf,
  requireParticles,
  type Source,
} from '../beam/beam.js';
import { ANY_FORMAT, type Run } from '../beam/run.js';
import { ELECTRON, type Species, speciesNamed } from '../beam/species.js';
import { type Dimensioned, valueWithUnit } from '../beam/units.js';
import { listed, type Notify, requireWhole, usageError } from '../errors.js';
import { parseExpression } from '../expression/parse.js';
import { FileSource } from '../files/file-source.js';
import { openInput, type UnpackOptions } from '../files/input.js';
import type { ReadContext } from '../formats/format.js';
import { formatNamed } from '../formats/index.js';
import { openForeign } from '../formats/open.js';
import { AXES, type Axis } from '../formats/raw/axis.js';
import { pagesOfTable } from '../formats/sdds/read.js';
import { type ByteSource, peek } from '../io/bytes.js';
import { looksLikeSdds } from '../sdds/decode/header.js';
import type { DecodeOptions, SddsDecoder } from '../sdds/decode/reader.js';
import type { Dataset } from '../sdds/model.js';
import { decodeFile } from '../sdds/on-disk.js';
import { pageRanges } from '../sdds/select.js';
import { chosenParticles } from '../stages/where.js';

/** For every function that reads beams. */
export interface InputOptions extends UnpackOptions {
  /** The input's format. Without it, the content decides. */
  from?: string | undefined;
  /** The species of a file that names none, or the one to take from a mixed file. */
  species?: string | undefined;
  /** Numbers from 1, as a list or as text such as `1,4-6`. */
  pages?: string | readonly number[] | undefined;
  /** The reference βγ, for a file whose momenta are relative and for an output's. */
  p_central?: Dimensioned | undefined;
  /** The total charge of each page in C, in place of the file's. */
  charge?: Dimensioned | undefined;
  /** The label of the particle group in an openPMD file that has several. */
  group?: string | undefined;
  /** The columns of a table, such as `x[mm],xp[mrad],...`, in place of its header. */
  names?: string | undefined;
  /** Drops rows that are not finite or do not move forwards, instead of refusing them. */
  dropInvalid?: boolean | undefined;
  axis?: Axis | undefined;
  cathodeEnergy?: Dimensioned | undefined;
  /** Keeps this bunch of a train, from 0. */
  bunch?: number | undefined;
  /** Keeps the particles that satisfy an expression. */
  where?: string | undefined;
  /** The most threads to use. Without it, large inputs get up to four. */
  threads?: number | undefined;
  /** Receives warnings and assumptions, one line each. */
  notify?: Notify | undefined;
}

export const INPUT_OPTION_NAMES = [
  'from',
  'species',
  'pages',
  'p_central',
  'charge',
  'group',
  'names',
  'dropInvalid',
  'axis',
  'cathodeEnergy',
  'bunch',
  'where',
  'maxExpansion',
  'threads',
  'notify',
] as const satisfies (keyof InputOptions)[];

export type OpenOptions = InputOptions &
  Omit<DecodeOptions, 'notify'> &
  Pick<ReadContext, 'inputType' | 'allowsMissing'>;

/** An SDDS file, beam or not, or a beam in another format. */
export interface InputFile {
  format: string;
  source: ByteSource;
  sdds?: SddsDecoder;
  /** Of SDDS, and of a format that holds SDDS tables. It has all the pages. */
  table?: Dataset | undefined;
  /** Refuses a file that is no beam. */
  pages(): AsyncIterable<BeamPage>;
  close(): Promise<void>;
}

export function fileSource(path: string, options: OpenOptions): Source {
  return (run) => {
    checkInputOptions(options);
    run.willRead(path, 'an input', ANY_FORMAT);
    const held = run.hold(path, async () => {
      const file = await openFile(path, options, run);
      await file.sdds
        ?.verifyChecksum()
        .catch((error: unknown) => file.close().then(() => Promise.reject(error as Error)));
      return file;
    });
    const pages = pagesOf(path === '-' ? 'standard input' : path, async function* () {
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

export async function openFile(path: string, options: OpenOptions, run: Run): Promise<InputFile> {
  const context = contextOf(options, run);
  const format = options.from === undefined ? undefined : formatNamed(options.from);
  const source = await openInput(path, options);
  try {
    if (!format && (options.from !== undefined || looksLikeSdds(await peek(source, 64)))) {
      run.willRead(path, 'an input of another kind', 'sdds');
      const sdds = await decodeFile(source, { ...options, notify: run.notify });
      if (options.pages !== undefined) await sdds.verifyChecksum();
      const shared =
        source instanceof FileSource && sdds.encoding.mode === 'binary' && !options.endianness
          ? source
          : undefined;
      const pages = (): Pages =>
        withStated(pagesOfTable(sdds, options.pages, context, shared), options);
      noteUnused(source.name, 'sdds', options, run.notify);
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
    noteUnused(source.name, foreign.format.name, options, run.notify);
    return {
      format: foreign.format.name,
      source,
      table: foreign.table,
      pages: () =>
        withStated(
          pagesOf(source.name, () => foreign.pages(options.pages)),
          options,
        ),
      close: () => foreign.close().finally(() => source.close()),
    };
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Refuses at once what would otherwise fail for each file of a batch. */
export function checkInputOptions(options: InputOptions): void {
  const { pages, from, bunch, where, maxExpansion } = options;
  contextOf(options, { notify: () => {} });
  statedCharge(options);
  if (pages !== undefined) pageRanges(pages);
  if (from !== undefined) formatNamed(from);
  if (bunch !== undefined) requireWhole('the bunch', bunch, 0);
  if (where !== undefined) parseExpression(where);
  if (maxExpansion !== undefined) requireWhole('the greatest expansion', maxExpansion, 1);
}

export function contextOf(
  options: OpenOptions,
  { notify, threads }: Pick<ReadContext, 'notify' | 'threads'>,
): ReadContext {
  const { group, names, dropInvalid, inputType, allowsMissing } = options;
  const species = options.species === undefined ? undefined : speciesNamed(options.species);
  const { axis } = options;
  // With a mass of 1 eV, an energy comes out in eV.
  const cathodeEnergy =
    options.cathodeEnergy === undefined
      ? undefined
      : valueWithUnit('cathodeEnergy', options.cathodeEnergy, 'momentum', 1e-6);
  if (cathodeEnergy !== undefined && !(cathodeEnergy > 0))
    throw usageError('the cathode energy must be above 0');
  if (axis !== undefined && !AXES.includes(axis))
    throw usageError(`the axis must be one of ${listed(AXES)}`);
  return {
    species,
    axis,
    cathodeEnergy,
    pCentralOf: statedMomentum(options),
    group,
    names,
    dropInvalid,
    inputType,
    allowsMissing,
    notify,
    threads,
  };
}

export function statedCharge({ charge }: Pick<InputOptions, 'charge'>): number | undefined {
  return charge === undefined ? undefined : Math.abs(valueWithUnit('charge', charge, 'charge'));
}

function statedMomentum({ p_central }: InputOptions): ReadContext['pCentralOf'] {
  if (p_central === undefined) return undefined;
  const of = ({ mass }: Species): number => valueWithUnit('p_central', p_central, 'momentum', mass);
  if (of(ELECTRON) > 0) return of;
  throw usageError(`p_central must be above 0, not ${p_central}`);
}

function withStated(pages: Pages, options: InputOptions): Pages {
  const [charge, pCentralOf] = [statedCharge(options), statedMomentum(options)];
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

function noteUnused(
  name: string,
  format: string,
  { group, names }: InputOptions,
  notify: Notify,
): void {
  if (group !== undefined && !['openpmd', 'impactx'].includes(format)) {
    notify(`${name}: --group is for openPMD, and is not used`);
  }
  if (names !== undefined && !['csv', 'npy'].includes(format)) {
    notify(`${name}: --names is for plain tables, and is not used`);
  }
}

/** Whether a table must be read as a beam for these options to mean anything. */
export function choosesParticles({ where, bunch, dropInvalid, axis = 'z' }: InputOptions): boolean {
  return axis !== 'z' || where !== undefined || bunch !== undefined || dropInvalid === true;
}
