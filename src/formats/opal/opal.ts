// OPAL's text distributions: a count, then x px y py z pz, with t in place of z if it is emitted.
import type { Pages } from '../../beam/beam.js';
import type { ByteSource } from '../../io/bytes.js';
import type { Output } from '../../io/output.js';
import { LineCursor } from '../../text/line-cursor.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { attributeOf } from '../hdf5/nodes.js';
import { whyNoSnapshot, whyNotBetaGamma } from '../impact-t.js';
import type { RawPage } from '../raw/batch.js';
import { cartesianBatches, snapshotTime } from '../raw/cartesian.js';
import { fieldsOf, NumberRows, readCountLine, requireCount } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { opalSteps } from './steps.js';

const CAPABILITIES = {
  ...USUAL_CAPABILITIES,
  ids: false,
  weights: false,
  charge: false,
  species: false,
  pages: false,
};

export const opal: BeamFormat = {
  name: 'opal',
  title: 'OPAL',
  extensions: ['opal'],
  units: 'm, beta*gamma, s, C',
  conventions:
    'Read: H5hut dumps and monitors, with a page for each step. Read and written: the text form, a snapshot centred on z = 0.',
  evidence: 'From its source and real files; not run',
  loading: `to load it in OPAL:
Dist: DISTRIBUTION, TYPE = FROMFILE, FNAME = "<OUT>";`,
  holds: { ...CAPABILITIES, arrivalTime: false },
  detect: ({ hdf5 }) => hdf5 !== undefined && attributeOf(hdf5.root, 'OPAL_version') !== undefined,
  isRewritable: ({ hdf5 }) => !hdf5,
  read: ({ source, hdf5 }, context) => (hdf5 ? opalSteps(hdf5, context) : readText(source, 'z')),
  write: (pages, output) => writeText(pages, output, 'z'),
};

export const opalEmitted: BeamFormat = {
  name: 'opal-emitted',
  title: 'OPAL emitted',
  extensions: [],
  units: 'm, beta*gamma, s',
  conventions:
    "OPAL's text with t in place of z. Nothing in the file says so, so it needs `--from`.",
  evidence: 'From its source and real files; not run',
  flags: '`--from` or `--to`',
  loading: `to load it in OPAL:
Dist: DISTRIBUTION, TYPE = FROMFILE, FNAME = "<OUT>", EMITTED = TRUE;`,
  holds: CAPABILITIES,
  detect: () => false,
  read: ({ source }) => readText(source, 't'),
  write: (pages, output) => writeText(pages, output, 't'),
};

async function* readText(source: ByteSource, fifth: 'z' | 't'): AsyncGenerator<RawPage> {
  const cursor = new LineCursor(source);
  const stated = await readCountLine(cursor);
  const text = new NumberRows(cursor);
  yield {
    species: [],
    hasIds: false,
    whyImplausible: fifth === 'z' ? whyNoSnapshot : whyNotBetaGamma,
    async *rows(batch) {
      const { x, px, y, py, pz } = batch;
      yield* text.fill(batch, fieldsOf({ x, px, y, py, [fifth]: batch[fifth], pz }));
      requireCount(source.name, stated, text.total);
    },
  };
}

async function writeText(pages: Pages, output: Output, fifth: 'z' | 't'): Promise<void> {
  const out = new TextWriter(output);
  for await (const page of pages) {
    out.lines(String(await page.particles.count()));
    for await (const batch of cartesianBatches(
      page,
      fifth === 'z' ? await snapshotTime(page, 'OPAL') : undefined,
    )) {
      await out.rows([batch.x, batch.px, batch.y, batch.py, batch[fifth], batch.pz], batch.count);
    }
  }
  await out.finish();
}
