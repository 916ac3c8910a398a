// Writes openPMD with the BeamPhysics extension.
import type { BeamPage, Pages } from '../../beam/beam.js';
import { bunchSlotsOf } from '../../beam/bunches.js';
import { T } from '../../beam/particles.js';
import { bmadNameOf } from '../../beam/species.js';
import type { Output } from '../../files/output.js';
import type { Outline } from '../format.js';
import { ListWriter, writeHdf5, type Hdf5Group } from '../hdf5/file.js';
import { cartesianBatches, centroidOf, scaled } from '../raw/cartesian.js';
import { ALIVE_STATUS, EXTRAS_GROUP } from './read.js';
import { RECORD_UNITS, setAttributes, setUnit, type RecordUnit } from './records.js';

export function writeOpenPmd(pages: Pages, output: Output, { pageCount }: Outline): Promise<void> {
  return writeHdf5(output, async (file) => {
    const basePath = pageCount > 1 ? '/data/%T/' : '/';
    setAttributes(file, {
      openPMD: '2.0.0',
      openPMDextension: 'BeamPhysics;SpeciesType',
      dataType: 'openPMD',
      software: 'sdds-beam',
      basePath,
      particlesPath: 'particles/',
      iterationEncoding: 'groupBased',
      iterationFormat: basePath,
    });
    const iterations = pageCount > 1 ? file.create_group('data') : undefined;
    let number = 0;
    for await (const page of pages) {
      number = Math.max(number + 1, page.number);
      const iteration = iterations?.create_group(String(number).padStart(5, '0')) ?? file;
      setAttributes(iteration, { time: 0, dt: 0, timeUnitSI: 1 });
      await writePage(
        iteration.create_group('particles').create_group(bmadNameOf(page.species)),
        page,
      );
    }
  });
}

async function writePage(group: Hdf5Group, page: BeamPage): Promise<void> {
  const { species, charge: totalCharge, layout } = page;
  const { length, momentum, time, charge, none } = RECORD_UNITS;
  const [meanTime, total, slots] = [
    (await centroidOf(page))[T],
    await page.particles.count(),
    bunchSlotsOf(page),
  ];
  setAttributes(group, {
    speciesType: bmadNameOf(species),
    numParticles: BigInt(total),
    totalCharge,
    chargeUnitSI: 1,
  });
  if (slots > 0) setAttributes(group, { IDSlotsPerBunch: BigInt(slots) });
  setUnit(group.create_group('position'), length);
  setUnit(group.create_group('momentum'), momentum);
  const constant = (name: string, unit: RecordUnit, value: number | bigint): void => {
    const record = group.create_group(name);
    setUnit(record, unit);
    setAttributes(record, { value });
    record.create_attribute('shape', BigInt64Array.of(BigInt(total)), [1], '<q');
  };
  const list = (name: string, unit: RecordUnit, isInteger = false): ListWriter => {
    const writer = new ListWriter(group, name, total, isInteger);
    setUnit(writer.dataset, unit);
    return writer;
  };
  constant('position/z', length, 0);
  constant('timeOffset', time, meanTime);
  constant('particleStatus', none, BigInt(ALIVE_STATUS));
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
  if (layout.extras.length > 0) group.create_group(EXTRAS_GROUP);
  // Numbered, since a column's name need not be one that HDF5 takes.
  const extras = layout.extras.map(({ name, type, units = '' }, i) => {
    const writer = list(`${EXTRAS_GROUP}/${i + 1}_${name.replace(/\W/g, '_')}`, none);
    setAttributes(writer.dataset, { name, type, units });
    return writer;
  });
  for await (const batch of cartesianBatches(page)) {
    for (const values of [batch.px, batch.py, batch.pz]) scaled(values, 1e6 * species.mass);
    scaled(batch.t, 1, -meanTime);
    for (const [key, writer] of lists) writer.add(batch[key], batch.count);
    extras.forEach((writer, i) => writer.add(batch.extras[i], batch.count));
  }
}
