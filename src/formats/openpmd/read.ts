// One group of openPMD particles, with the BeamPhysics extension or as a particle-in-cell code writes it.
import { inUse } from '../../beam/particles.js';
import { isConstant } from '../../beam/range.js';
import {
  ELECTRON,
  ELEMENTARY_CHARGE,
  KG_PER_MEV,
  type Species,
  speciesNamed,
  speciesNamedOr,
  speciesWith,
} from '../../beam/species.js';
import { SPIN_COLUMNS } from '../../beam/to-table.js';
import { option, within } from '../../errors.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { isText, type SddsType, TYPES } from '../../sdds/values.js';
import { inNaturalOrder } from '../../text/natural-order.js';
import type { ReadContext } from '../format.js';
import { attributeOf, childOf, type Hdf5Group, isGroup } from '../hdf5/nodes.js';
import { classify, kindFinder, LOST, type RawPage, stretches } from '../raw/batch.js';
import { isCheetahExport, isWeightingPerLength, type Iteration, timeReader } from './dialects.js';
import { labelOf, type ReadRecord, RECORD_UNITS, type Records } from './records.js';

export const [AT_CATHODE_STATUS, ALIVE_STATUS] = [0, 1];
/** The group in which we keep a beam's further columns. */
export const EXTRAS_GROUP = 'sddsColumns';

export function recordsPage(records: Records, iteration: Iteration, context: ReadContext): RawPage {
  const { file, group, total, ids } = records;
  const { length, momentum } = RECORD_UNITS;
  const readTime = timeReader(records, iteration);
  // A run of two dimensions or one has no place across.
  const isFlat = isWeightingPerLength(records);
  const across = (path: string): ReadRecord =>
    isFlat ? (records.withOffset(path, length) ?? (() => {})) : records.required(path, length);
  const moving = Object.entries({
    x: across('position/x'),
    y: across('position/y'),
    px: records.required('momentum/x', momentum),
    py: records.required('momentum/y', momentum),
    pz: records.required('momentum/z', momentum),
    t: readTime,
  } satisfies Record<string, ReadRecord>) as ['x', ReadRecord][];
  let readZ = records.withOffset('position/z', length);
  if (readZ && isCheetahExport(records, readZ, readTime)) {
    context.notify(
      `${file.name}: z is c times t, as Cheetah writes it, so the beam is on one plane and z is not used`,
    );
    readZ = undefined;
  }
  if (isFlat) {
    context.notify(
      `${file.name}: its weights are per length or area, so it has no charge of its own; ${option('charge')} gives one`,
    );
  }
  const [weight, weighting, mass, charge, status, chargeState] = [
    'weight',
    'weighting',
    'mass',
    'charge',
    'particleStatus',
    'chargeState',
  ].map((path) => records.optional(path));
  const isClassified =
    mass !== undefined && charge !== undefined && attributeOf(group, 'speciesType') === undefined;
  const readStates = isAtom(group) ? chargeState : undefined;
  const stated = isClassified || readStates ? undefined : statedSpecies(file.name, group, context);
  const species = stated ? [stated] : isClassified && total === 0 ? speciesOfConstants(group) : [];
  const isAtCathode =
    status !== undefined &&
    total > 0 &&
    records.preview([status], ([values]) => !values.includes(ALIVE_STATUS));
  const liveStatus = isAtCathode ? AT_CATHODE_STATUS : ALIVE_STATUS;
  const reference = records.constant('totalMomentumOffset', momentum) ?? 0;
  const kindOf = kindFinder(species, file.name, (state: number) => ionOf(group, state, context));
  const totalCharge =
    Math.abs(
      Number(attributeOf(group, 'totalCharge') ?? 0) *
        Number(attributeOf(group, 'chargeUnitSI') ?? 1),
    ) || 0;
  const own = extrasOf(records);
  const extras = [
    ...spinOf(records).filter(
      ({ column }) => !own.some((item) => item.column.name === column.name),
    ),
    ...own,
  ];
  const page: RawPage = {
    species,
    hasIds: ids !== undefined,
    isInElectronVolts: true,
    totalCharge,
    idSlots: Number(attributeOf(group, 'IDSlotsPerBunch') ?? 0),
    extras: extras.map(({ column }) => column),
    isAtCathode,
    whyImplausible: ({ length: extent }) =>
      isAtCathode &&
      extent > 0 &&
      'its particles have the status 0, at the cathode, but do not lie on one plane',
    get pCentral() {
      return reference > 0
        ? (1e-6 * reference) / (context.species ?? species[0] ?? ELECTRON).mass
        : undefined;
    },
    chargeFactor(sum, chosen) {
      if (isFlat) return 0;
      const each = Math.abs(chosen.charge) * ELEMENTARY_CHARGE;
      const countsParticles = !weight || Math.abs(sum * each - totalCharge) < 0.5 * totalCharge;
      return countsParticles ? each : 1;
    },
    async *rows(batch, place) {
      const [statuses, masses, charges] = batch.spares;
      for await (const start of stretches(file.name, total, batch)) {
        const { count, kind } = batch;
        readZ?.(start, count, batch.z);
        (weight ?? weighting)?.(start, count, batch.charge);
        if (isClassified) {
          mass(start, count, masses);
          charge(start, count, charges);
          classify(
            batch,
            page.species,
            batch.scale(masses, 1 / KG_PER_MEV),
            batch.scale(charges, 1 / ELEMENTARY_CHARGE),
            place,
          );
        }
        readStates?.(start, count, charges);
        for (let row = 0; readStates && row < count; row++) kind[row] = kindOf(charges[row]);
        status?.(start, count, statuses);
        const hasLost =
          status && !(statuses[0] === liveStatus && isConstant(inUse(statuses, count)));
        for (let row = 0; hasLost && row < count; row++) {
          if (statuses[row] !== liveStatus) kind[row] = LOST;
        }
        if (!batch.isOnlyCounted) {
          for (const [key, read] of moving) read(start, count, batch[key]);
          extras.forEach(({ read }, i) => read(start, count, batch.extras[i]));
          ids?.readIds(start, batch, place);
        }
        yield;
      }
    },
  };
  return page;
}

