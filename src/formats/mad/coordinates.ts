// MAD-X's coordinates and its BEAM command, which its tables and its start commands share.
import type { BeamPage } from '../../beam/beam.js';
import { LIGHT_SPEED } from '../../beam/particles.js';
import { type Species, speciesNamed } from '../../beam/species.js';
import type { Notify } from '../../errors.js';
import { numberFrom } from '../../text/parse-number.js';
import type { ReadContext } from '../format.js';
import { RawBatch } from '../raw/batch.js';
import { referenceOf, scaled } from '../raw/cartesian.js';
import {
  fromRelative,
  readSpecies,
  type Reference,
  referenceAt,
  relativeBatches,
  timeOrigin,
  unitChargeOf,
} from '../raw/reference.js';

const PARTICLES: Partial<Record<string, string>> = {
  electron: 'electron',
  positron: 'positron',
  proton: 'proton',
  antiproton: 'antiproton',
  muon: 'negmuon',
  antimuon: 'posmuon',
};

/** Masses and momenta are in GeV. */
export interface MadBeam {
  particle: string;
  mass: number;
  charge: number;
  pc: number;
  npart?: number;
}

/** What a header says about its beam, from its values by their names in lower case. */
export function headerFacts(
  values: Map<string, string>,
  name: string,
  context: ReadContext,
): { species: Species; p: number | undefined; charge: number; momentumAt(energy: number): number } {
  const [mass, charge, pc, energy, npart] = ['mass', 'charge', 'pc', 'energy', 'npart'].map((key) =>
    numberFrom(values.get(key) ?? ''),
  );
  const named = Object.keys(PARTICLES).find(
    (key) => PARTICLES[key] === values.get('particle')?.toLowerCase(),
  );
  const own =
    mass !== undefined && charge !== undefined
      ? { mass: 1e3 * mass, charge }
      : named === undefined
        ? undefined
        : speciesNamed(named);
  const species = readSpecies(own, name, context);
  const rest = mass ?? 1e-3 * species.mass;
  const momentumAt = (total: number): number => Math.sqrt((total - rest) * (total + rest)) / rest;
  return {
    species,
    p: pc ? pc / rest : energy ? momentumAt(energy) : undefined,
    charge: (npart ?? 0) * unitChargeOf(species),
    momentumAt,
  };
}

/** Turns a batch that holds T in `t` and PT in `pz` into ours. */
export function fromMad(batch: RawBatch, reference: Reference): void {
  batch.scale(batch.t, -1 / LIGHT_SPEED);
  fromRelative(batch, reference, reference.p, reference.p);
}

/** The batches hold X, PX, Y, PY, T and PT. */
export async function toMad(
  page: BeamPage,
  name: string,
  notify: Notify,
): Promise<{
  beam: MadBeam;
  batches: AsyncIterable<{ columns: Float64Array[]; id: BigUint64Array; count: number }>;
}> {
  const { species } = page;
  const [reference, time] = [
    referenceAt(await referenceOf(page)),
    await timeOrigin(page, name, notify),
  ];
  async function* batches(): AsyncGenerator<{
    columns: Float64Array[];
    id: BigUint64Array;
    count: number;
  }> {
    for await (const { x, px, y, py, t, gain, id, count } of relativeBatches(
      page,
      reference,
      time,
    )) {
      for (const values of [px, py, gain]) scaled(values, 1 / reference.p);
      yield { columns: [x, px, y, py, scaled(t, -LIGHT_SPEED), gain], id, count };
    }
  }
  const mass = species.mass / 1e3;
  const beam = {
    particle: PARTICLES[species.name] ?? 'ion',
    mass,
    charge: species.charge,
    pc: reference.p * mass,
    ...(page.charge > 0 && { npart: page.charge / unitChargeOf(species) }),
  };
  return { beam, batches: batches() };
}

export function beamCommand(beam: MadBeam): string {
  return `beam, ${Object.entries(beam)
    .map(([key, value]) => `${key}=${value}`)
    .join(', ')};`;
}
