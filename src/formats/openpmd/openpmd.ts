// openPMD in HDF5: its iterations and particle groups.
import { isSameSpecies } from '../../beam/species.js';
import { dataError, listed, option, SddsBeamError } from '../../errors.js';
import { type BeamFormat, type Probe, type ReadContext, USUAL_CAPABILITIES } from '../format.js';
import { Hdf5File, hdf5Of } from '../hdf5/file.js';
import {
  attributeOf,
  childOf,
  type Hdf5Group,
  type Hdf5Node,
  isGroup,
  numberedGroups,
} from '../hdf5/nodes.js';
import type { RawPage } from '../raw/batch.js';
import { monitorPage } from './impactx.js';
import { writeMonitor, writeSnapshot } from './pic-write.js';
import { knownSpecies, recordsPage } from './read.js';
import { labelOf, Records } from './records.js';
import { writeOpenPmd } from './write.js';

export const openpmd: BeamFormat = {
  name: 'openpmd',
  title: 'openPMD',
  extensions: ['h5', 'hdf5'],
  units: 'm, eV/c, s, C',
  conventions:
    'HDF5 with the BeamPhysics extension, or plain as particle-in-cell codes write it (`--group` picks a label). Each iteration is a page. Offsets and weighting are applied, spin is carried, and the status 1 is kept, or else 0, the cathode. In a LUME archive, `--group` picks a beam. Written with z = 0, the mean t as `timeOffset`, and further columns under `sddsColumns`.',
  holds: { ...USUAL_CAPABILITIES, extras: true, bunches: true },
  detect: ({ hdf5 }) =>
    hdf5 !== undefined &&
    (attributeOf(hdf5.root, 'openPMD') !== undefined ||
      holdsParticles(hdf5.root) ||
      isLumeArchive(hdf5.root)),
  isRewritable(probe) {
    const { root } = hdf5Of(probe);
    return (
      !isLumeArchive(root) && String(attributeOf(root, 'openPMDextension')).includes('BeamPhysics')
    );
  },
  evidence: 'Run in Bmad and openPMD-beamphysics',
  loading: `to load it in Bmad, or in Python with openPMD-beamphysics:
beam_init%position_file = '<OUT>'
ParticleGroup("<OUT>")`,
  read: readIterations,
  write: writeOpenPmd,
};

export const openpmdPic: BeamFormat = {
  name: 'openpmd-pic',
  title: 'openPMD for WarpX, HiPACE++ and FBPIC',
  extensions: [],
  ending: '.h5',
  units: 'm, kg m/s, kg, C',
  conventions:
    'A snapshot at the mean t, centred on `--z0`, in the group `--group` (default `beam`). In normalized units, HiPACE++ also needs `LABEL.plasma_density`, and the mass and the charge in those of an electron and in e.',
  holds: { ...USUAL_CAPABILITIES, pages: false, arrivalTime: false },
  evidence: "Run in WarpX and HiPACE++; FBPIC's call is from runs outside our tests",
  flags: '`--to`, a known charge',
  takes: ['z0', 'group'],
  needsCharge: true,
  loading: `the bunch lies between z = <ZMIN> and <ZMAX> m, and what is outside the box is left out; to load it in WarpX:
particles.species_names = <LABEL>
<LABEL>.injection_style = external_file
<LABEL>.injection_file = <OUT>
# In HiPACE++:
beams.names = <LABEL>
<LABEL>.injection_type = from_file
<LABEL>.input_file = <OUT>
<LABEL>.mass = <OTHER_KG>
<LABEL>.charge = <OTHER_COULOMB>
# In FBPIC:
add_particle_bunch_openPMD(sim, <COULOMB>, <KG>, "<OUT>", z_off=<Z0>, iteration=0)`,
  detect: () => false,
  read: readIterations,
  write: writeSnapshot,
};