/** By `speciesType`, or else by a label that happens to name one. Undefined for a name that we do not know. */
export function knownSpecies(group: Hdf5Group): Species | undefined {
  try {
    return speciesNamed(String(attributeOf(group, 'speciesType') ?? labelOf(group)));
  } catch {
    return undefined;
  }
}

/** A group without rows still has the constants of its species. */
function speciesOfConstants(group: Hdf5Group): Species[] {
  const [mass, charge] = ['mass', 'charge'].map((name) => {
    const node = childOf(group, name);
    return node
      ? Number(attributeOf(node, 'value')) * Number(attributeOf(node, 'unitSI') ?? 1)
      : NaN;
  });
  return mass > 0 && charge ? [speciesWith(mass / KG_PER_MEV, charge / ELEMENTARY_CHARGE)] : [];
}

function statedSpecies(name: string, group: Hdf5Group, context: ReadContext): Species | undefined {
  const type = attributeOf(group, 'speciesType');
  if (type === undefined) return knownSpecies(group);
  return within(name, () => speciesNamedOr(String(type), context.species));
}

/** The species of a charge state, in a group for which `isAtom` holds. */
function ionOf(group: Hdf5Group, state: number, context: ReadContext): Species {
  const suffix = `${state < 0 ? '-' : '+'}${Math.abs(state) === 1 ? '' : Math.abs(state)}`;
  return speciesNamedOr(`${attributeOf(group, 'speciesType')}${suffix}`, context.species);
}

/** Bmad names the atom or molecule alone, as `#12C` or `H2`, and gives each particle a `chargeState`. */
function isAtom(group: Hdf5Group): boolean {
  return /^(#\d+[A-Z][a-z]{0,2}|@M[\d.]+|([A-Z][a-z]?\d*)+)$/.test(
    String(attributeOf(group, 'speciesType') ?? ''),
  );
}

interface Extra {
  column: ColumnDefinition;
  read: ReadRecord;
}

/** Bmad writes constant zeros where it tracks no spin. */
function spinOf(records: Records): Extra[] {
  const paths = ['spin/x', 'spin/y', 'spin/z'];
  const nodes = paths.flatMap((path) => childOf(records.group, path) ?? []);
  if (nodes.length < 3 || nodes.every((node) => attributeOf(node, 'value') === 0)) return [];
  return SPIN_COLUMNS.map((column, i) => ({
    column,
    read: records.required(paths[i], RECORD_UNITS.none, false),
  }));
}

function extrasOf({ file, group, total }: Records): Extra[] {
  const own = childOf(group, EXTRAS_GROUP);
  return (isGroup(own) ? own.keys().sort(inNaturalOrder) : []).flatMap((key) => {
    const node = childOf(own, key);
    if (!node || isGroup(node)) return [];
    const [name, type, units] = ['name', 'type', 'units'].map((field) =>
      String(attributeOf(node, field) ?? ''),
    );
    const isNumeric = Object.hasOwn(TYPES, type) && !isText(type as SddsType);
    const column = {
      name: name || key,
      type: isNumeric ? (type as SddsType) : 'double',
      units: units || undefined,
    };
    const list = file.listOf(node, total);
    return [{ column, read: list.read.bind(list) }];
  });
}
