// Writes openPMD with the BeamPhysics extension.
import type { BeamPage, Pages } from '../../beam/beam.js';
import { bunchSlotsOf } from '../../beam/bunches.js';
import { isAtCathode } from '../../beam/cathode.js';
import { T } from '../../beam/particles.js';
import { bmadNameOf } from '../../beam/species.js';
import { SPIN_COLUMNS } from '../../beam/to-table.js';
import { type Notify, option } from '../../errors.js';
import type { Output } from '../../io/output.js';
import type { Outline } from '../format.js';
import { ListWriter, NewGroup, writeHdf5 } from '../hdf5/write.js';
import { cartesianBatches, centroidOf, referenceOf, scaled } from '../raw/cartesian.js';
import { ALIVE_STATUS, AT_CATHODE_STATUS, EXTRAS_GROUP } from './read.js';
import { RECORD_UNITS, type RecordUnit, setUnit } from './records.js';

export function writeOpenPmd(
  pages: Pages,
  output: Output,
  { pageCount }: Outline,
  notify: Notify,
): Promise<void> {
  return writeHdf5(output, async (file) => {
    const basePath = pageCount > 1 ? '/data/%T/' : '/';
    file.setAttributes({
      openPMD: '2.0.0',
      openPMDextension: 'BeamPhysics;SpeciesType',
      dataType: 'openPMD',
      software: 'sdds-beam',
      basePath,
      particlesPath: 'particles/',
      iterationEncoding: 'groupBased',
      iterationFormat: basePath,
    });
    const iterations = pageCount > 1 ? file.createGroup('data') : undefined;
    let number = 0;
    for await (const page of pages) {
      number = Math.max(number + 1, page.number);
      const iteration = iterations?.createGroup(String(number).padStart(5, '0')) ?? file;
      iteration.setAttributes({ time: 0, dt: 0, timeUnitSI: 1 });
      if (!/^(electron|positron|(anti)?(proton|muon|deuteron)|helion)$/.test(page.species.name)) {
        notify(
          `${output.name}: Bmad takes ${page.species.name} in HDF5 for photons; for Bmad, write .bmad text with ${option('to')} bmad`,
        );
      }
      await writePage(
        iteration.createGroup('particles').createGroup(bmadNameOf(page.species)),
        page,
      );
      iteration.close();
    }
  });
}

async function meanTimeOf(page: BeamPage): Promise<number> {
  return page.particles.meanTime ?? (await centroidOf(page))[T];
}

async function writePage(group: NewGroup, page: BeamPage): Promise<void> {
  const { species, charge: totalCharge, layout } = page;
  const { length, momentum, time, charge, none } = RECORD_UNITS;
  const [meanTime, total, slots] = [
    await meanTimeOf(page),
    await page.particles.count(),
    bunchSlotsOf(page),
  ];
  group.setAttributes({
    speciesType: bmadNameOf(species),
    numParticles: BigInt(total),
    totalCharge,
    chargeUnitSI: 1,
  });
  if (slots > 0) group.setAttributes({ IDSlotsPerBunch: BigInt(slots) });
  setUnit(group.createGroup('position'), length);
  setUnit(group.createGroup('momentum'), momentum);
  const constant = (name: string, unit: RecordUnit, value: number | bigint): void => {
    const record = group.createGroup(name);
    setUnit(record, unit);
    record.setAttributes({ value, shape: BigInt64Array.of(BigInt(total)) });
  };
  const list = (name: string, unit: RecordUnit, isInteger = false): ListWriter => {
    const writer = group.createList(name, total, isInteger);
    setUnit(writer, unit);
    return writer;
  };
  constant('position/z', length, 0);
  constant('timeOffset', time, meanTime);
  constant(
    'particleStatus',
    none,
    BigInt((await isAtCathode(page)) ? AT_CATHODE_STATUS : ALIVE_STATUS),
  );

  constant(
    'chargeState',
    none,
    Number.isInteger(species.charge) ? BigInt(species.charge) : species.charge,
  );
  if (!page.isWeighted) constant('weight', charge, totalCharge / total || 0);
  const lists = Object.entries({
    x: list('position/x', length),
    y: list('position/y', length),
    px: list('momentum/x', momentum),
    py: list('momentum/y', momentum),
    pz: list('momentum/z', momentum),
    t: list('time', time),
    id: list('id', none, true),
    ...(page.isWeighted && { charge: list('weight', charge) }),
  }) as ['x', ListWriter][];
  const spins = SPIN_COLUMNS.every(({ name }, i) => layout.extras[i]?.name === name) ? 3 : 0;
  if (spins > 0) setUnit(group.createGroup('spin'), none);
  if (layout.extras.length > spins) group.createGroup(EXTRAS_GROUP);
  // Numbered, since a column's name need not be one that HDF5 takes.
  const extras = layout.extras.map(({ name, type, units = '' }, i) => {
    if (i < spins) return list(`spin/${name[2]}`, none);
    const writer = list(`${EXTRAS_GROUP}/${i + 1}_${name.replace(/\W/g, '_')}`, none);
    writer.setAttributes({ name, type, units });
    return writer;
  });
  page.particles.measureInPassing({ moments: 'full' });
  for await (const batch of cartesianBatches(page)) {
    for (const values of [batch.px, batch.py, batch.pz]) scaled(values, 1e6 * species.mass);
    scaled(batch.t, 1, -meanTime);
    for (const [key, writer] of lists) writer.add(batch[key], batch.count);
    extras.forEach((writer, i) => writer.add(batch.extras[i], batch.count));
  }
  // Without a lattice, Bmad takes its reference momentum from here.
  constant('totalMomentumOffset', momentum, (await referenceOf(page)) * 1e6 * species.mass);
}
