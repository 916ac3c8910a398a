import type { Particles } from './particles.js';
import type { Species } from './species.js';
import type { Survey } from './survey.js';

/** One finished bunch, as elegant would start to track it. */
export interface Step extends Survey {
  /** From 1. */
  number: number;
  pCentral: number;
  charge: number;
  species: Species;
  idSlotsPerBunch: number;
  /** More than one in bunched mode, or where duplicates are staggered in time. */
  bunches: number;
  /** In bunched mode only. */
  train?: { fiducialBunch: number; tFiducial: number };
  /** Good until the next step is asked for. */
  batches(): AsyncIterable<Particles>;
  /** The same as the rows of a binary beam file, where those are quicker to make. */
  packedRows?: () => AsyncIterable<Uint8Array>;
}

/** The bunch, from 0, of an ID. IDs of 0 count as the first. */
export function bunchOf(id: number, slots: number): number {
  return Math.max(Math.floor((id - 1) / slots), 0);
}

/** Calls `visit` for each run of neighbouring particles that belong to one bunch. */
export function forEachBunch(
  batch: Particles,
  slots: number,
  visit: (bunch: number, from: number, to: number) => void,
): void {
  for (let from = 0, to = 0; from < batch.count; from = to) {
    const bunch = bunchOf(batch.idAt(from), slots);
    while (to < batch.count && bunchOf(batch.idAt(to), slots) === bunch) to++;
    visit(bunch, from, to);
  }
}
