// A kinetic energy in place of a momentum, as hadron and gun people give it.
import { type Notify, option, usageError } from '../errors.js';
import type { OptionTable } from '../options/table.js';
import { withUnit } from '../text/display-units.js';
import { ATOMIC_MASS_UNIT, type Species } from './species.js';
import { type Dimensioned, inUnitsOf, valueWithUnit } from './units.js';

export const KINETIC_ENERGY_OPTION = {
  kineticEnergy: {
    type: 'number',
    unit: 'MeV',
    help: 'The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u',
  },
} as const satisfies OptionTable;

/** The βγ that the option `key` or else a kinetic energy gives. Undefined if there is neither. */
export function momentumOf(
  key: string,
  momentum: Dimensioned | undefined,
  energy: Dimensioned | undefined,
  { mass }: Species,
  notify: Notify,
): number | undefined {
  if (energy !== undefined) {
    if (momentum !== undefined) {
      throw usageError(`give ${option(key)} or ${option('kineticEnergy')}, not both`);
    }
    const [, amount, perUnit] = /^(.*?)(\/u)?\s*$/s.exec(String(energy)) ?? [];
    const kinetic = inUnitsOf('kineticEnergy', amount, 'MeV') / (perUnit ? ATOMIC_MASS_UNIT : mass);
    if (!(kinetic > 0 && kinetic < Infinity)) {
      throw usageError(`${option('kineticEnergy')} must be above 0, not ${energy}`);
    }
    return Math.sqrt(kinetic * (kinetic + 2));
  }
  if (momentum === undefined) return undefined;
  const p = valueWithUnit(key, momentum, 'momentum', mass);
  // Taken as a kinetic energy, the same number would give this βγ.
  if (/eV\s*$/i.test(String(momentum)) && Math.sqrt(p * (p + 2)) > 1.05 * p) {
    const kinetic = withUnit((Math.hypot(1, p) - 1) * mass, 'MeV');
    notify(
      `${option(key)} ${momentum} is a momentum, which is a kinetic energy of ${kinetic}; ${option('kineticEnergy')} gives an energy`,
    );
  }
  return p;
}
