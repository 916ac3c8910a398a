import { listed, quoted, usageError } from '../errors.js';
import { LIGHT_SPEED } from './particles.js';

export interface Species {
  name: string;
  /** mc² in MeV. */
  mass: number;
  /** In elementary charges. */
  charge: number;
}

/** C */
export const ELEMENTARY_CHARGE = 1.602176634e-19;
/** The mass in kg of 1 MeV/c². */
export const KG_PER_MEV = (1e6 * ELEMENTARY_CHARGE) / LIGHT_SPEED ** 2;

export const ELECTRON: Species = { name: 'electron', mass: 0.51099895, charge: -1 };

/** CODATA 2018, under the names of openPMD and Bmad. */
const KNOWN: readonly Species[] = [
  ELECTRON,
  { name: 'positron', mass: ELECTRON.mass, charge: 1 },
  { name: 'proton', mass: 938.27208816, charge: 1 },
  { name: 'antiproton', mass: 938.27208816, charge: -1 },
  { name: 'muon', mass: 105.6583755, charge: -1 },
  { name: 'antimuon', mass: 105.6583755, charge: 1 },
  { name: 'deuteron', mass: 1875.61294257, charge: 1 },
  { name: 'H-', mass: 939.29408606, charge: -1 },
  { name: 'H2+', mass: 1877.05517527, charge: 1 },
];

/** A known name, or the form `m=938.3MeV,q=1` that stands for any other species. */
export function speciesNamed(name: string): Species {
  const plain = name.trim().toLowerCase().replace(/s$/, '');
  const known = KNOWN.find((species) => species.name.toLowerCase() === plain);
  if (known) return known;
  const [, mass, charge] = (/^m=(.+)mev,q=(.+)$/.exec(plain) ?? []).map(Number);
  if (mass > 0 && mass < Infinity && Number.isFinite(charge) && charge !== 0) {
    return speciesWith(mass, charge);
  }
  const names = listed(KNOWN.map((species) => species.name));
  throw usageError(`unknown species ${quoted(name)}; give one of ${names}, or m=938.3MeV,q=1`);
}

/** Files round their constants, so a known species that is close enough is meant. */
export function speciesWith(mass: number, charge: number): Species {
  const isClose = (a: number, b: number): boolean => Math.abs(a / b - 1) < 2e-4;
  const known = KNOWN.find(
    (species) => isClose(mass, species.mass) && isClose(charge, species.charge),
  );
  return known ?? { name: `m=${mass}MeV,q=${charge}`, mass, charge };
}
