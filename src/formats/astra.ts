// ASTRA's text: ten columns, whose first row is the reference particle.
import { isAtCathode } from '../beam/cathode.js';
import { P, T } from '../beam/particles.js';
import { speciesNamed } from '../beam/species.js';
import { dataError, option } from '../errors.js';
import { LineCursor } from '../text/line-cursor.js';
import { numberText } from '../wasm/callbacks.js';
import { type BeamFormat, USUAL_CAPABILITIES } from './format.js';
import {
  AT_CATHODE,
  indexOfSpecies,
  LOST,
  NO_PARTICLE,
  RawBatch,
  type RawPage,
} from './raw/batch.js';
import { cartesianBatches, centroidOf, constantColumn, scaled } from './raw/cartesian.js';
import { dataLines, fieldsOf, NumberRows, numbersOf, type TextField } from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

/** By ASTRA's particle index, from 1. Its hydrogen ion is a proton. */
const SPECIES = ['electron', 'positron', 'proton', 'proton'];
const [STANDARD_STATUS, CATHODE_STATUS, WAITING_PROBE] = [5, -1, -3];

export const astra: BeamFormat = {
  name: 'astra',
  title: 'ASTRA',
  extensions: ['astra', 'ast', 'part', 'ini'],
  units: 'm, eV/c, ns, nC',
  conventions:
    'A snapshot; or one plane, with t in the clock, which is how a cathode beam is written. Row 1 is the reference: z, pz and clock of the others are offsets from it, and it is written without charge. Lost and passive particles are dropped. Electrons, positrons and protons.',
  evidence: 'From its manual, public readers and real files; not run',
  loading: `to load it in ASTRA, put this in &NEWRUN:
Distribution = '<OUT>'`,
  holds: { ...USUAL_CAPABILITIES, ids: false, pages: false },
  isUnmarked: true,
  detect({ lines }) {
    const first = numbersOf(dataLines(lines)[0]);
    return first.length === 10 && first.slice(8).every(Number.isInteger);
  },

  async *read({ source }, context) {
    const text = new NumberRows(new LineCursor(source));
    const { isOnPlane, isAtCathode } = await formOf(text);
    const kinds = new Map<number, number>();
    const kindOf = (code: number, place: string): number => {
      const asked = context.species;
      const isOwn = asked && code > 3 && !SPECIES.includes(asked.name);
      if (!isOwn && !SPECIES[code - 1]) {
        throw dataError(
          place,
          `the particle index ${code} is not 1 to 4; say what it is with ${option('species')}`,
        );
      }
      if (!isOwn && code === 4) {
        context.notify(
          `${source.name}: the particle index 4, a hydrogen ion, is taken for a proton; ${option('species')} names another`,
        );
      }
      return indexOfSpecies(
        page.species,
        isOwn ? asked : speciesNamed(SPECIES[code - 1]),
        source.name,
      );
    };
    const page: RawPage = {
      species: [],
      hasIds: false,
      isInElectronVolts: true,
      isAtCathode,
      async *rows(batch, place) {
        const { z, pz, t, charge, kind } = batch;
        const [index, status] = batch.spares;
        let reference: { z: number; pz: number; t: number } | undefined;
        for await (const _ of text.fill(batch, fieldsIn(batch))) {
          const isFirst = !reference;
          reference ??= { z: (page.plane = z[0]), pz: pz[0], t: t[0] };
          if (isFirst) z[0] = pz[0] = t[0] = 0;
          batch.scale(z, 1, reference.z);
          batch.scale(pz, 1, reference.pz);
          batch.scale(t, isOnPlane ? 1e-9 : 0, reference.t * 1e-9);
          batch.scale(charge, 1e-9);
          for (let row = 0; row < batch.count; row++) {
            const isWaiting = status[row] <= -1 && status[row] >= -4;
            if (isFirst && row === 0 && charge[row] === 0) kind[row] = NO_PARTICLE;
            else if (isAtCathode ? !isWaiting : !(status[row] > 1)) {
              kind[row] = isWaiting && status[row] !== WAITING_PROBE ? AT_CATHODE : LOST;
            } else {
              if (!kinds.has(index[row])) kinds.set(index[row], kindOf(index[row], place(row)));
              kind[row] = kinds.get(index[row]) ?? 0;
            }
          }
          yield;
        }
      },
    };
    yield page;
  },

  async write(pages, output) {
    const out = new TextWriter(output);
    for await (const page of pages) {
      const { name, mass, charge: sign } = page.species;
      const index = SPECIES.indexOf(name) + 1;
      if (index === 0) {
        throw dataError(pages.name, `ASTRA has no particle index for the species ${name}`);
      }
      const [centroid, isCathode] = [await centroidOf(page), await isAtCathode(page)];
      const [unit, time, status] = [
        1e6 * mass,
        centroid[T],
        isCathode ? CATHODE_STATUS : STANDARD_STATUS,
      ];
      const reference = centroid[P] * unit;
      out.lines([0, 0, 0, 0, 0, reference, time * 1e9, 0, index, status].map(numberText).join(' '));
      const [zeros, indices, statuses] = [0, index, status].map(constantColumn);
      for await (const { x, y, z, px, py, pz, t, charge, count } of cartesianBatches(
        page,
        isCathode ? undefined : time,
      )) {
        const momenta = [scaled(px, unit), scaled(py, unit), scaled(pz, unit, -reference)];
        const clock = isCathode ? scaled(scaled(t, 1, -time), 1e9) : zeros;
        await out.rows(
          [x, y, z, ...momenta, clock, scaled(charge, sign * 1e9), indices, statuses],
          count,
        );
      }
    }
    await out.finish();
  },
};

function fieldsIn({
  x,
  y,
  z,
  px,
  py,
  pz,
  t,
  charge,
  spares: [index, status],
}: RawBatch): TextField[] {
  return fieldsOf({ x, y, z, px, py, pz, clock: t, charge, index, status });
}

/** A snapshot shows in its first rows. Only a beam on one plane, or at a cathode, is read to its end. */
async function formOf(text: NumberRows): Promise<{ isOnPlane: boolean; isAtCathode: boolean }> {
  let [isAlive, isWaiting, hasLength, hasClock] = [false, false, false, false];
  await text.preview(fieldsIn, ({ z, t, charge, spares: [, status], count }, isFirst) => {
    for (let row = isFirst && charge[0] === 0 ? 1 : 0; row < count; row++) {
      isWaiting ||= status[row] <= -1 && status[row] >= -4;
      if (!(status[row] > 1)) continue;
      isAlive = true;
      if (isFirst && row === 0) continue;
      hasLength ||= z[row] !== 0;
      hasClock ||= t[row] !== 0;
    }
    return !hasLength;
  });
  const isAtCathode = isWaiting && !isAlive;
  return { isOnPlane: isAtCathode || (hasClock && !hasLength), isAtCathode };
}
