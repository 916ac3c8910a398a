// Reads and checks all of a distgen file, before any particle is drawn.
import { LIGHT_SPEED } from '../beam/particles.js';
import { ELECTRON, isSameSpecies, type Species, speciesNamed } from '../beam/species.js';
import { streamFor } from '../edit/resample/thin.js';
import { within } from '../errors.js';
import { LIMITS } from '../limits.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { cutGaussian } from './basic-types.js';
import { AXIS_DIMENSIONS, AXIS_NAMES } from './cloud.js';
import { hammersley, type Numbers, pseudoRandom } from './draw.js';
import { readSpot, type Spot } from './image.js';
import { LINE_TYPES } from './line-types.js';
import { DIMENSIONS } from './quantity.js';
import { RADIAL_TYPES } from './radial-types.js';
import { Section } from './section.js';
import { constantAt, type Distribution } from './table.js';
import { readTransforms, type Transform } from './transforms.js';

export interface Plan {
  count: number;
  charge: number;
  species: Species;
  isCathode: boolean;
  /** A cathode with an MTE of 0. */
  isCold: boolean;
  /** The time that all particles get. */
  time: number | undefined;
  dists: Map<string, Distribution>;
  spot: Spot | undefined;
  numbers: Numbers;
  isFixed: boolean;
  transforms: Transform[];
}

/** The coordinates that each variable gives. */
const VARIABLES: Record<string, string[]> = {
  ...Object.fromEntries(AXIS_NAMES.map((name) => [name, [name]])),
  r: ['x', 'y'],
  xy: ['x', 'y'],
  p: ['px', 'py', 'pz'],
  KE: ['px', 'py', 'pz'],
};
/** The variables whose distributions each start drops. */
const STARTS: Record<string, string[]> = {
  cathode: ['z', 'px', 'py', 'pz'],
  time: ['t'],
  free: [],
};

export async function readPlan(root: Section, asked: Species | undefined): Promise<Plan> {
  const count = Math.trunc(
    root.size('n_particle', DIMENSIONS.number, undefined, LIMITS.particlesPerStep),
  );
  if (count < 1) throw root.refusal('n_particle', 'it must be at least 1');
  const [charge, species, start] = [
    Math.abs(root.quantity('total_charge', DIMENSIONS.charge)),
    speciesOf(root, asked),
    root.section('start'),
  ];
  const [dropped, type] = [start.choice('type', STARTS), start.text('type')];
  for (const name of Object.keys(VARIABLES)) root.has(`${name}_dist`);
  for (const key of [
    'random',
    'random_type',
    'random_seed',
    'fix_avg_and_stds',
    'transforms',
    'output',
  ]) {
    root.has(key);
  }
  root.finish();

  const [dists, givers] = [new Map<string, Distribution>(), new Map<string, string>()];
  let spot: Spot | undefined;
  for (const key of root.keys.filter((one) => one.endsWith('_dist'))) {
    const name = key.slice(0, -5);
    if (dropped.includes(name)) {
      root.origin.notify(`${root.placeOf(key)}: a ${type} start drops it`);
      continue;
    }
    for (const axis of VARIABLES[name]) {
      if (givers.has(axis)) throw root.refusal(key, `${givers.get(axis)} gives ${axis} too`);
      givers.set(axis, key);
    }
    const section = root.section(key);
    if (name === 'xy') spot = await readSpot(section);
    else dists.set(name, await readDistribution(section, name));
    section.finish();
  }

  const isThermal = type === 'cathode' && !givers.has('pz');
  const energy = isThermal ? start.size('MTE', DIMENSIONS.energy) : undefined;
  for (const name of energy === undefined ? [] : ['px', 'py', 'pz']) {
    dists.set(name, cutGaussian(0, Math.sqrt(1e6 * species.mass * Number(energy)) / LIGHT_SPEED));
  }
  if (type === 'cathode' && !isThermal && start.has('MTE')) {
    root.origin.notify(
      `${start.placeOf('MTE')}: it is not used, since ${givers.get('pz')} gives the momenta`,
    );
  }
  const time = type === 'time' ? start.quantity('tstart', DIMENSIONS.time, 0) : undefined;
  start.finish();
  return {
    count,
    charge,
    species,
    isCathode: type === 'cathode',
    isCold: energy === 0,
    time,
    dists,
    spot,
    numbers: await numbersOf(root, count),
    isFixed: root.flag('fix_avg_and_stds', true),
    transforms: root.has('transforms') ? readTransforms(root.section('transforms')) : [],
  };
}

async function readDistribution(section: Section, name: string): Promise<Distribution> {
  const dimension =
    name === 'KE'
      ? DIMENSIONS.energy
      : (AXIS_DIMENSIONS[AXIS_NAMES.indexOf(name)] ?? DIMENSIONS.momentum);
  const dist = await (name === 'r'
    ? section.choice('type', RADIAL_TYPES)(section)
    : section.choice('type', LINE_TYPES)(section, { name, dimension }));
  if (!Number.isFinite(dist.mean + dist.sigma)) {
    throw section.refusal(undefined, 'its density is 0 everywhere, or has no finite size');
  }
  return dist.sigma === 0 ? constantAt(dist.mean) : dist;
}

function speciesOf(root: Section, asked: Species | undefined): Species {
  if (!root.has('species')) {
    if (!asked) {
      root.origin.notify(`${root.origin.name}: it names no species, so electrons are assumed`);
    }
    return asked ?? ELECTRON;
  }
  const name = root.text('species');
  const own = within(root.placeOf('species'), () => speciesNamed(name));
  if (asked && !isSameSpecies(own, asked)) {
    throw root.refusal('species', `it is ${own.name}, not ${asked.name}`);
  }
  return own;
}

/** Old files have `random_type` and `random_seed` at the top. */
async function numbersOf(root: Section, count: number): Promise<Numbers> {
  const isNew = root.either('random', 'random_type') === 'random';
  const [section, typeKey, seedKey] = isNew
    ? [root.section('random'), 'type', 'seed']
    : [root, 'random_type', 'random_seed'];
  const isPseudo =
    section.has(typeKey) && section.choice(typeKey, { hammersley: false, pseudo: true });
  const seed = section.has(seedKey) ? section.quantity(seedKey) : DEFAULT_SEED;
  const burnin =
    isNew && !isPseudo ? Math.trunc(section.quantity('burnin', DIMENSIONS.number, -1)) : -1;
  if (burnin > LIMITS.particlesPerStep) {
    throw section.refusal('burnin', `it may be at most ${LIMITS.particlesPerStep}`);
  }
  section.finish();
  if (!isPseudo) return hammersley(count, burnin);
  root.origin.notify(
    `${section.placeOf(typeKey)}: pseudo-random numbers are our own, from the seed ${seed}, so only the statistics agree with distgen's`,
  );
  return pseudoRandom(await streamFor(`distgen ${seed}`));
}
