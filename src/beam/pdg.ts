// The particle codes of the Particle Data Group, which Geant4 and G4beamline use.
import {
  ATOMIC_MASS_UNIT,
  ELECTRON,
  isSameSpecies,
  type Species,
  speciesNamed,
  speciesWith,
} from './species.js';

/** The species of the positive codes. A negative code is the antiparticle. */
const BY_CODE = new Map<number, Species>([
  [11, ELECTRON],
  [13, speciesNamed('muon')],
  [2212, speciesNamed('proton')],
  [211, speciesWith(139.57039, 1)],
  [321, speciesWith(493.677, 1)],
  [1000010020, speciesNamed('deuteron')],
  [1000020030, speciesNamed('helion')],
  [1000010030, speciesWith(2808.92113298, 1)],
  [1000020040, speciesWith(3727.3794066, 2)],
  [1000010010, speciesNamed('proton')],
]);

/** Undefined for a neutral or unknown particle. A code 100ZZZAAA0 is a bare nucleus. */
export function speciesOfPdg(code: number): Species | undefined {
  const [, charge, nucleons] = (/^100(\d{3})(\d{3})\d$/.exec(String(Math.abs(code))) ?? []).map(
    Number,
  );
  const nucleus =
    charge > 0 && nucleons >= charge
      ? {
          ...speciesWith(nucleons * ATOMIC_MASS_UNIT - charge * ELECTRON.mass, charge),
          isRough: charge !== 6 || nucleons !== 12,
        }
      : undefined;
  const species = BY_CODE.get(Math.abs(code)) ?? nucleus;
  return species && code < 0 ? { ...speciesWith(species.mass, -species.charge) } : species;
}

/** A positive ion without a code of its own is taken for the bare nucleus of its charge and mass number. */
export function pdgOf(species: Species): { code: number; isBare: boolean } | undefined {
  const own = [...BY_CODE.keys()]
    .flatMap((code) => [code, -code])
    .find((code) => isSameSpecies(speciesOfPdg(code) ?? ELECTRON, species));
  if (own) return { code: own, isBare: false };
  const [{ charge }, nucleons] = [species, Math.round(species.mass / ATOMIC_MASS_UNIT)];
  const isNucleus =
    species.name !== 'H2+' &&
    Number.isInteger(charge) &&
    charge > 0 &&
    nucleons >= charge &&
    nucleons < 1000;
  return isNucleus ? { code: 1e9 + 1e4 * charge + 10 * nucleons, isBare: true } : undefined;
}
