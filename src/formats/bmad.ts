import type { ReadContext } from '../beam/beam.js';
import { LIGHT_SPEED, P, T } from '../beam/particles.js';
import { ELECTRON, speciesNamed } from '../beam/species.js';
import { dataError, listed, SddsBeamError, within } from '../errors.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { LineCursor } from '../text/line-cursor.js';
import {
  type BmadHeader,
  isAlive,
  readCurrentHeader,
  readOldHeader,
} from './shared/bmad-header.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { nextDataLine, NumberRows } from './shared/number-rows.js';
import { LOST, type RawBatch, type RawPage } from './shared/raw.js';
import { TextWriter } from './shared/text-out.js';
import { cartesianBatches, centroidOf, scaled } from './shared/to-raw.js';

const isOldForm = (lines: string[]): boolean => lines.some((line) => /^BEGIN_BUNCH/i.test(line));

export const bmad: BeamFormat = {
  name: 'bmad',
  title: 'Bmad',
  extensions: ['bmad', 'beam0'],
  units: 'm, s, C, momenta relative to p0c in eV',
  conventions:
    'z = -beta c (t - t_ref), but a `time` column is preferred, and is written. Each bunch is a page. The old form needs `--p-central`.',
  holds: HOLDS_ALL,

  detect: ({ lines }) => isOldForm(lines) || lines.some((line) => /^#!.*\bpx\b/.test(line)),

  async *read({ source, lines }, context) {
    const cursor = new LineCursor(source);
    const isOld = isOldForm(lines);
    for (
      let header;
      (header = await (isOld ? readOldHeader(cursor) : readCurrentHeader(cursor, header)));
    ) {
      const text = new NumberRows(cursor, { end: header.end });
      yield pageOf(source.name, header, text, context);
      cursor.restore(text.end);
      if (isOld && (await nextDataLine(cursor)) === undefined) {
        throw new SddsBeamError('truncated', `${source.name}: the file ends without END_BUNCH`);
      }
    }
  },

  async write(beam, output) {
    const out = new TextWriter(output);
    const z = new Float64Array(BATCH_ROWS);
    for await (const page of beam.pages()) {
      const centroid = await centroidOf(page);
      const reference = centroid[P] || 1;
      out.lines(
        '#',
        `# species = ${page.species.name}`,
        `# p0c = ${reference * page.species.mass * 1e6}`,
        `# charge_tot = ${page.charge}`,
        '# state = alive',
        `#! index x px y py z pz time${page.isWeighted ? ' charge' : ''}`,
      );
      for await (const { x, px, y, py, pz, t, charge, id, count } of cartesianBatches(page)) {
        for (let i = 0; i < count; i++) {
          const p = Math.sqrt(px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
          z[i] = (LIGHT_SPEED * p * (centroid[T] - t[i])) / Math.sqrt(1 + p * p);
          pz[i] = (p - reference) / reference;
        }
        const columns = [id, x, scaled(px, 1 / reference), y, scaled(py, 1 / reference), z, pz, t];
        await out.rows(page.isWeighted ? [...columns, charge] : columns, count);
      }
    }
    await out.finish();
  },
};

function pageOf(name: string, header: BmadHeader, text: NumberRows, context: ReadContext): RawPage {
  const has = (column: string): boolean => header.columns.includes(column);
  const lacking = ['x', 'px', 'y', 'py', 'pz', has('time') ? 'time' : 'z'].filter(
    (column) => !has(column),
  );
  if (lacking.length > 0) throw dataError(name, `it lacks the columns ${listed(lacking)}`);
  const stated = header.species;
  const species = stated === undefined ? [] : [within(name, () => speciesNamed(stated))];
  const unit = 1e6 * (species[0] ?? context.species ?? ELECTRON).mass;
  const p0c = header.p0c ?? (context.pCentral ?? NaN) * unit;
  if (!has('p0c') && !(p0c > 0)) {
    throw dataError(name, 'it gives no reference momentum; give it as beta*gamma with --p-central');
  }
  return {
    species,
    hasIds: has('index'),
    totalCharge: header.totalCharge,
    async *rows(batch, place) {
      const [index, references] = batch.spares;
      const { x, px, y, py, z, pz, t, charge, kind } = batch;
      const targets = new Map(
        Object.entries({
          x,
          px,
          y,
          py,
          z,
          pz,
          time: t,
          charge,
          index,
          p0c: references,
          state: kind,
        }),
      );
      const fields = header.columns.map((column) => ({
        name: column,
        into: targets.get(column),
        fromWord: column === 'state' ? (word: string) => (isAlive(word) ? 0 : LOST) : undefined,
      }));
      for await (const _ of text.fill(batch, fields)) {
        if (!has('state') && !header.isAlive) kind.fill(LOST, 0, batch.count);
        if (!has('p0c')) references.fill(p0c, 0, batch.count);
        if (!has('charge')) charge.fill(header.particleCharge ?? 0, 0, batch.count);
        if (has('index')) batch.setIds(index, place);
        toMomenta(batch, references, unit, has('time') ? undefined : header);
        yield;
      }
    },
  };
}

/** With a `centre`, t is made from z. Either way the particles are on one plane. */
function toMomenta(
  { px, py, z, pz, t, count }: RawBatch,
  p0c: Float64Array,
  unit: number,
  centre?: BmadHeader,
): void {
  for (let i = 0; i < count; i++) {
    const reference = p0c[i] / unit;
    const p = reference * (1 + pz[i]);
    px[i] *= reference;
    py[i] *= reference;
    pz[i] = Math.sign(p) * Math.sqrt(Math.max(p * p - px[i] * px[i] - py[i] * py[i], 0));
    if (centre) {
      t[i] = centre.time - ((z[i] - centre.zCentre) * Math.sqrt(1 + p * p)) / (p * LIGHT_SPEED);
    }
    z[i] = 0;
  }
}
