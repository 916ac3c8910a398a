// An ImpactX monitor: openPMD records, on one plane and relative to a reference particle.
import { LIGHT_SPEED } from '../../beam/particles.js';
import { ELEMENTARY_CHARGE, KG_PER_MEV, speciesWith } from '../../beam/species.js';
import { dataError } from '../../errors.js';
import { attributeOf } from '../hdf5/nodes.js';
import { type RawPage, stretches } from '../raw/batch.js';
import { fromRelative, referenceAt } from '../raw/reference.js';
import { RECORD_UNITS, type Records } from './records.js';

export function monitorPage(records: Records): RawPage {
  const { file, group, total, ids } = records;
  if (attributeOf(group, 'mass_ref') === 0) {
    throw dataError(
      file.name,
      "these are ImpactX's lost particles, which have no reference; a monitor's file is needed",
    );
  }
  const [reference, mass, charge] = ['beta_gamma_ref', 'mass_ref', 'charge_ref'].map((name) => {
    const value = Number(attributeOf(group, name));
    if (!value) {
      throw dataError(
        file.name,
        `${group.path} has position/t as an ImpactX monitor does, but no attribute ${name}`,
      );
    }
    return value;
  });
  const paths = [
    'position/x',
    'momentum/x',
    'position/y',
    'momentum/y',
    'position/t',
    'momentum/t',
  ];
  const readers = paths.map((path) => records.required(path, RECORD_UNITS.none, false));
  const weighting = records.optional('weighting');
  return {
    species: [speciesWith(mass / KG_PER_MEV, charge / ELEMENTARY_CHARGE)],
    hasIds: ids !== undefined,
    pCentral: reference,
    isAboutReference: true,
    chargeFactor: () => Math.abs(charge),
    async *rows(batch, place) {
      for await (const start of stretches(file.name, total, batch)) {
        readers.forEach((read, i) => read(start, batch.count, batch.coordinates[i]));
        weighting?.(start, batch.count, batch.charge);
        ids?.readIds(start, batch, place);

        batch.scale(batch.t, 1 / LIGHT_SPEED);
        // The last momentum is −Δγ/(β₀γ₀).
        fromRelative(batch, referenceAt(reference), reference, -reference);
        yield;
      }
    },
  };
}
