import type { File } from 'h5wasm';
import type { Beam, ReadContext } from '../../beam/beam.js';
import type { Output } from '../../files/output.js';
import type { ByteSource } from '../../io/bytes.js';
import type { RawPage } from './raw.js';

/** A file that is open, with what detection looks at. */
export interface Probe {
  source: ByteSource;
  head: Uint8Array;
  /** The first whole lines, without outer blanks. None if the file is not text. */
  lines: string[];
  hdf5?: File;
}

/** The shape of every foreign format. The manual's table is made from these. */
export interface BeamFormat {
  /** For `--from` and `--to`. */
  name: string;
  title: string;
  /** Without the dot. They choose an output's format, and never an input's. */
  extensions: string[];
  units: string;
  conventions: string;
  holds: Record<'ids' | 'weights' | 'charge' | 'species' | 'pages' | 'arrivalTime', boolean>;
  detect(probe: Probe): boolean;
  /** Each page is read to its end before the next is asked for. */
  read(probe: Probe, context: ReadContext): AsyncIterable<RawPage> | Iterable<RawPage>;
  /** The beam has no more pages or weights than the format holds. */
  write(beam: Beam, output: Output, pageCount: number): Promise<void>;
}

export const HOLDS_ALL: BeamFormat['holds'] = {
  ids: true,
  weights: true,
  charge: true,
  species: true,
  pages: true,
  arrivalTime: true,
};
