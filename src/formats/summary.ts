// Counts what is written, and describes the first bunch that a job made.
import { type BeamPage, placeOfPage, type PrepareCounts } from '../beam/beam.js';
import { P, X, Y } from '../beam/particles.js';
import { relativeCovariance, twissOf } from '../beam/twiss.js';
import { dataError } from '../errors.js';

/** Sums over the pages that were written. The counts of input rows are 0 unless a job read them. */
export interface WriteSummary extends PrepareCounts {
  pages: number;
  particles: number;
  /** In C. */
  charge: number;
  /** The first page with particles, if a job made it. Values are of x, x', y, y', t and then p or δ. */
  first?: {
    species: string;
    mass: number;
    centroid: number[];
    size: number[];
    normalizedEmittance: number[];
  };
}

export function emptySummary(): WriteSummary {
  return {
    pages: 0,
    particles: 0,
    charge: 0,
    read: 0,
    sampled: 0,
    passed: 0,
    areRings: false,
    bunches: 0,
  };
}

export async function countPage(page: BeamPage, summary: WriteSummary): Promise<BeamPage> {
  const { prepareCounts: counts, particles, charge } = page;
  if (!Number.isFinite(charge)) {
    throw dataError(placeOfPage(page), `its charge is ${charge}, not a finite number`);
  }
  const rows = await particles.count();
  summary.pages++;
  summary.particles += rows;
  summary.charge += charge;
  if (!counts) return page;
  for (const key of ['read', 'sampled', 'passed'] as const) summary[key] += counts[key];
  summary.areRings ||= counts.areRings;
  if (rows > 0) summary.bunches += counts.bunches;
  if (rows > 0 && !summary.first) particles.measureInPassing({ moments: 'planes' });
  return page;
}

/** Call this once the page has been written, which has measured it too. */
export async function describeFirst(
  { prepareCounts, particles, species }: BeamPage,
  summary: WriteSummary,
): Promise<void> {
  if (summary.first || !prepareCounts || summary.particles === 0) return;
  const { moments } = await particles.measure({ moments: 'planes' });
  const s = relativeCovariance(moments);
  summary.first = {
    species: species.name,
    mass: species.mass,
    centroid: moments.mean,
    size: s.map((row, i) => Math.sqrt(row[i])),
    normalizedEmittance: [X, Y].map((first) => twissOf(s, first).emittance * moments.mean[P]),
  };
}
