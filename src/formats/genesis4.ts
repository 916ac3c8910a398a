import type { Dataset } from 'h5wasm';
import { COORDINATES } from '../beam/particles.js';
import { dataError } from '../errors.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import {
  childOf,
  createList,
  hdf5Of,
  isGroup,
  lengthOf,
  readInto,
  stretches,
  writeHdf5,
} from './shared/hdf5.js';

const NAMES = COORDINATES.map(({ name }) => name);

export const genesis4: BeamFormat = {
  name: 'genesis4',
  title: 'Genesis 4',
  extensions: [],
  units: 'm, s, beta*gamma, C',
  conventions:
    "HDF5 for `&importdistribution`: elegant's six coordinates as they are, and the charge.",
  holds: { ...HOLDS_ALL, ids: false, weights: false, species: false, pages: false },

  detect: ({ hdf5 }) => NAMES.every((name) => childOf(hdf5, name)),

  *read(probe) {
    const [file, { name }] = [hdf5Of(probe), probe.source];
    const datasets = NAMES.map((path): Dataset => {
      const node = childOf(file, path);
      if (!node || isGroup(node)) throw dataError(name, `it has no dataset ${path}`);
      return node;
    });
    const total = lengthOf(name, datasets[0]);
    const odd = datasets.find((dataset) => lengthOf(name, dataset) !== total);
    if (odd) throw dataError(name, `${odd.path} does not have the ${total} values of /x`);
    const charge = childOf(file, 'charge');
    const stated = charge && !isGroup(charge) ? Number([charge.json_value].flat()[0]) : 0;
    yield {
      species: [],
      hasIds: false,
      hasSlopes: true,
      totalCharge: Number.isFinite(stated) ? stated : 0,
      async *rows(batch) {
        for await (const start of stretches(name, total, batch)) {
          datasets.forEach((dataset, i) =>
            readInto(name, dataset, start, batch.count, batch.particles.coordinates[i]),
          );
          yield;
        }
      },
    };
  },

  write: (beam, output) =>
    writeHdf5(output, async (file) => {
      for await (const page of beam.pages()) {
        const total = await page.countParticles();
        const datasets = NAMES.map((name) => createList(file, name, total, new Float64Array(0)));
        file.create_dataset({ name: 'charge', data: Float64Array.of(page.charge) });
        let start = 0;
        for await (const { coordinates, count } of page.batches(false)) {
          datasets.forEach((dataset, i) =>
            dataset.write_slice([[start, start + count]], coordinates[i].subarray(0, count)),
          );
          start += count;
        }
      }
    }),
};
