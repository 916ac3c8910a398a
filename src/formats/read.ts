import type { BeamPage, OpenBeam, ReadContext } from '../beam/beam.js';
import { ELECTRON } from '../beam/species.js';
import { dataError, listed, SddsBeamError } from '../errors.js';
import { type ByteSource, peek } from '../io/bytes.js';
import { decodeText } from '../text/utf8.js';
import { FORMATS } from './index.js';
import type { BeamFormat, Probe } from './shared/format.js';
import { pageFromRaw } from './shared/from-raw.js';
import { isHdf5, openHdf5 } from './shared/hdf5.js';
import { dataLines, numbersOf } from './shared/number-rows.js';
import { RawBatch } from './shared/raw.js';

const HEAD_BYTES = 1 << 16;

/** Reads a beam in the given format, or in the one that its content shows. The source stays open. */
export async function readForeign(
  source: ByteSource,
  given: BeamFormat | undefined,
  context: ReadContext,
): Promise<OpenBeam & { format: BeamFormat }> {
  const { name } = source;
  const head = await peek(source, HEAD_BYTES);
  const hdf5 = isHdf5(head) ? await openHdf5(source) : undefined;
  try {
    const probe = { source, head, lines: linesOf(head), hdf5: hdf5?.file };
    const format = given ?? FORMATS.find((candidate) => candidate.detect(probe)) ?? refuse(probe);
    const batch = new RawBatch();
    const pages: BeamPage[] = [];
    for await (const raw of format.read(probe, context)) {
      pages.push(await pageFromRaw(raw, pages.length + 1, name, batch, context));
    }
    return {
      name,
      format,
      isRings: false,
      namesSpecies: pages.some(({ species }) => species !== ELECTRON),
      parameters: [],
      otherColumns: [],
      async *pages() {
        yield* pages;
      },
      close: async () => hdf5?.close(),
    };
  } catch (error) {
    hdf5?.close();
    throw error;
  }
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
    const cause = `this HDF5 file is neither openPMD nor a Genesis 4 distribution (it holds ${listed(hdf5.keys())})`;
    throw new SddsBeamError('not-a-beam', `${name}: not a beam: ${cause}`);
  }
  if (numbersOf(dataLines(lines)[0]).length === 6) {
    throw dataError(
      name,
      'six bare columns could be IMPACT-T or Genesis 2; say which with --from impact-t or --from genesis2, or add a CSV header',
    );
  }
  const names = listed(['sdds', ...FORMATS.map((format) => format.name)]);
  const cause =
    head.length === 0 ? 'the file is empty' : `its content is in none of the formats ${names}`;
  throw new SddsBeamError('unknown-format', `${name}: ${cause}`);
}