export const impactx: BeamFormat = {
  name: 'impactx',
  title: 'ImpactX',
  extensions: [],
  units: 'm, momenta relative to the reference',
  conventions:
    'An openPMD monitor. t is the delay behind the reference, whose place is not added. Each iteration is read as a page. Written for the `source` element of version 25.02 and later.',
  ending: '.h5',
  holds: { ...USUAL_CAPABILITIES, weights: false, pages: false, arrivalTime: false },
  evidence:
    'Read by openPMD-api and tracked in ImpactX; the `source` element is from its source, and has not been run',
  flags: '`--to`, a known charge',
  needsCharge: true,
  loading: `ImpactX does not read the reference from the file, so another energy makes another beam; put source first in lattice.elements, and give:
beam.kin_energy = <MEV>
beam.particle = <PARTICLE>
# From Python, set the mass to <MASS> MeV and the charge state to <STATE>.
beam.charge = <COULOMB>
beam.units = static
beam.distribution = empty
source.type = source
source.distribution = openPMD
source.openpmd_path = <OUT>`,
  detect: () => false,
  read: readIterations,
  write: writeMonitor,
};

function* readIterations(probe: Probe, context: ReadContext): Generator<RawPage> {
  const file = hdf5Of(probe);
  const labels = new Set<string>();
  let isEmpty = true;
  const archived = isLumeArchive(file.root) ? archivedBeam(file, context.group) : undefined;
  for (const iteration of archived ? [archived] : iterationsOf(file.root)) {
    const groups = particleGroups(
      archived ?? childOf(iteration, String(attributeOf(file.root, 'particlesPath') ?? '')),
    );
    for (const group of groups) labels.add(labelOf(group));
    const group = chooseGroup(
      file.name,
      groups,
      archived ? { ...context, group: undefined } : context,
    );
    if (!group) continue;
    isEmpty = false;
    const records = new Records(file, group);
    const time =
      Number(attributeOf(iteration, 'time') ?? 0) *
      Number(attributeOf(iteration, 'timeUnitSI') ?? 1);
    yield childOf(group, 'position/t')
      ? monitorPage(records)
      : recordsPage(records, { time, number: Number(labelOf(iteration)) }, context);
  }
  if (!isEmpty) return;
  if (labels.size > 0) {
    throw dataError(
      file.name,
      `it has no group ${context.group}; ${option('group')} takes ${listed(labels)}`,
    );
  }
  throw new SddsBeamError(
    'not-a-beam',
    `${file.name}: not a beam: the openPMD file has no particle records`,
  );
}

function holdsParticles(group: Hdf5Group): boolean {
  return ['position/x', 'position/z'].some((path) => childOf(group, path));
}

function isLumeArchive(root: Hdf5Group): boolean {
  return (
    isGroup(childOf(root, 'output/particles')) ||
    String(attributeOf(root, 'dataType')).startsWith('lume-')
  );
}

/** `wanted` is a path or its last part. The start comes first, so `initial_particles` means that. */
function archivedBeam({ name, root }: Hdf5File, wanted: string | undefined): Hdf5Group {
  const outputs = [childOf(root, 'output/particles')]
    .filter(isGroup)
    .flatMap((group) => numberedGroups(group));
  const beams = [
    childOf(root, 'initial_particles'),
    childOf(root, 'particles/initial_particles'),
    ...outputs,
  ]
    .filter(isGroup)
    .filter((group) => particleGroups(group).length > 0);
  const chosen =
    wanted === undefined
      ? beams
      : beams
          .filter(
            (group) =>
              labelOf(group) === wanted || group.path === `/${wanted.replace(/^\/|\/$/g, '')}`,
          )
          .slice(0, 1);
  if (chosen.length === 1) return chosen[0];
  throw dataError(
    name,
    `this LUME archive has the beams ${listed(beams.map(({ path }) => path.slice(1)))}; choose one with ${option('group')}`,
  );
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

function particleGroups(group: Hdf5Node | undefined): Hdf5Group[] {
  if (!isGroup(group)) return [];
  return holdsParticles(group) ? [group] : numberedGroups(group).filter(holdsParticles);
}

function chooseGroup(
  name: string,
  groups: Hdf5Group[],
  context: ReadContext,
): Hdf5Group | undefined {
  if (context.isGroupShared && groups.length === 1) return groups[0];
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
    `it has the particle groups ${listed(groups.map(labelOf))}; choose one with ${option('group')}, or by its species with ${option('species')}`,
  );
}
