// Genesis 4's HDF5: the distribution that it imports, and the particle dumps that it writes.
import { COORDINATE_NAMES, LIGHT_SPEED, NO_PARTS } from '../../beam/particles.js';
import { ELECTRON } from '../../beam/species.js';
import { dataError } from '../../errors.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { type Hdf5File, hdf5Of } from '../hdf5/file.js';
import { childOf, numberedGroups, scalarOf } from '../hdf5/nodes.js';
import { writeHdf5 } from '../hdf5/write.js';
import { type RawPage, stretches, toBetaGamma, toForwardMomenta } from '../raw/batch.js';

export const genesis4: BeamFormat = {
  name: 'genesis4',
  title: 'Genesis 4',
  extensions: [],
  units: 'm, s, beta*gamma, C',
  conventions:
    "Read and written: HDF5 for `&importdistribution`, with elegant's six coordinates and the charge. Read: `.par.h5` dumps, whose slice 1 is the tail.",
  holds: { ...USUAL_CAPABILITIES, ids: false, weights: false, species: false, pages: false },
  detect: ({ hdf5 }) =>
    hdf5 !== undefined &&
    (isDump(hdf5) || COORDINATE_NAMES.every((name) => childOf(hdf5.root, name))),

  evidence: 'Run in Genesis 4',
  flags: '`--to`',
  loading: `Genesis drops what lies outside its time window, so load it with:
&time
&end
&importdistribution
file = <OUT>
settimewindow = true
&end`,
  needsSlopes: true,
  isRewritable: (probe) => !isDump(hdf5Of(probe)),
  *read(probe) {
    const file = hdf5Of(probe);
    yield isDump(file) ? dumpPage(file) : distributionPage(file);
  },

  write: (pages, output) =>
    writeHdf5(output, async (file) => {
      for await (const { particles, charge } of pages) {
        const total = await particles.count();
        const lists = COORDINATE_NAMES.map((name) => file.createList(name, total));
        file.createDataset('charge', Float64Array.of(charge));
        for await (const { coordinates, count } of particles.batches(NO_PARTS)) {
          lists.forEach((list, i) => list.add(coordinates[i], count));
        }
      }
    }),
};

function isDump({ root }: Hdf5File): boolean {
  return root.keys().includes('slicelength');
}

function distributionPage(file: Hdf5File): RawPage {
  const lists = file.lists(file.root, COORDINATE_NAMES);
  return {
    species: [],
    hasIds: false,
    hasSlopes: true,
    totalCharge: Number(scalarOf(file.root, 'charge')) || 0,
    async *rows(batch) {
      for await (const start of stretches(file.name, lists[0].length, batch)) {
        lists.forEach((list, i) => list.read(start, batch.count, batch.coordinates[i]));
        yield;
      }
    },
  };
}

function dumpPage(file: Hdf5File): RawPage {
  const [length, spacing] = ['slicelength', 'slicespacing'].map((name) => {
    const value = Number(scalarOf(file.root, name));
    if (!(value > 0)) throw dataError(file.name, `a Genesis 4 dump needs a positive ${name}`);
    return value;
  });
  // With one macroparticle for each electron, the phase is a true position and may leave its slice.
  const wraps = scalarOf(file.root, 'one4one') !== 1;
  return {
    species: [ELECTRON],
    hasIds: false,
    isAboutReference: true,
    async *rows(batch) {
      const { t, pz, charge } = batch;
      for (const slice of numberedGroups(file.root, /^slice\d+$/)) {
        const current = Number(scalarOf(slice, 'current'));
        if (!(current > 0)) continue;
        const lists = file.lists(slice, ['x', 'px', 'y', 'py', 'theta', 'gamma']);
        const [rows, tail] = [lists[0].length, (Number(/\d+$/.exec(slice.path)) - 1) * spacing];
        for await (const start of stretches(file.name, rows, batch)) {
          lists.forEach((list, i) => list.read(start, batch.count, batch.coordinates[i]));
          for (let row = 0; row < batch.count; row++) {
            const turns = t[row] / (2 * Math.PI);
            t[row] = -(tail + (wraps ? turns - Math.floor(turns) : turns) * length) / LIGHT_SPEED;
          }
          charge.fill((current * spacing) / (LIGHT_SPEED * rows), 0, batch.count);
          toBetaGamma(pz, batch.count);
          toForwardMomenta(batch);
          yield;
        }
      }
    },
  };
}
