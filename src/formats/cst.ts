// CST's particle interface, the ten columns of a .pit file.
import { T } from '../beam/particles.js';
import { ELEMENTARY_CHARGE, KG_PER_MEV, type Species } from '../beam/species.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, USUAL_CAPABILITIES } from './format.js';
import { classify } from './raw/batch.js';
import { cartesianBatches, constantColumn, scaled } from './raw/cartesian.js';
import { onePage } from './raw/reference.js';
import { dataLines, fieldsOf, NumberRows, numbersOf } from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

export const cst: BeamFormat = {
  name: 'cst',
  title: 'CST',
  extensions: ['pit'],
  units: 'm, beta*gamma, kg, C, s',
  conventions:
    'Written with z = 0 and the first particle at t = 0. `--species` need agree only in mass, since converters give electrons either sign. A `.pid` file, a continuous beam, is not read.',
  holds: { ...USUAL_CAPABILITIES, ids: false, pages: false, arrivalTime: false },
  evidence: 'Second-hand, from public readers and real files; not run',
  flags: 'To write, a known charge',
  needsCharge: true,
  loading: 'in CST, import it as an ASCII particle interface',
  detect({ lines }) {
    const row = numbersOf(dataLines(lines)[0]);
    return (
      row.length === 10 &&
      row[6] > 1e-31 &&
      row[6] < 1e-23 &&
      Math.abs(row[7]) > 1e-19 &&
      Math.abs(row[7]) < 1e-16
    );
  },

  *read({ source }, { species: asked }) {
    const [species, text] = [[] as Species[], new NumberRows(new LineCursor(source))];
    yield {
      species,
      hasIds: false,
      async *rows(batch, place) {
        const {
          x,
          y,
          z,
          px,
          py,
          pz,
          charge,
          t,
          spares: [mass, state],
        } = batch;
        for await (const _ of text.fill(
          batch,
          fieldsOf({ x, y, z, px, py, pz, mass, charge: state, 'macro charge': charge, t }),
        )) {
          batch.scale(mass, 1 / KG_PER_MEV);
          batch.scale(state, 1 / ELEMENTARY_CHARGE);
          for (let row = 0; asked && row < batch.count; row++) {
            if (Math.abs(mass[row] / asked.mass - 1) < (asked.isRough ? 3e-3 : 2e-4)) {
              state[row] = asked.charge;
            }
          }
          yield classify(batch, species, mass, state, place);
        }
      },
    };
  },

  write: onePage(async (page, output) => {
    const [{ mass, charge: state }, out] = [page.species, new TextWriter(output)];
    const constants = [mass * KG_PER_MEV, state * ELEMENTARY_CHARGE].map(constantColumn);
    const first = (await page.particles.measure({ ranges: true })).ranges[T].min;
    out.lines('% x y z (m), beta*gamma in x y z, mass (kg), charge (C), macro charge (C), t (s)');
    for await (const { x, y, z, px, py, pz, charge, t, count } of cartesianBatches(page)) {
      await out.rows(
        [
          x,
          y,
          z.fill(0),
          px,
          py,
          pz,
          ...constants,
          scaled(charge, Math.sign(state)),
          scaled(t, 1, -first),
        ],
        count,
      );
    }
    await out.finish();
  }),
};
