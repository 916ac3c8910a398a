// openPMD in HDF5: its iterations and particle groups.
import { isSameSpecies } from '../../beam/species.js';
import { dataError, listed, SddsBeamError } from '../../errors.js';
import { USUAL_HOLDINGS, type BeamFormat, type Probe, type ReadContext } from '../format.js';
import { hdf5Of, type Hdf5Group } from '../hdf5/file.js';
import { attributeOf, childOf, isGroup, numberedGroups } from '../hdf5/nodes.js';
import type { RawPage } from '../raw/batch.js';
import { monitorPage } from './impactx.js';
import { knownSpecies, recordsPage } from './read.js';
import { Records } from './records.js';
import { writeOpenPmd } from './write.js';

export const openpmd: BeamFormat = {
  name: 'openpmd',
  title: 'openPMD',
  extensions: ['h5', 'hdf5'],
  units: 'm, eV/c, s, C',
  conventions:
    'HDF5 with the BeamPhysics extension, or plain as particle-in-cell codes write it (`--group` picks a label). Each iteration is a page. Offsets and weighting are applied, spin is carried, and only the status 1 is kept. Written with z = 0, the mean t as `timeOffset`, and further columns under `sddsColumns`.',
  holds: { ...USUAL_HOLDINGS, extras: true, bunches: true },
  detect: ({ hdf5 }) =>
    hdf5 !== undefined && ('openPMD' in hdf5.root.attrs || holdsParticles(hdf5.root)),
  read: readIterations,
  write: writeOpenPmd,
};

export const impactx: BeamFormat = {
  name: 'impactx',
  title: 'ImpactX',
  extensions: [],
  units: 'm, momenta relative to the reference',
  conventions: 'An openPMD monitor. t is the delay behind the reference, whose place is not added.',
  holds: USUAL_HOLDINGS,
  detect: () => false,
  read: readIterations,
};

function* readIterations(probe: Probe, context: ReadContext): Generator<RawPage> {
  const file = hdf5Of(probe);
  const labels = new Set<string>();
  let isEmpty = true;
  for (const iteration of iterationsOf(file.root)) {
    const groups = particleGroups(iteration, file.root);
    for (const group of groups) labels.add(labelOf(group));
    const group = chooseGroup(file.name, groups, context);
    if (!group) continue;
    isEmpty = false;
    const records = new Records(file, group);
    const time =
      Number(attributeOf(iteration, 'time') ?? 0) *
      Number(attributeOf(iteration, 'timeUnitSI') ?? 1);
    yield childOf(group, 'position/t') ? monitorPage(records) : recordsPage(records, time, context);
  }
  if (!isEmpty) return;
  if (labels.size > 0) {
    throw dataError(file.name, `it has no group ${context.group}; --group takes ${listed(labels)}`);
  }
  throw new SddsBeamError(
    'not-a-beam',
    `${file.name}: not a beam: the openPMD file has no particle records`,
  );
}

function holdsParticles(group: Hdf5Group): boolean {
  return childOf(group, 'position/x') !== undefined;
}

export function labelOf({ path }: Hdf5Group): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function iterationsOf(root: Hdf5Group): Hdf5Group[] {
  const [above, below] = String(attributeOf(root, 'basePath') ?? '/').split('%T');
  const base = [childOf(root, above)].filter(isGroup);
  return below === undefined
    ? base
    : base
        .flatMap((group) => numberedGroups(group))
        .map((group) => childOf(group, below))
        .filter(isGroup);
}

function particleGroups(iteration: Hdf5Group, root: Hdf5Group): Hdf5Group[] {
  const group = childOf(iteration, String(attributeOf(root, 'particlesPath') ?? ''));
  if (!isGroup(group)) return [];
  return holdsParticles(group) ? [group] : numberedGroups(group).filter(holdsParticles);
}

function chooseGroup(
  name: string,
  groups: Hdf5Group[],
  context: ReadContext,
): Hdf5Group | undefined {
  if (context.group !== undefined) return groups.find((group) => labelOf(group) === context.group);
  if (groups.length <= 1) return groups.at(0);
  const asked = context.species;
  const fitting = groups.filter((group) => {
    const species = knownSpecies(group);
    return asked && species && isSameSpecies(species, asked);
  });
  if (fitting.length === 1) return fitting[0];
  throw dataError(
    name,
    `it has the particle groups ${listed(groups.map(labelOf))}; choose one with --group, or by its species with --species`,
  );
}
