// The kinds of particle, and the names that codes give them.
import { listed, quoted, usageError } from '../errors.js';
import { LIGHT_SPEED } from './particles.js';

export interface Species {
  name: string;
  /** mc² in MeV. */
  mass: number;
  /** In elementary charges. */
  charge: number;
  /** True for an ion whose mass number stands for its mass in u. */
  isRough?: boolean;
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
  { name: 'antideuteron', mass: 1875.61294257, charge: -1 },
  { name: 'helion', mass: 2808.39160743, charge: 2 },
  { name: 'H-', mass: 939.29408606, charge: -1 },
  { name: 'H2+', mass: 1877.05517527, charge: 1 },
];

/** MeV */
export const ATOMIC_MASS_UNIT = 931.49410242;
/** In u. Carbon 12 defines the unit, and the others are the atoms that their mass numbers miss by over 0.3%. */
const ATOMIC_MASSES: Partial<Record<string, number>> = {
  '#1H': 1.00782503223,
  '#2H': 2.01410177812,
  '#3H': 3.0160492779,
  '#3He': 3.0160293201,
  '#12C': 12,
};

/** A known name, an ion as Bmad writes it, or the form `m=938.3MeV,q=1` that stands for any species. */
export function speciesNamed(name: string): Species {
  const plain = name
    .trim()
    .toLowerCase()
    .replace(/s$/, '')
    .replace(/^anti[-_ ]/, 'anti')
    .replace(/^h\+$/, 'proton');
  const known =
    KNOWN.find((species) => species.name.toLowerCase() === plain) ?? ionNamed(name.trim());
  if (known) return known;
  const [, mass, charge] = (/^m=(.+)mev,q=(.+)$/.exec(plain) ?? []).map(Number);
  if (mass > 0 && mass < Infinity && Number.isFinite(charge) && charge !== 0) {
    return speciesWith(mass, charge);
  }
  const names = listed(KNOWN.map((species) => species.name));
  throw usageError(
    `unknown species ${quoted(name)}; give one of ${names}, an ion such as #12C+6, or m=938.3MeV,q=1`,
  );
}

/** `#12C+6` is 12 u less six electrons. `@M12.0+6` gives the atom's mass in u. */
function ionNamed(name: string): Species | undefined {
  const [, isotope, nucleons, atomicMass, signs, digits] =
    /^(?:(#(\d+)[A-Z][a-z]{0,2})|@M(\d+\.?\d*))([+]+|-+)(\d*)$/.exec(name) ?? [];
  const charge = signs && chargeStateOf(signs, digits);
  if (!charge) return undefined;
  const exact = ATOMIC_MASSES[isotope] ?? (atomicMass ? Number(atomicMass) : undefined);
  const mass = (exact ?? Number(nucleons)) * ATOMIC_MASS_UNIT - charge * ELECTRON.mass;
  return mass > 0 ? { name, mass, charge, isRough: exact === undefined } : undefined;
}

/** The species that a file names. One that we do not know is the one that the user asked for. */
export function speciesNamedOr(name: string, asked: Species | undefined): Species {
  try {
    return speciesNamed(name);
  } catch (error) {
    const state = /[^+-]([+]+|-+)(\d*)$/.exec(name.trim());
    if (!asked) throw error;
    const charge = state ? chargeStateOf(state[1], state[2]) : asked.charge;
    return charge === asked.charge
      ? asked
      : speciesWith(asked.mass + (asked.charge - charge) * ELECTRON.mass, charge);
  }
}

/** The charge state that `++` or `+2` stands for. */
function chargeStateOf(signs: string, digits: string): number {
  return (signs[0] === '+' ? 1 : -1) * (digits ? Number(digits) : signs.length);
}

/** Ions go by several names, and files round their masses. */
export function isSameSpecies(a: Species, b: Species): boolean {
  const tolerance = a.isRough || b.isRough ? 3e-3 : 2e-4;
  return (
    a === b ||
    (Math.abs(a.mass / b.mass - 1) < tolerance && Math.abs(a.charge / b.charge - 1) < 2e-4)
  );
}

/** Where two names mean one ion, a mass counts for more than a mass number. */
export function betterKnown(species: Species, other: Species | undefined): Species {
  return species.isRough && other && !other.isRough ? other : species;
}

/** The name under which Bmad and openPMD know it. Bmad reads only 20 characters. */
export function bmadNameOf({ name, mass, charge }: Species): string {
  if (name === 'antideuteron') return 'anti_deuteron';
  if (!(name.startsWith('m=') || name.length > 20) || !Number.isInteger(charge)) return name;
  return `@M${((mass + charge * ELECTRON.mass) / ATOMIC_MASS_UNIT).toFixed(6)}${charge > 0 ? '+' : ''}${charge}`;
}

/** Files round their constants, so a known species that is close enough is meant. */
export function speciesWith(mass: number, charge: number): Species {
  const given = { name: `m=${mass}MeV,q=${charge}`, mass, charge };
  return KNOWN.find((species) => isSameSpecies(given, species)) ?? given;
}
