// IMPACT-T's text: a snapshot of six columns, or of nine since version 3.
import type { Species } from '../beam/species.js';
import type { RowPlace } from '../beam/validate.js';
import { dataError, option } from '../errors.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from './format.js';
import { classify, type Extents, RawBatch, type RawPage } from './raw/batch.js';
import { cartesianBatches, constantColumn, scaled, snapshotTime } from './raw/cartesian.js';
import {
  dataLines,
  fieldsOf,
  nextDataLine,
  NumberRows,
  numbersOf,
  readCountLine,
  requireCount,
} from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

export const impactT: BeamFormat = {
  name: 'impact-t',
  title: 'IMPACT-T',
  extensions: ['impact', 'impactt'],
  units: 'm, beta*gamma, C',
  conventions:
    'A snapshot without a time, centred on z = 0. Written with a count and the nine columns of version 3. Six columns without a count need `--from`.',
  holds: { ...USUAL_CAPABILITIES, pages: false, arrivalTime: false },
  evidence: 'Run in IMPACT-T',
  loading:
    'name it partcl.data, and give it the distribution type 166, since 16 ignores its species and charge; the bunch is centred on z = 0, and IMPACT-T gives no kick at z <= 0; move it forwards in the input file',
  isUnmarked: true,
  detect({ lines }) {
    const [first, second] = dataLines(lines).slice(0, 2).map(numbersOf);
    return first?.length === 9 || (first?.length === 1 && [6, 9].includes(second?.length));
  },

  async *read({ source }, context) {
    const cursor = new LineCursor(source);
    const stated = await readCountLine(cursor);
    const width = stated === 0 ? 6 : numbersOf(await nextDataLine(cursor, true)).length;
    if (width !== 6 && width !== 9) {
      throw dataError(cursor.place, 'an IMPACT-T row has 6 or 9 numbers');
    }
    const isLong = width === 9;
    const text = new NumberRows(cursor);

    const page: RawPage = {
      species: [],
      hasIds: isLong,
      mayBeBehindCathode: true,
      otherReading: context.isGuessed
        ? `it may be from IMPACT-Z, whose sixth column is an energy deviation, which ${option('from')} impact-z reads`
        : undefined,
      whyImplausible: isLong ? undefined : whyNoSnapshot,
      async *rows(batch, place) {
        yield* impactRows(text, batch, place, isLong && page.species, context);
        requireCount(source.name, stated, text.total);
        noteChargeState(source.name, page.species, context);
      },
    };
    yield page;
  },

  async write(pages, output) {
    const out = new TextWriter(output);
    for await (const page of pages) {
      const { mass, charge: state } = page.species;
      const ratio = constantColumn(state / (1e6 * mass));
      out.lines(String(await page.particles.count()));
      for await (const { x, px, y, py, z, pz, charge, id, count } of cartesianBatches(
        page,
        await snapshotTime(page, 'IMPACT-T'),
      )) {
        await out.rows([x, px, y, py, z, pz, ratio, scaled(charge, Math.sign(state)), id], count);
      }
    }
    await out.finish();
  },
};

/** The rows of both IMPACT codes. Long ones go on with q/mc², the charge and the ID, and add to the list of `species`. */
export async function* impactRows(
  text: NumberRows,
  batch: RawBatch,
  place: RowPlace,
  species: Species[] | false,
  context: ReadContext,
): AsyncGenerator<void> {
  const {
    x,
    px,
    y,
    py,
    z,
    pz,
    charge,
    id,
    spares: [ratio, sign],
  } = batch;
  // q/mc² tells the mass only once the charge state is known.
  const state = Math.abs(context.species?.charge ?? 1);
  for await (const _ of text.fill(
    batch,
    fieldsOf({ x, px, y, py, z, pz, ...(species && { 'q/mc2': ratio, charge, ID: id }) }),
  )) {
    for (let row = 0; species && row < batch.count; row++) {
      sign[row] = state * Math.sign(ratio[row]);
      ratio[row] = (1e-6 * state) / Math.abs(ratio[row]);
    }
    if (species) classify(batch, species, ratio, sign, place);
    yield;
  }
}

export function noteChargeState(
  name: string,
  found: Species[],
  { species, notify }: ReadContext,
): void {
  if (species || !found.some((one) => one.name.startsWith('m='))) return;
  notify(
    `${name}: it gives only charge over mass, so a single charge is assumed (${option('species')} names the ion)`,
  );
}

/** No bunch is shorter than a nanometre, but the times of an emission are such numbers. */
export function whyNoSnapshot(live: Extents): string | false {
  const { length } = live;
  const cause = `as a snapshot the beam would be ${length.toPrecision(2)} m long`;
  return (
    whyNotBetaGamma(live) ||
    (length > 0 &&
      length < 1e-9 &&
      `${cause}; the fifth column is likely a time, which ${option('from')} opal-emitted reads`)
  );
}

/** Nothing in OPAL's text says when its momenta are in eV/c. */
export function whyNotBetaGamma({ momentum }: Extents): string | false {
  return (
    momentum > 1e6 &&
    `the mean beta*gamma would be ${momentum.toPrecision(2)}; momenta in eV/c are read with ${option('names')} 'x[m],px[eV/c],y[m],py[eV/c],z[m],pz[eV/c]'`
  );
}
