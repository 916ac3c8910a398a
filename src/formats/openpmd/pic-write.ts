// Writes the plain openPMD that openPMD-api opens: a snapshot for plasma codes, and a monitor for ImpactX.
import { LIGHT_SPEED, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import { ELECTRON, ELEMENTARY_CHARGE, KG_PER_MEV } from '../../beam/species.js';
import { option, quoted, usageError } from '../../errors.js';
import { ListWriter, NewGroup, NewNode, writeHdf5 } from '../hdf5/write.js';
import {
  cartesianBatches,
  centroidOf,
  referenceOf,
  scaled,
  snapshotTime,
} from '../raw/cartesian.js';
import {
  kineticOf,
  onePage,
  referenceAt,
  relativeBatches,
  unitChargeOf,
} from '../raw/reference.js';

/** The powers of m, kg, s and A. */
const DIMENSIONS: Partial<Record<string, number[]>> = {
  position: [1],
  positionOffset: [1],
  momentum: [1, 1, -1],
  charge: [0, 0, 1, 1],
  mass: [0, 1],
};
const IMPACTX_PARTICLES: Partial<Record<string, string>> = {
  electron: 'electron',
  positron: 'positron',
  proton: 'proton',
  'H-': 'Hminus',
};

/** The one group of particles of a new file. */
class PicGroup {
  readonly group: NewGroup;
  private readonly records = new Set<string>();

  constructor(
    root: NewGroup,
    label: string,
    private readonly total: number,
    private readonly dimensions = DIMENSIONS,
  ) {
    root.setAttributes({
      openPMD: '1.1.0',
      openPMDextension: { uint32: 0 },
      basePath: '/data/%T/',
      particlesPath: 'particles/',
      iterationEncoding: 'groupBased',
      iterationFormat: '/data/%T/',
      software: 'sdds-beam',
    });
    const iteration = root.createGroup('data').createGroup('0');
    // HiPACE++ starts its clock at this time.
    iteration.setAttributes({ time: 0, dt: 1, timeUnitSI: 1 });
    this.group = iteration.createGroup('particles').createGroup(label);
  }

  list(path: string): ListWriter {
    this.addRecordOf(path);
    const writer = this.group.createList(path, this.total, path === 'id');
    this.describe(writer, path);
    return writer;
  }

  constant(path: string, value: number): void {
    this.addRecordOf(path);
    const component = this.group.createGroup(path);
    component.setAttributes({ value, shape: BigUint64Array.of(BigInt(this.total)) });
    this.describe(component, path);
  }

  private addRecordOf(path: string): void {
    const [record, component] = path.split('/');
    if (!component || this.records.has(record)) return;
    this.records.add(record);
    this.describeRecord(this.group.createGroup(record), record);
  }

  private describe(component: NewNode, path: string): void {
    component.setAttributes({ unitSI: 1 });
    if (!path.includes('/')) this.describeRecord(component, path);
  }

  private describeRecord(record: NewNode, name: string): void {
    record.setAttributes({
      unitDimension: Float64Array.from({ length: 7 }, (_, i) => this.dimensions[name]?.[i] ?? 0),
      timeOffset: 0,
      macroWeighted: { uint32: Number(name === 'weighting') },
      weightingPower: Number(['momentum', 'weighting', 'charge', 'mass'].includes(name)),
    });
  }
}

export const writeSnapshot = onePage(async (page, output, { group: label = 'beam', z0 = 0 }) => {
  if (!/^[A-Za-z_][\w-]*$/.test(label)) {
    throw usageError(
      `${option('group')} must be a name of letters, digits and _, not ${quoted(label)}, since it goes into an input file`,
    );
  }
  const { species } = page;
  const [mass, charge] = [species.mass * KG_PER_MEV, species.charge * ELEMENTARY_CHARGE];
  const [time, total, range] = [
    await snapshotTime(page, 'a particle-in-cell code'),
    await page.particles.count(),
    new Range(),
  ];
  await writeHdf5(output, async (root) => {
    const file = new PicGroup(root, label, total);
    const lists = [
      'position/x',
      'position/y',
      'position/z',
      'momentum/x',
      'momentum/y',
      'momentum/z',
      'weighting',
      'id',
    ].map((path) => file.list(path));
    // WarpX needs these, and HiPACE++ ignores them.
    for (const axis of 'xyz') file.constant(`positionOffset/${axis}`, 0);
    file.constant('charge', charge);
    file.constant('mass', mass);
    for await (const batch of cartesianBatches(page, time)) {
      const momenta = [batch.px, batch.py, batch.pz].map((values) =>
        scaled(values, mass * LIGHT_SPEED),
      );
      const columns = [
        batch.x,
        batch.y,
        scaled(batch.z, 1, z0),
        ...momenta,
        scaled(batch.charge, 1 / Math.abs(charge)),
        batch.id,
      ];
      lists.forEach((list, i) => list.add(columns[i], batch.count));
      range.add(batch.z, batch.count);
    }
  });
  const other = species === ELECTRON ? {} : { OTHER_KG: mass, OTHER_COULOMB: charge };
  return {
    LABEL: label,
    KG: mass,
    COULOMB: charge,
    Z0: z0,
    ZMIN: range.min,
    ZMAX: range.max,
    ...other,
  };
});

export const writeMonitor = onePage(async (page, output) => {
  const { species } = page;
  const reference = referenceAt(await referenceOf(page));
  const [{ p, gamma, beta }, time, total] = [
    reference,
    (await centroidOf(page))[T],
    await page.particles.count(),
  ];
  await writeHdf5(output, async (root) => {
    const file = new PicGroup(root, 'beam', total, { position: [1], positionOffset: [1] });
    file.group.setAttributes({
      beta_ref: beta,
      gamma_ref: gamma,
      beta_gamma_ref: p,
      pz_ref: p,
      pt_ref: -gamma,
      mass_ref: species.mass * KG_PER_MEV,
      charge_ref: species.charge * ELEMENTARY_CHARGE,
      charge_C: page.charge,
      ...Object.fromEntries(
        ['s', 'x', 'y', 'z', 't', 'px', 'py'].map((name) => [`${name}_ref`, 0]),
      ),
    });
    const lists = [
      'position/x',
      'position/y',
      'position/t',
      'momentum/x',
      'momentum/y',
      'momentum/t',
      'weighting',
      'id',
    ].map((path) => file.list(path));
    for (const axis of 'xyt') file.constant(`positionOffset/${axis}`, 0);
    for (const axis of 'xyz') file.constant(`spin/${axis}`, 0);
    file.constant('qm', species.charge / (1e6 * species.mass));
    for await (const { x, y, t, px, py, gain, charge, id, count } of relativeBatches(
      page,
      reference,
      time,
    )) {
      const columns = [
        x,
        y,
        scaled(t, LIGHT_SPEED),
        scaled(px, 1 / p),
        scaled(py, 1 / p),
        scaled(gain, -1 / p),
        scaled(charge, 1 / unitChargeOf(species)),
        id,
      ];
      lists.forEach((list, i) => list.add(columns[i], count));
    }
  });
  const particle = IMPACTX_PARTICLES[species.name];
  return {
    MEV: kineticOf(p) * species.mass,
    COULOMB: page.charge,
    PARTICLE: particle,
    ...(!particle && { MASS: species.mass, STATE: species.charge }),
  };
});
