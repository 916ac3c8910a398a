// Coordinates about a reference particle, as ring codes and ImpactX have them, in both directions.
import type { BeamPage } from '../../beam/beam.js';
import { T } from '../../beam/particles.js';
import { ELEMENTARY_CHARGE, type Species } from '../../beam/species.js';
import { dataError, type Notify, option } from '../../errors.js';
import { wordsOf } from '../../io/bytes.js';
import type { Output } from '../../io/output.js';
import type { BeamFormat, FormatSettings, LoadingValues, ReadContext } from '../format.js';
import { RawBatch, requireSpecies, toForwardMomenta } from './batch.js';
import { cartesianBatches, type CartesianColumns, centroidOf, scaled } from './cartesian.js';

export interface Reference {
  /** βγ */
  p: number;
  gamma: number;
  beta: number;
}

export function referenceAt(p: number): Reference {
  const gamma = Math.hypot(1, p);
  return { p, gamma, beta: p / gamma };
}

/** γ − 1, without the digits that the subtraction would lose. */
export function kineticOf(p: number): number {
  return (p * p) / (1 + Math.sqrt(1 + p * p));
}

/** The file's own βγ decodes it. The one that the user gave serves only where it has none. */
export function readReference(
  own: number | undefined,
  species: Species,
  name: string,
  { pCentralOf }: ReadContext,
  hint = '',
): Reference {
  const p = Number(own) > 0 ? own : pCentralOf?.(species);
  if (p !== undefined && p < Infinity) return referenceAt(p);
  throw dataError(
    name,
    `its momenta are relative to a reference that it does not give; give ${option('p_central')} or ${option('kineticEnergy')}${hint}`,
  );
}

/** For the formats that take no species for granted. */
export function readSpecies(
  own: Pick<Species, 'mass' | 'charge'> | undefined,
  name: string,
  { species }: ReadContext,
): Species {
  const found = own ? requireSpecies(own.mass, own.charge, name) : species;
  if (!found) throw dataError(name, `it does not name its particle; give ${option('species')}`);
  return found;
}

/** The charge in C of one real particle, without its sign. */
export function unitChargeOf({ charge }: Species): number {
  return Math.abs(charge) * ELEMENTARY_CHARGE;
}

/** Makes momenta of a batch whose `px` and `py` are in units of `across`, and whose `pz` is (γ − γ₀)/`energy`. */
export function fromRelative(
  batch: RawBatch,
  { p, gamma }: Reference,
  across: number,
  energy: number,
): void {
  const { pz, count } = batch;
  batch.scale(batch.px, across);
  batch.scale(batch.py, across);
  for (let row = 0; row < count; row++) {
    const gain = energy * pz[row];
    pz[row] = gamma + gain < 1 ? NaN : Math.sqrt(p * p + gain * (2 * gamma + gain));
  }
  toForwardMomenta(batch);
}

/** `px` and `py` are βγ, `p` is the whole momentum, `gain` is γ − γ₀, and `t` is the delay. */
export type RelativeColumns = Omit<CartesianColumns, 'z' | 'pz'> &
  Record<'p' | 'gain', Float64Array>;

export async function* relativeBatches(
  page: BeamPage,
  reference: Reference,
  time: number,
): AsyncGenerator<RelativeColumns> {
  for await (const { z: gain, pz: p, ...batch } of cartesianBatches(page)) {
    const { px, py, count } = batch;
    for (let row = 0; row < count; row++) {
      const squared = px[row] * px[row] + py[row] * py[row] + p[row] * p[row];
      p[row] = Math.sqrt(squared);
      gain[row] =
        ((p[row] - reference.p) * (p[row] + reference.p)) /
        (Math.sqrt(1 + squared) + reference.gamma);
    }
    scaled(batch.t, 1, -time);
    yield { ...batch, p, gain };
  }
}

/** 0 if the bunch spans it, so that an injection error survives. Otherwise the mean, which `notify` is told. */
export async function timeOrigin(page: BeamPage, name: string, notify: Notify): Promise<number> {
  const { min, max } = (await page.particles.measure({ moments: 'full', ranges: true })).ranges[T];
  if (!(min > 0 || max < 0) || min > max) return 0;
  const mean = (await centroidOf(page))[T];
  notify(`${name}: times are written as delays behind the mean t, ${mean} s`);
  return mean;
}

/** Each ID less 1, in place. */
export function idsFromZero(ids: BigUint64Array): BigInt64Array {
  const words = wordsOf(ids);
  for (let at = 0; at < words.length; at += 2) {
    if (words[at] === 0) words[at + 1]--;
    words[at]--;
  }
  return new BigInt64Array(ids.buffer, ids.byteOffset, ids.length);
}

/** A writer for a format that holds one page. */
export function onePage(
  write: (
    page: BeamPage,
    output: Output,
    settings: FormatSettings,
    notify: Notify,
  ) => Promise<LoadingValues | void>,
): NonNullable<BeamFormat['write']> {
  return async (pages, output, { settings }, notify) => {
    let values: LoadingValues | undefined;
    for await (const page of pages) {
      values = (await write(page, output, settings, notify)) ?? undefined;
    }
    return values;
  };
}
