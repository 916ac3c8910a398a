// Beams at a cathode, whose t is the time of emission and whose particles may be at rest.
import { dataError, option } from '../errors.js';
import type { BeamPage } from './beam.js';
import type { Moments } from './moments.js';
import type { Apply } from './operation.js';
import type { Species } from './species.js';

/** A beam on one plane with a lower mean kinetic energy, in eV, is at its cathode. */
export const CATHODE_ENERGY = 100;

export function isSlow({ gamma }: Moments, { mass }: Species): boolean {
  return (gamma.mean - 1) * 1e6 * mass < CATHODE_ENERGY;
}

export async function isAtCathode(page: BeamPage): Promise<boolean> {
  return (
    page.isAtCathode ||
    isSlow((await page.particles.measure({ moments: 'full' })).moments, page.species)
  );
}

/** The pz, as βγ, that stands for 0 so that a particle has slopes. It is 1e-9 eV/c. */
export function restingMomentum({ mass }: Species): number {
  return 1e-15 / mass;
}

/** Refuses particles at rest, for an output that holds slopes. */
export function requireSlopes(page: BeamPage): BeamPage {
  if (!page.hasRestingRows) return page;
  const least = 1.001 * restingMomentum(page.species);
  const check: Apply = ({ coordinates: [, xp, , yp, , p], count }) => {
    for (let row = 0; row < count; row++) {
      if (p[row] > least * Math.hypot(1, xp[row], yp[row])) continue;
      throw dataError(
        page.origin,
        `it has particles with pz = 0, which have no slopes x' and y'; write openPMD, ASTRA or GPT, or drop them with ${option('dropInvalid')}`,
      );
    }
  };
  return { ...page, particles: page.particles.through({ isCheck: true, start: () => check }) };
}
