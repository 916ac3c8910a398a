import { T } from '../beam/particles.js';
import { dataError } from '../errors.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import {
  dataLines,
  nextDataLine,
  NumberRows,
  numbersOf,
  requireCount,
} from './shared/number-rows.js';
import { classify, type RawPage } from './shared/raw.js';
import { TextWriter } from './shared/text-out.js';
import { cartesianBatches, centroidOf, constantColumn, scaled } from './shared/to-raw.js';

export const impactT: BeamFormat = {
  name: 'impact-t',
  title: 'IMPACT-T',
  extensions: ['impact', 'impactt'],
  units: 'm, beta*gamma, C',
  conventions:
    'A snapshot without a time. Written with a count and the nine columns of version 3. Six columns without a count need `--from`.',
  holds: { ...HOLDS_ALL, pages: false, arrivalTime: false },

  detect({ lines }) {
    const [first, second] = dataLines(lines).slice(0, 2).map(numbersOf);
    return first?.length === 9 || (first?.length === 1 && [6, 9].includes(second?.length));
  },

  async *read({ source }, context) {
    const cursor = new LineCursor(source);
    let first = numbersOf(await nextDataLine(cursor, true));
    const stated = first.length === 1 ? first[0] : undefined;
    if (stated !== undefined) {
      await nextDataLine(cursor);
      first = stated === 0 ? Array<number>(6) : numbersOf(await nextDataLine(cursor, true));
    }
    if (first.length !== 6 && first.length !== 9) {
      throw dataError(cursor.place, 'an IMPACT-T row has 6 or 9 numbers');
    }
    const isLong = first.length === 9;
    const text = new NumberRows(cursor);
    // q/mc² tells the mass only once the charge state is known.
    const state = Math.abs(context.species?.charge ?? 1);
    const page: RawPage = {
      species: [],
      hasIds: isLong,
      async *rows(batch, place) {
        const { x, px, y, py, z, pz, charge } = batch;
        const [ratio, sign, id] = batch.spares;
        const columns = { x, px, y, py, z, pz, ...(isLong && { 'q/mc2': ratio, charge, ID: id }) };
        for await (const _ of text.fill(
          batch,
          Object.entries(columns).map(([name, into]) => ({ name, into })),
        )) {
          if (isLong) {
            for (let row = 0; row < batch.count; row++) {
              sign[row] = state * Math.sign(ratio[row]);
              ratio[row] = (1e-6 * state) / Math.abs(ratio[row]);
            }
            classify(batch, page.species, ratio, sign, place);
            batch.setIds(id, place);
          }
          yield;
        }
        requireCount(source.name, stated, text.total);
      },
    };
    yield page;
  },

  async write(beam, output) {
    const out = new TextWriter(output);
    for await (const page of beam.pages()) {
      const { mass, charge: state } = page.species;
      const ratio = constantColumn(state / (1e6 * mass));
      out.lines(String(await page.countParticles()));
      const snapshot = cartesianBatches(page, (await centroidOf(page))[T]);
      for await (const { x, px, y, py, z, pz, charge, id, count } of snapshot) {
        await out.rows([x, px, y, py, z, pz, ratio, scaled(charge, Math.sign(state)), id], count);
      }
    }
    await out.finish();
  },
};
