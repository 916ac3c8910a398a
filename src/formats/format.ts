// What a file format is to the rest of the program.
import type { Pages } from '../beam/beam.js';
import type { Species } from '../beam/species.js';
import type { Notify } from '../errors.js';
import type { ByteSource, Store } from '../io/bytes.js';
import type { Output } from '../io/output.js';
import { Threads } from '../io/threads.js';
import type { Dataset } from '../sdds/model.js';
import type { Hdf5File } from './hdf5/file.js';
import type { Axis } from './raw/axis.js';
import type { RawPage } from './raw/batch.js';

/** What a reader may need to be told. */
export interface ReadContext {
  /** The species of a file that names none, or the one to take from a mixed file. */
  species?: Species | undefined;
  /** βγ, for a file that gives momenta only relative to it. One in eV/c depends on the file's species. */
  pCentralOf?: ((species: Species) => number) | undefined;
  /** Insists on elegant's columns, or on spiffe's. */
  inputType?: 'elegant' | 'spiffe' | undefined;
  /** The label of an openPMD particle group. */
  group?: string | undefined;
  /** In place of a table's header. */
  names?: string | undefined;
  dropInvalid?: boolean | undefined;
  maxExpansion?: number | undefined;
  /** The file's axis along which the beam moves. */
  axis?: Axis | undefined;
  /** The kinetic energy in eV at which IMPACT-T moves particles up to its cathode. */
  cathodeEnergy?: number | undefined;
  /** Hz: the rf frequency by which IMPACT-Z scales its coordinates. */
  frequency?: number | undefined;
  /** `group` names the output's group too, so an input's only group is read whatever its label. */
  isGroupShared?: boolean;
  /** The format was found from the content, and not given. */
  isGuessed?: boolean;
  /** Takes a WATCH or losses file that lacks some coordinates. */
  allowsMissing?: boolean | undefined;
  threads?: Threads | undefined;
  notify: Notify;
}

/** A file that is open, with what detection looks at. */
export interface Probe {
  source: ByteSource;
  head: Uint8Array;
  /** The first whole lines, without outer blanks. None if the file is not text. */
  lines: string[];
  hdf5: Hdf5File | undefined;
  /** Closes a reader's store with the file. */
  keep: (store: Store) => Store;
}

/** What some formats need to be told, since no beam says it. In SI units. */
export interface FormatSettings {
  frequency?: number | undefined;
  z0?: number | undefined;
  slices?: number | undefined;
  group?: string | undefined;
}

/** The values for a format's `loading` text. A line is left out if one of its values is undefined. */
export type LoadingValues = Record<string, string | number | undefined>;

/** What a writer must know before its first page. */
export interface Outline {
  pageCount: number;
  hasCharge: boolean;

  namesSpecies: boolean;
  settings: FormatSettings;
}

/** Every format but SDDS. The manual's table is made from these. */
export interface BeamFormat {
  /** For `--from` and `--to`. */
  name: string;
  title: string;
  /** Without the dot. They choose an output's format, and never an input's. */
  extensions: string[];
  units: string;
  conventions: string;
  holds: FormatCapabilities;
  /** How we know that we have it right. */
  evidence: string;
  /** The flags that it needs, for the manual. */
  flags?: string;
  /** How its code loads the file: sentences, and indented input lines. `<NAME>` stands for a value. */
  loading?: string;
  /** The settings that its writer uses. */
  takes?: readonly (keyof FormatSettings)[];
  /** A beam of unknown charge cannot be written. */
  needsCharge?: boolean;
  /** It holds weights even where the charge is unknown. */
  hasRelativeWeights?: boolean;
  /** It holds no particles, so `read` refuses it. */
  isOnlyWritten?: boolean;
  /** Its code opens no file with another ending. */
  ending?: string;
  /** Nothing in the file names the format, so it is known only by its look. */
  isUnmarked?: boolean;
  /** Whether a further column of this name would be read back as something else. */
  reserves?: (name: string) => boolean;
  detect(probe: Probe): boolean;
  /** False for a file that `write` would turn into another kind, and so must not replace. */
  isRewritable?(probe: Probe): boolean;
  /** It holds x' and y', which a particle at rest does not have. */
  needsSlopes?: boolean;
  /** The pages of a text are each read to their end before the next is asked for. */
  read(probe: Probe, context: ReadContext): AsyncIterable<RawPage> | Iterable<RawPage> | Dataset;
  /** Loops once over a beam that has no more pages, weights or extra columns than the format holds. */
  write?: (
    pages: Pages,
    output: Output,
    outline: Outline,
    notify: Notify,
  ) => Promise<LoadingValues | void>;
}

export type FormatCapabilities = Record<
  'ids' | 'weights' | 'charge' | 'species' | 'pages' | 'extras' | 'bunches',
  boolean
> & {
  /** A format of delays keeps the times of a bunch that spans t = 0, and centres any other. */
  arrivalTime: boolean | 'near 0';
};

/** What most formats hold. */
export const USUAL_CAPABILITIES: FormatCapabilities = {
  ids: true,
  weights: true,
  charge: true,
  species: true,
  pages: true,
  arrivalTime: true,
  extras: false,
  bunches: false,
};
