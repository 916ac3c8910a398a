import type { File, Group } from 'h5wasm';
import type { BeamPage, ReadContext } from '../beam/beam.js';
import { type Species, speciesNamed } from '../beam/species.js';
import { dataError, SddsBeamError, within } from '../errors.js';
import { isBig } from '../sdds/values.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import {
  attributeOf,
  childOf,
  hdf5Of,
  isGroup,
  sliceOf,
  stretches,
  writeHdf5,
} from './shared/hdf5.js';
import {
  createConstant,
  createRecord,
  recordLength,
  recordReader,
  setAttributes,
  UNITS,
  withUnit,
} from './shared/openpmd-records.js';
import { LOST, type RawPage } from './shared/raw.js';
import { cartesianBatches, scaled } from './shared/to-raw.js';

const ALIVE = 1;

/** Each record, the array of the batch that takes it, and whether a beam must have it. */
const RECORDS = [
  ['position/x', 'x', UNITS.length, true],
  ['position/y', 'y', UNITS.length, true],
  ['position/z', 'z', UNITS.length, false],
  ['momentum/x', 'px', UNITS.momentum, true],
  ['momentum/y', 'py', UNITS.momentum, true],
  ['momentum/z', 'pz', UNITS.momentum, true],
  ['time', 't', UNITS.time, false],
  ['weight', 'charge', UNITS.charge, false],
] as const;

export const openpmd: BeamFormat = {
  name: 'openpmd',
  title: 'openPMD',
  extensions: ['h5', 'hdf5'],
  units: 'm, eV/c, s, C',
  conventions:
    'HDF5 with the BeamPhysics extension. Each iteration is a page. Offsets are added, and only the status 1 is kept. Written with z = 0 and the t of each particle.',
  holds: HOLDS_ALL,

  detect: ({ hdf5 }) => hdf5 !== undefined && ('openPMD' in hdf5.attrs || holdsParticles(hdf5)),

  *read(probe, context) {
    const { name } = probe.source;
    const iterations = particleGroups(hdf5Of(probe));
    if (iterations.length === 0) {
      throw new SddsBeamError(
        'not-a-beam',
        `${name}: not a beam: the openPMD file has no particle records`,
      );
    }
    for (const groups of iterations) yield pageOf(name, chooseSpecies(name, groups, context));
  },

  write: (beam, output, pageCount) =>
    writeHdf5(output, async (file) => {
      setAttributes(file, {
        openPMD: '2.0.0',
        openPMDextension: 'BeamPhysics;SpeciesType',
        dataType: 'openPMD',
        basePath: pageCount > 1 ? '/data/%T/' : '/',
        particlesPath: 'particles',
      });
      const iterations = pageCount > 1 ? file.create_group('data') : undefined;
      for await (const page of beam.pages()) {
        const base = iterations?.create_group(String(page.number).padStart(5, '0')) ?? file;
        await writePage(base.create_group('particles').create_group(page.species.name), page);
      }
    }),
};

function holdsParticles(group: Group): boolean {
  return childOf(group, 'position/x') !== undefined;
}

/** Per iteration, the group of each species. */
function particleGroups(file: File): Group[][] {
  const [above, below] = String(attributeOf(file, 'basePath') ?? '/').split('%T');
  const childrenOf = (group: Group): Group[] =>
    group
      .keys()
      .map((key) => childOf(group, key))
      .filter(isGroup);
  const base = [childOf(file, above)].filter(isGroup);
  const iterations = below === undefined ? base : base.flatMap(childrenOf);
  return iterations
    .sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }))
    .map((group) => childOf(group, `${below ?? ''}/${attributeOf(file, 'particlesPath') ?? ''}`))
    .filter(isGroup)
    .map((group) => (holdsParticles(group) ? [group] : childrenOf(group).filter(holdsParticles)))
    .filter((groups) => groups.length > 0);
}

