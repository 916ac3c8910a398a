// The one beam type: pages of particles, which a source makes, stages change and a sink takes.
import { counted, dataError, option, SddsBeamError } from '../errors.js';
import {
  type ColumnDefinition,
  type Dataset,
  definitionNamed,
  type ParameterDefinition,
} from '../sdds/model.js';
import type { Scalar } from '../sdds/values.js';
import { COORDINATE_NAMES } from './particles.js';
import type { Run } from './run.js';
import { ELECTRON, type Species } from './species.js';
import type { ParticleStream } from './stream.js';

/** What the pages of one origin have in common. */
export interface BeamLayout {
  /** How the beam was made, for the header of an SDDS file. */
  description?: string;
  parameters: readonly ParameterDefinition[];
  /** Numeric columns beyond the coordinates and the ID, in the order of `Particles.extras`. */
  extras: readonly ColumnDefinition[];
  /** Columns of the file that no stage carries. */
  textColumns?: readonly string[];
  /** Indices of coordinates that a WATCH or losses file lacks. Their values mean nothing. */
  missing?: readonly number[];
  /** If true, each row is a spiffe ring, held as its particle at the angle 0. */
  isRings?: boolean;
}

/** Particles that cross one plane. They can be read again and again, until the next page is asked for. */
export interface BeamPage {
  /** The file or stage that it comes from. */
  origin: string;
  /** From 1, within its origin. */
  number: number;
  layout: BeamLayout;
  /** As they were read. The fields below are kept up to date, and win. */
  parameters: Record<string, Scalar>;
  step: number;
  /** The size of the total charge in C, or 0 if it is unknown. */
  charge: number;
  species: Species;
  /** The reference βγ, if there is one. */
  pCentral: number | undefined;
  /** The IDs that each bunch of a train has to itself, or 0. */
  idSlots: number;
  /** If false, the IDs are only the numbers of the rows. */
  hasIds: boolean;
  /** If true, the batches have weights, by which the particles share the charge. */
  isWeighted: boolean;
  /** Its file marks it as a cathode beam. A slow beam is one without the mark too. */
  isAtCathode?: boolean | undefined;
  /** Some particles have pz = 0, for which `restingMomentum` stands. */
  hasRestingRows?: boolean | undefined;
  particles: ParticleStream;
  /** It is set on a page that `&sdds_beam` or `&bunched_beam` made. */
  prepareCounts?: PrepareCounts;
}

/** The counts are of the input's rows. They are 0 where none were read for this page. */
export interface PrepareCounts {
  read: number;
  sampled: number;
  passed: number;
  areRings: boolean;
  bunches: number;
}

/** A beam. Each loop over it starts afresh, and meets the same particles. */
export interface Pages extends AsyncIterable<BeamPage> {
  name: string;
}

export type Source = (run: Run) => Pages | Promise<Pages>;
export type Stage = (pages: Pages, run: Run) => Pages | Promise<Pages>;

export const PLAIN_LAYOUT: BeamLayout = { parameters: [], extras: [] };

/** A page that knows no more than it is told. */
export function pageWith(
  known: Pick<BeamPage, 'origin' | 'particles'> & Partial<BeamPage>,
): BeamPage {
  const { number = 1 } = known;
  return {
    number,
    step: number,
    layout: PLAIN_LAYOUT,
    parameters: {},
    charge: 0,
    species: ELECTRON,
    pCentral: undefined,
    idSlots: 0,
    hasIds: false,
    isWeighted: false,
    ...known,
  };
}

export function pagesOf(name: string, pages: () => AsyncIterable<BeamPage>): Pages {
  return { name, [Symbol.asyncIterator]: () => pages()[Symbol.asyncIterator]() };
}

/**
 * `leave` is called with each new page just before the next is asked for. This does without a
 * generator, whose cost shows in a file of very many small pages.
 */
export function mapPages<T = BeamPage>(
  pages: AsyncIterable<T> & { name: string },
  change: (page: T) => BeamPage | Promise<BeamPage>,
  leave?: (page: BeamPage) => Promise<void>,
): Pages {
  return {
    name: pages.name,
    [Symbol.asyncIterator]() {
      const inner = pages[Symbol.asyncIterator]();
      const stop = async (): Promise<IteratorResult<BeamPage>> => {
        await inner.return?.();
        return { done: true, value: undefined };
      };
      let latest: BeamPage | undefined;
      return {
        async next() {
          try {
            if (leave && latest) await leave(latest);
            const result = await inner.next();
            return result.done ? result : { value: (latest = await change(result.value)) };
          } catch (error) {
            await stop();
            throw error;
          }
        },
        return: stop,
      };
    },
  };
}

/** The page at this place, from 1. */
export function pageAt(pages: Pages, place: number): Pages {
  return pagesOf(pages.name, async function* () {
    let count = 0;
    for await (const page of pages) {
      if (++count < place) continue;
      yield page;
      return;
    }
    throw dataError(pages.name, `there is no page ${place}; it has ${counted(count, 'page')}`);
  });
}

export function placeOfPage({ origin, number }: Pick<BeamPage, 'origin' | 'number'>): string {
  return `${origin}, page ${number}`;
}

export function noPagesError(name: string): SddsBeamError {
  return dataError(name, 'it has no pages, and so holds no particles');
}

/** For work on particles as they are, which rings are not yet. */
export function requireParticles(page: BeamPage): BeamPage {
  if (!page.layout.isRings) return page;
  const cause = `it lacks the columns x, xp, y, yp, p and holds spiffe rings; expand them with prepare ${option('n_particles_per_ring')}`;
  throw new SddsBeamError('not-a-beam', `${page.origin}: not a beam: ${cause}`);
}

/** The species of the first page. */
export async function speciesOfBeam(pages: Pages): Promise<Species> {
  for await (const page of pages) return page.species;
  return ELECTRON;
}

/** Whether a table has the six coordinates of a beam. */
export function hasCoordinates({ layout }: Dataset): boolean {
  return COORDINATE_NAMES.every((name) => definitionNamed(layout.columns, name));
}
