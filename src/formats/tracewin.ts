// TraceWin's binary .dst files, and its text export.
import { placeOfPage } from '../beam/beam.js';
import { NO_PARTS } from '../beam/particles.js';
import { isSameSpecies, type Species, speciesNamed, speciesWith } from '../beam/species.js';
import { dataError, option } from '../errors.js';
import { bytesOf, startsWith, viewOf } from '../io/bytes.js';
import { Cursor } from '../io/cursor.js';
import { OutputBuffer } from '../io/output-buffer.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, type Probe, type ReadContext, USUAL_CAPABILITIES } from './format.js';
import { LOST, RawBatch, type RawPage, stretches } from './raw/batch.js';
import { kineticOf, onePage, readSpecies, timeOrigin } from './raw/reference.js';
import {
  fieldsOf,
  NumberRows,
  numbersOf,
  requireCount,
  type TextField,
} from './text/number-rows.js';

/** Two marks, the int32 count, the current in mA, the frequency in MHz, and a byte. The mass in MeV ends the file. */
const [MARKS, HEADER_BYTES, ROW_BYTES] = [[125, 100], 23, 48];
const TEXT_NAMES = /^x\s*\(mm\)\s+x'\s*\(mrad\).*Phase/i;
/** The particles that a mass alone is taken for. */
const USUAL_SPECIES = ['electron', 'muon', 'proton', 'H-', 'deuteron', 'H2+'];

export const tracewin: BeamFormat = {
  name: 'tracewin',
  title: 'TraceWin',
  extensions: ['dst'],
  units: 'cm, rad, MeV, mA, MHz',
  conventions:
    'The head has a negative phase, and the charge is the current over the frequency, which is read into the parameter `Frequency`. A .dst has a mass but no charge state. The text export is read too.',
  holds: { ...USUAL_CAPABILITIES, ids: false, weights: false, pages: false, arrivalTime: 'near 0' },
  evidence: 'Second-hand, from public readers and real files; not run',
  flags: 'To write, `--frequency`; to read an ion, `--species`',
  takes: ['frequency'],
  needsSlopes: true,
  loading:
    'in TraceWin, choose it as the input distribution file; the charge state, <STATE>, is not in the file',
  detect: ({ head, lines }) =>
    startsWith(head, MARKS) || lines.slice(0, 3).some((line) => TEXT_NAMES.test(line)),
  isRewritable: ({ head }) => startsWith(head, MARKS),

  async *read(probe, context) {
    yield await (startsWith(probe.head, MARKS)
      ? binaryPage(probe, context)
      : textPage(probe, context));
  },

  write: onePage(async (page, output, settings, notify) => {
    const frequency = settings.frequency ?? Number(page.parameters.Frequency);
    if (!(frequency > 0)) {
      throw dataError(
        placeOfPage(page),
        `TraceWin holds phases and a current; give the bunch rate with ${option('frequency')}`,
      );
    }
    const [{ mass, charge }, time, out] = [
      page.species,
      await timeOrigin(page, output.name, notify),
      new OutputBuffer(output),
    ];
    const header = Uint8Array.from({ length: HEADER_BYTES }, (_, i) => MARKS[i] ?? MARKS[0]);
    viewOf(header).setInt32(2, await page.particles.count(), true);
    viewOf(header).setFloat64(6, 1e3 * page.charge * frequency, true);
    viewOf(header).setFloat64(14, frequency / 1e6, true);
    out.put(header);
    const rows = new Float64Array(6 * BATCH_ROWS);
    for await (const {
      coordinates: [x, xp, y, yp, t, p],
      count,
    } of page.particles.batches(NO_PARTS)) {
      for (let row = 0, at = 0; row < count; row++) {
        rows[at++] = 100 * x[row];
        rows[at++] = xp[row];
        rows[at++] = 100 * y[row];
        rows[at++] = yp[row];
        rows[at++] = 2 * Math.PI * frequency * (t[row] - time);
        rows[at++] = mass * kineticOf(p[row]);
      }
      if (!rows.subarray(0, 6 * count).every(Number.isFinite)) {
        throw dataError(placeOfPage(page), 'a coordinate would not stay finite in this format');
      }
      out.put(bytesOf(rows.subarray(0, 6 * count)));
      if (out.full) await out.flush();
    }
    out.put(bytesOf(Float64Array.of(mass)));
    await out.finish();
    return { STATE: charge };
  }),
};