function chooseSpecies(
  name: string,
  groups: Group[],
  context: ReadContext,
): { group: Group; species?: Species } {
  const named = groups.map((group) => {
    const last = group.path.split('/').at(-1) ?? '';
    const stated =
      attributeOf(group, 'speciesType') ?? (/^(particles|\d*)$/.test(last) ? undefined : last);
    try {
      return {
        group,
        species:
          stated === undefined ? undefined : within(name, () => speciesNamed(String(stated))),
      };
    } catch (error) {
      if (context.species) return { group };
      throw error;
    }
  });
  const chosen =
    named.length > 1
      ? named.filter(({ species }) => species?.name === context.species?.name)
      : named;
  if (chosen.length === 1) return chosen[0];
  throw dataError(
    name,
    `it mixes the species of ${groups.map(({ path }) => path).join(', ')}; choose one with --species`,
  );
}

function pageOf(name: string, { group, species }: { group: Group; species?: Species }): RawPage {
  const total = recordLength(name, childOf(group, 'position/x') ?? group);
  const readers = RECORDS.map(([path, , unit, isNeeded]) => {
    const add = recordReader(name, group, path, unit, total);
    if (!add && isNeeded) throw dataError(name, `${group.path} has no record ${path}`);
    return add;
  });
  const [addStatus, addIds] = ['particleStatus', 'id'].map((path) =>
    recordReader(name, group, path, UNITS.none, total),
  );
  const idRecord = childOf(group, 'id');
  return {
    species: species ? [species] : [],
    hasIds: addIds !== undefined,
    isInElectronVolts: true,
    totalCharge:
      Number(attributeOf(group, 'totalCharge') ?? 0) *
        Number(attributeOf(group, 'chargeUnitSI') ?? 1) || 0,
    async *rows(batch, place) {
      const [ids] = batch.spares;
      for await (const start of stretches(name, total, batch)) {
        const { count, kind } = batch;
        RECORDS.forEach(([, key], i) => readers[i]?.(batch[key], start, count));
        addStatus?.(kind, start, count);
        for (let row = 0; addStatus && row < count; row++) {
          kind[row] = kind[row] === ALIVE ? 0 : LOST;
        }
        const wide = idRecord && !isGroup(idRecord) ? sliceOf(name, idRecord, start, count) : [];
        if (isBig(wide)) {
          batch.particles.id.set(new BigUint64Array(wide.buffer, wide.byteOffset, count));
        } else if (addIds) {
          addIds(ids.fill(0), start, count);
          batch.setIds(ids, place);
        }
        yield;
      }
    },
  };
}

async function writePage(group: Group, page: BeamPage): Promise<void> {
  const total = await page.countParticles();
  const { species, charge: totalCharge } = page;
  setAttributes(group, {
    speciesType: species.name,
    numParticles: BigInt(total),
    totalCharge,
    chargeUnitSI: 1,
  });
  withUnit(group.create_group('position'), UNITS.length);
  withUnit(group.create_group('momentum'), UNITS.momentum);
  createConstant(group, 'position/z', UNITS.length, total, 0);
  createConstant(group, 'particleStatus', UNITS.none, total, BigInt(ALIVE));
  if (!page.isWeighted) {
    createConstant(group, 'weight', UNITS.charge, total, totalCharge / total || 0);
  }
  const records = RECORDS.filter(([, key]) => key !== 'z' && (key !== 'charge' || page.isWeighted));
  const datasets = records.map(([path, , unit]) => createRecord(group, path, unit, total));
  const ids = createRecord(group, 'id', UNITS.none, total, true);
  let start = 0;
  for await (const batch of cartesianBatches(page)) {
    const { id, count } = batch;
    for (const values of [batch.px, batch.py, batch.pz]) scaled(values, 1e6 * species.mass);
    records.forEach(([, key], i) => datasets[i].write_slice([[start, start + count]], batch[key]));
    ids.write_slice([[start, start + count]], new BigInt64Array(id.buffer, id.byteOffset, count));
    start += count;
  }
}
