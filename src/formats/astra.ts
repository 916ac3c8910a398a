import { P, T } from '../beam/particles.js';
import { type Species, speciesNamed } from '../beam/species.js';
import { dataError } from '../errors.js';
import { numberText } from '../text/format-number.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { dataLines, NumberRows, numbersOf } from './shared/number-rows.js';
import { AT_CATHODE, indexOfSpecies, LOST, NO_PARTICLE, type RawPage } from './shared/raw.js';
import { TextWriter } from './shared/text-out.js';
import { cartesianBatches, centroidOf, constantColumn, scaled } from './shared/to-raw.js';

/** By ASTRA's particle index, from 1. */
const SPECIES = ['electron', 'positron', 'proton'];
const STANDARD_STATUS = 5;

export const astra: BeamFormat = {
  name: 'astra',
  title: 'ASTRA',
  extensions: ['astra', 'part', 'ini'],
  units: 'm, eV/c, ns, nC',
  conventions:
    'A snapshot. Row 1 is the reference: z, pz and clock of the others are offsets from it, and it is written without charge. Only a status above 1 is kept. Electrons, positrons and protons.',
  holds: { ...HOLDS_ALL, ids: false, pages: false },

  detect({ lines }) {
    const first = numbersOf(dataLines(lines)[0]);
    return first.length === 10 && first.slice(8).every(Number.isInteger);
  },

  *read({ source }, context) {
    const text = new NumberRows(new LineCursor(source));
    const kinds = new Map<number, number>();
    const speciesOf = (code: number, place: string): Species => {
      if (SPECIES[code - 1]) return speciesNamed(SPECIES[code - 1]);
      if (context.species && !SPECIES.includes(context.species.name)) return context.species;
      throw dataError(
        place,
        `the particle index ${code} is not 1, 2 or 3; say what it is with --species`,
      );
    };
    const page: RawPage = {
      species: [],
      hasIds: false,
      isInElectronVolts: true,
      async *rows(batch, place) {
        const { x, y, z, px, py, pz, t, charge, kind } = batch;
        const [index, status] = batch.spares;
        const columns = { x, y, z, px, py, pz, clock: t, charge, index, status };
        let reference: { z: number; pz: number; t: number } | undefined;
        for await (const _ of text.fill(
          batch,
          Object.entries(columns).map(([name, into]) => ({ name, into })),
        )) {
          const isFirst = !reference;
          reference ??= { z: (page.plane = z[0]), pz: pz[0], t: t[0] * 1e-9 };
          for (let row = 0; row < batch.count; row++) {
            const isReference = isFirst && row === 0;
            z[row] += isReference ? 0 : reference.z;
            pz[row] += isReference ? 0 : reference.pz;
            t[row] = reference.t;
            charge[row] *= 1e-9;
            if (isReference && charge[row] === 0) kind[row] = NO_PARTICLE;
            else if (!(status[row] > 1)) {
              kind[row] = status[row] < 0 && status[row] >= -6 ? AT_CATHODE : LOST;
            } else {
              const code = index[row];
              if (!kinds.has(code)) {
                kinds.set(
                  code,
                  indexOfSpecies(page.species, speciesOf(code, place(row)), source.name),
                );
              }
              kind[row] = kinds.get(code) ?? 0;
            }
          }
          yield;
        }
      },
    };
    yield page;
  },

  async write(beam, output) {
    const out = new TextWriter(output);
    for await (const page of beam.pages()) {
      const { name, mass, charge: sign } = page.species;
      const index = SPECIES.indexOf(name) + 1;
      if (index === 0) {
        throw dataError(beam.name, `ASTRA has no particle index for the species ${name}`);
      }
      const centroid = await centroidOf(page);
      const [unit, time] = [1e6 * mass, centroid[T]];
      const reference = centroid[P] * unit;
      out.lines(
        [0, 0, 0, 0, 0, reference, time * 1e9, 0, index, STANDARD_STATUS].map(numberText).join(' '),
      );
      const [clock, indices, statuses] = [0, index, STANDARD_STATUS].map(constantColumn);
      for await (const { x, y, z, px, py, pz, charge, count } of cartesianBatches(page, time)) {
        const momenta = [scaled(px, unit), scaled(py, unit), scaled(pz, unit, -reference)];
        await out.rows(
          [x, y, z, ...momenta, clock, scaled(charge, sign * 1e9), indices, statuses],
          count,
        );
      }
    }
    await out.finish();
  },
};