async function binaryPage({ source, head }: Probe, context: ReadContext): Promise<RawPage> {
  const cursor = new Cursor(source);
  const total = head.length < HEADER_BYTES ? -1 : viewOf(head).getInt32(2, true);
  if (total >= 0) cursor.seek(HEADER_BYTES + ROW_BYTES * total);
  if (total < 0 || !(await cursor.fill(8))) {
    throw dataError(
      source.name,
      'it is shorter than its count of particles says, and so is cut off',
    );
  }
  const [current, frequency, mass] = [
    1e-3 * viewOf(head).getFloat64(6, true),
    1e6 * viewOf(head).getFloat64(14, true),
    cursor.view.getFloat64(cursor.at, true),
  ];
  if (!(frequency > 0 && Number.isFinite(current + frequency))) {
    throw dataError(
      source.name,
      `a frequency of ${frequency} Hz and a current of ${current} A give it no times and no charge`,
    );
  }
  return {
    ...common(speciesOfMass(source.name, mass, context), frequency, current),
    async *rows(batch) {
      for await (const start of stretches(source.name, total, batch)) {
        cursor.seek(HEADER_BYTES + ROW_BYTES * start);
        await cursor.fill(ROW_BYTES * batch.count);
        const { view, at } = cursor;
        batch.coordinates.forEach((values, i) => {
          for (let row = 0; row < batch.count; row++) {
            values[row] = view.getFloat64(at + ROW_BYTES * row + 8 * i, true);
          }
        });
        for (const values of [batch.x, batch.y]) batch.scale(values, 0.01);
        batch.scale(batch.t, 1 / (2 * Math.PI * frequency));
        yield fromKineticEnergy(batch, mass);
      }
    },
  };
}

async function textPage({ source, lines }: Probe, context: ReadContext): Promise<RawPage> {
  const [cursor, names] = [
    new LineCursor(source),
    lines.findIndex((line) => TEXT_NAMES.test(line)),
  ];
  const header = names > 0 ? numbersOf(lines[names - 1]) : undefined;
  if (names < 0 || (header && header.length < 6)) {
    throw dataError(
      source.name,
      "it is neither a .dst file nor has it the header of TraceWin's text export",
    );
  }
  for (let line = 0; line <= names; line++) await cursor.readLine();
  const species = readSpecies(
    header && { mass: header[1], charge: header[5] },
    source.name,
    context,
  );
  const [stated, mass = species.mass, kinetic = 0, megahertz = 0, current = 0] = header ?? [];
  const text = new NumberRows(cursor);
  const fields = ({ x, px, y, py, t, pz, spares }: RawBatch): TextField[] =>
    fieldsOf({
      x,
      "x'": px,
      y,
      "y'": py,
      z: undefined,
      "z'": undefined,
      Phase: spares[0],
      Time: t,
      Energy: pz,
      Loss: spares[1],
    });
  let [hasTimes, hasPhases] = [false, false];
  await text.preview(fields, ({ t, spares, count }) => {
    hasPhases ||= spares[0].subarray(0, count).some(Boolean);
    return !(hasTimes = t.subarray(0, count).some(Boolean));
  });
  const usesPhases = hasPhases && !hasTimes;
  if (usesPhases && !(megahertz > 0)) {
    throw dataError(source.name, 'it has phases, but neither times nor a frequency');
  }
  return {
    ...common(species, 1e6 * megahertz, current),
    pCentral: Math.sqrt(kinetic * (kinetic + 2 * mass)) / mass || undefined,
    async *rows(batch) {
      const [phase, loss] = batch.spares;
      for await (const _ of text.fill(batch, fields(batch))) {
        for (const values of batch.coordinates.slice(0, 4)) batch.scale(values, 1e-3);
        if (usesPhases) batch.t.set(batch.scale(phase, 1 / (360e6 * megahertz)));
        for (let row = 0; row < batch.count; row++) if (loss[row] !== 0) batch.kind[row] = LOST;
        yield fromKineticEnergy(batch, mass);
      }
      requireCount(source.name, stated, text.total);
    },
  };
}

/** The frequency is in Hz, and the current in A. */
function common(species: Species, frequency: number, current: number): Omit<RawPage, 'rows'> {
  return {
    species: [species],
    hasIds: false,
    hasSlopes: true,
    totalCharge: frequency > 0 ? current / frequency : 0,
    parameters:
      frequency > 0 ? [{ name: 'Frequency', type: 'double', units: 'Hz', value: frequency }] : [],
  };
}

function fromKineticEnergy({ pz, count }: RawBatch, mass: number): void {
  for (let row = 0; row < count; row++) {
    pz[row] = (Math.sign(pz[row]) * Math.sqrt(Math.abs(pz[row]) * (pz[row] + 2 * mass))) / mass;
  }
}

function speciesOfMass(
  name: string,
  mass: number,
  { species: asked, notify }: ReadContext,
): Species {
  const fits = (species: Species): boolean =>
    isSameSpecies(species, { name: '', mass, charge: species.charge });
  if (asked && fits(asked)) return speciesWith(mass, asked.charge);
  if (asked) {
    throw dataError(
      name,
      `its particles weigh ${mass} MeV, but the species ${asked.name} weighs ${asked.mass} MeV`,
    );
  }
  const usual = USUAL_SPECIES.map((one) => speciesNamed(one)).find(fits);
  if (!usual) {
    throw dataError(
      name,
      `it has a mass of ${mass} MeV but no charge state; name the particle with ${option('species')}`,
    );
  }
  notify(
    `${name}: it has no charge state, so its mass is taken for ${usual.name} (${option('species')} names another)`,
  );
  return usual;
}
