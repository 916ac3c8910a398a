// Bmad's text: momenta relative to a reference, in its current and its old form.
import { LIGHT_SPEED, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import { bmadNameOf, ELECTRON, type Species, speciesNamedOr } from '../../beam/species.js';
import { SPIN_COLUMNS } from '../../beam/to-table.js';
import { dataError, listed, option, SddsBeamError } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { LineCursor } from '../../text/line-cursor.js';
import { numberFrom } from '../../text/parse-number.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from '../format.js';
import { kindFinder, LOST, type RawBatch, type RawPage, toForwardMomenta } from '../raw/batch.js';
import { cartesianBatches, centroidOf, referenceOf, scaled } from '../raw/cartesian.js';
import { nextDataLine, NumberRows, type TextField } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { type BmadHeader, isAlive, readCurrentHeader, readOldHeader } from './header.js';

/** No relative momentum is so large. openPMD-beamphysics writes eV/c there, and t for z. */
const LARGEST_RELATIVE = 100;
const SPINS = ['spin_x', 'spin_y', 'spin_z'];

const isOldForm = (lines: string[]): boolean => lines.some((line) => /^BEGIN_BUNCH/i.test(line));

export const bmad: BeamFormat = {
  name: 'bmad',
  title: 'Bmad',
  extensions: ['bmad', 'beam0'],
  units: 'm, s, C, momenta relative to p0c in eV',
  conventions:
    'z = -beta c (t - t_ref), but a `time` column is preferred, and is written. p0c is `--p-central`, else `pCentral`, else the mean. `charge_tot` rescales the rows. Each bunch is a page. The old form needs `--p-central`.',
  evidence: 'Run in Bmad',
  loading: `to load it in Bmad:
beam_init%position_file = '<OUT>'`,
  holds: USUAL_CAPABILITIES,
  detect: ({ lines }) => isOldForm(lines) || lines.some((line) => /^#!.*\bpx\b/.test(line)),

  async *read({ source, lines }, context) {
    const cursor = new LineCursor(source);
    const isOld = isOldForm(lines);
    for (
      let header;
      (header = await (isOld ? readOldHeader(cursor) : readCurrentHeader(cursor, header)));
    ) {
      const sixth = isOld
        ? numberFrom((await nextDataLine(cursor, true))?.split(/\s+/)[5] ?? '')
        : undefined;
      const isAbsolute = Number(sixth) > LARGEST_RELATIVE;
      if (isAbsolute) {
        context.notify(
          `${source.name}: pz is ${sixth}, so momenta are taken in eV/c and z for t, as openPMD-beamphysics writes them`,
        );
      }
      const text = new NumberRows(cursor, { end: header.end });
      yield pageOf(source.name, await withoutUnfilledTime(header, text), isAbsolute, text, context);
      cursor.restore(text.end);
      if (isOld && (await nextDataLine(cursor)) === undefined) {
        throw new SddsBeamError('truncated', `${source.name}: the file ends without END_BUNCH`);
      }
    }
  },

  async write(pages, output, { pageCount }, notify) {
    const out = new TextWriter(output);
    const z = new Float64Array(BATCH_ROWS);
    for await (const page of pages) {
      if (pageCount > 1 && (await page.particles.count()) === 0) {
        notify(`${output.name}: Bmad has no place for a page without particles`);
        continue;
      }
      const centroid = await centroidOf(page);
      const reference = await referenceOf(page);
      out.lines(
        '#',
        `# species = ${bmadNameOf(page.species)}`,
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

/** A time that is the same in all rows while z varies is the reference's, and z gives the delays. */
async function withoutUnfilledTime(header: BmadHeader, text: NumberRows): Promise<BmadHeader> {
  const { columns } = header;
  if (!columns.includes('time') || !columns.includes('z')) return header;
  const [times, places] = [new Range(), new Range()];
  await text.preview(
    ({ t, z }) =>
      columns.map((name) => ({ name, into: name === 'time' ? t : name === 'z' ? z : undefined })),
    ({ t, z, count }) => {
      times.add(t, count);
      places.add(z, count);
      return times.min === times.max;
    },
  );
  if (times.min !== times.max || places.min === places.max) return header;
  return {
    ...header,
    time: times.min,
    columns: columns.map((name) => (name === 'time' ? 't_ref' : name)),
  };
}

function pageOf(
  name: string,
  header: BmadHeader,
  isAbsolute: boolean,
  text: NumberRows,
  context: ReadContext,
): RawPage {
  const has = (column: string): boolean => header.columns.includes(column);
  const lacking = ['x', 'px', 'y', 'py', 'pz', has('time') ? 'time' : 'z'].filter(
    (column) => !has(column),
  );
  if (lacking.length > 0) throw dataError(name, `it lacks the columns ${listed(lacking)}`);
  const species: Species[] = [];
  const asked = has('species') ? undefined : context.species;
  const kindOf = kindFinder(species, name, (word: string) => speciesNamedOr(word, asked));
  if (header.species !== undefined && !has('species')) kindOf(header.species);
  if (!isAbsolute && !has('p0c') && !(header.p0c ? header.p0c > 0 : context.pCentralOf)) {
    throw dataError(
      name,
      `it gives no reference momentum; give it as beta*gamma with ${option('p_central')}`,
    );
  }
  const hasSpin = SPINS.every(has);
  const page: RawPage = {
    species,
    hasIds: has('index'),
    isInElectronVolts: isAbsolute,
    isAboutReference: !isAbsolute,
    totalCharge: header.totalCharge,
    chargeFactor: (sum) => Math.abs(header.totalCharge ?? 0) / sum || 1,
    extras: hasSpin ? [...SPIN_COLUMNS] : [],
    async *rows(batch) {
      const [states, references] = batch.spares;
      const { x, px, y, py, z, pz, t, charge, kind, id, extras } = batch;
      const targets = new Map<string, TextField['into']>([
        ...Object.entries({
          x,
          px,
          y,
          py,
          z: isAbsolute ? t : z,
          pz,
          time: t,
          charge,
          index: id,
          p0c: references,
          state: states,
          species: kind,
        }),
        ...extras.map((values, i) => [SPINS[i], values] as const),
      ]);
      const words = new Map(
        Object.entries({ state: (word: string) => Number(isAlive(word)), species: kindOf }),
      );
      for await (const _ of text.fill(
        batch,
        header.columns.map((column) => ({
          name: column,
          into: targets.get(column),
          fromWord: words.get(column),
        })),
      )) {
        const [{ count }, own] = [batch, context.species ?? species[0] ?? ELECTRON];
        const unit = 1e6 * own.mass;
        if (!has('state')) states.fill(Number(header.isAlive), 0, count);
        for (let row = 0; row < count; row++) if (!states[row]) kind[row] = LOST;
        if (!has('charge')) charge.fill(header.particleCharge ?? 0, 0, count);
        if (has('p0c')) batch.scale(references, 1 / unit);
        else {
          references.fill(
            (page.pCentral = header.p0c ? header.p0c / unit : context.pCentralOf?.(own)) ?? NaN,
            0,
            count,
          );
        }
        if (!isAbsolute) fromRelative(batch, references, has('time') ? undefined : header);
        yield;
      }
    },
  };
  return page;
}

/** With a `centre`, t is made from z. Either way the particles are on one plane. */
function fromRelative(batch: RawBatch, references: Float64Array, centre?: BmadHeader): void {
  const { px, py, z, pz, t, count } = batch;
  for (let i = 0; i < count; i++) {
    const p = (pz[i] = references[i] * (1 + pz[i]));
    px[i] *= references[i];
    py[i] *= references[i];
    if (centre) {
      t[i] = centre.time - ((z[i] - centre.zCentre) * Math.sqrt(1 + p * p)) / (p * LIGHT_SPEED);
    }
    z[i] = 0;
  }
  toForwardMomenta(batch);
}
