import type { Beam, BeamPage, OpenBeam, ReadContext } from '../beam/beam.js';
import { beamFromTable } from '../beam/from-table.js';
import { speciesNamed } from '../beam/species.js';
import { survey } from '../beam/survey.js';
import { type Notify, once, SddsBeamError, usageError } from '../errors.js';
import { openInput } from '../files/input.js';
import { type ByteSource, peek } from '../io/bytes.js';
import { transformValues } from '../io/kernels.js';
import { looksLikeSdds } from '../sdds/decode/header.js';
import type { DecodeOptions, SddsDecoder } from '../sdds/decode/reader.js';
import { decodeFile } from '../sdds/on-disk.js';
import { choosePages, pageRanges, type Selection } from '../sdds/select.js';

/** For every function that reads beams. */
export interface InputOptions {
  /** The input's format. Without it, the content decides. */
  from?: string;
  /** The species of a file that names none, or the one to take from a mixed file. */
  species?: string;
  /** Numbers from 1, as a list or as text such as `1,4-6`. */
  pages?: Selection['pages'];
  /** The reference βγ of a Bmad file that has none. */
  p_central?: number;
  /** The total charge of each page in C, in place of the file's. */
  charge?: number;
  /** Receives warnings and assumptions, one line each. */
  notify?: Notify;
}

/** An SDDS file, beam or not, or a beam in another format. */
export interface Input {
  format: string;
  source: ByteSource;
  /** For SDDS only, and before any choice of pages. */
  table?: SddsDecoder;
  /** Refuses a file that is no beam. */
  beam(): Beam;
  close(): Promise<void>;
}

type Options = InputOptions & DecodeOptions & Pick<ReadContext, 'inputType'>;

export async function openAnyInput(path: string, options: Options): Promise<Input> {
  const context = contextOf(options);
  const isOurs = options.from?.toLowerCase() === 'sdds';
  const format =
    options.from && !isOurs
      ? (await import('../formats/index.js')).formatNamed(options.from)
      : undefined;
  const source = await openInput(path);
  try {
    if (isOurs || (!format && looksLikeSdds(await peek(source, 64)))) {
      const table = await decodeFile(source, options);
      if (options.pages !== undefined) await table.verifyChecksum();
      const beam = (): Beam => adjusted(beamFromTable(table, context), options);
      return { format: 'sdds', source, table, beam, close: () => source.close() };
    }
    const foreign = await (await import('../formats/read.js')).readForeign(source, format, context);
    const close = (): Promise<void> => foreign.close().finally(() => source.close());
    return { format: foreign.format.name, source, beam: () => adjusted(foreign, options), close };
  } catch (error) {
    await source.close();
    throw error;
  }
}

export async function withAnyInput<T>(
  path: string,
  options: Options,
  use: (input: Input) => Promise<T>,
): Promise<T> {
  const input = await openAnyInput(path, options);
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}

export async function openBeam(path: string, options: Options): Promise<OpenBeam> {
  const input = await openAnyInput(path, options);
  try {
    const beam = input.beam();
    await input.table?.verifyChecksum();
    return { ...beam, close: () => input.close() };
  } catch (error) {
    await input.close();
    throw error;
  }
}

/** For work on particles as they are, which rings are not yet. */
export function particlesOnly<B extends Beam>(beam: B): B {
  if (!beam.isRings) return beam;
  const cause =
    'it lacks the columns x, xp, y, yp, p and holds spiffe rings; expand them with prepare --n-particles-per-ring';
  throw new SddsBeamError('not-a-beam', `${beam.name}: not a beam: ${cause}`);
}

/** Refuses at once what would otherwise fail for each file of a batch. */
export async function checkInputOptions(options: InputOptions): Promise<void> {
  contextOf(options);
  if (options.pages !== undefined) pageRanges(options.pages);
  if (options.from !== undefined) (await import('../formats/index.js')).formatNamed(options.from);
}

export function contextOf({ species, p_central, charge, inputType, notify }: Options): ReadContext {
  if (charge !== undefined && !Number.isFinite(charge)) {
    throw usageError(`the charge must be finite, not ${charge}`);
  }
  return {
    species: species === undefined ? undefined : speciesNamed(species),
    pCentral: p_central,
    inputType,
    notify: once(notify),
  };
}

function adjusted(beam: Beam, { pages, charge }: InputOptions): Beam {
  return {
    ...beam,
    async *pages() {
      for await (const page of choosePages(beam.name, beam.pages(), pages)) {
        yield charge === undefined ? page : await withCharge(page, Math.abs(charge));
      }
    },
  };
}

/** Weights are scaled too, so that they stay charges. */
async function withCharge(page: BeamPage, charge: number): Promise<BeamPage> {
  if (!page.isWeighted || charge === 0) return { ...page, charge };
  const factor = charge / (await survey(page.batches(false), false)).shape.weight;
  return {
    ...page,
    charge,
    async *batches(withIds) {
      for await (const batch of page.batches(withIds)) {
        if (batch.weight) transformValues(batch.weight, batch.count, factor, 0);
        yield batch;
      }
    },
  };
}
