import type { Notify } from '../errors.js';
import type { ParameterDefinition } from '../sdds/model.js';
import type { Scalar } from '../sdds/values.js';
import type { PackedRows } from './packed-rows.js';
import type { Particles } from './particles.js';
import type { Species } from './species.js';

/** Particles that cross one plane. They stay in their file and can be read again and again. */
export interface BeamPage {
  /** From 1. */
  number: number;
  parameters: Record<string, Scalar>;
  /** The size of the total charge in C, or 0 if it is unknown. */
  charge: number;
  species: Species;
  /** If false, the batches' IDs mean nothing. */
  hasIds: boolean;
  /** If true, the batches have weights, and these differ. */
  isWeighted: boolean;
  countParticles(): Promise<number>;
  /** Without `withIds`, a source may spare itself the reading of IDs. */
  batches(withIds?: boolean): Batches;
}

export interface Batches extends AsyncIterable<Particles> {
  /** The same, undecoded. It is not on the page, so a stage that replaces the batches drops it. */
  packed?: AsyncIterable<PackedRows>;
}

export interface Beam {
  name: string;
  /** If true, each row is a spiffe ring, held as its particle at the angle 0. */
  isRings: boolean;
  /** False if all its particles are electrons, which elegant's files need not say. */
  namesSpecies: boolean;
  parameters: ParameterDefinition[];
  /** Columns of the file that are not part of the beam. */
  otherColumns: string[];
  pages(): AsyncIterable<BeamPage>;
}

export interface OpenBeam extends Beam {
  close(): Promise<void>;
}

/** What a reader may need to be told. */
export interface ReadContext {
  /** The species of a file that names none, or the one to take from a mixed file. */
  species?: Species;
  /** βγ, for a file that gives momenta only relative to it. */
  pCentral?: number;
  /** Insists on elegant's columns, or on spiffe's. */
  inputType?: 'elegant' | 'spiffe';
  notify: Notify;
}

/** A parameter that is a finite number, whatever the case of its name. */
export function numericParameter(
  page: Pick<BeamPage, 'parameters'>,
  name: string,
): number | undefined {
  const key = matchName(Object.keys(page.parameters), name);
  const value = key === undefined ? undefined : page.parameters[key];
  return typeof value !== 'string' && Number.isFinite(Number(value)) ? Number(value) : undefined;
}

/** 0 if the page does not say. */
export function idSlotsOf(page: BeamPage): number {
  return Math.max(Math.trunc(numericParameter(page, 'IDSlotsPerBunch') ?? 0), 0);
}

/** The name itself, or the only one that differs from it just in case. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  const alike = names.filter((name) => name.toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

/** A page with its IDs, or numbered from 1 if it has none. */
export async function* identified(page: BeamPage): AsyncGenerator<Particles> {
  let next = 1;
  for await (const batch of page.batches(true)) {
    if (!page.hasIds) batch.numberFrom(next);
    next += batch.count;
    yield batch;
  }
}
