// The arrays of GPT, which are the same in its binary and its text form.
import type { BeamPage } from '../../beam/beam.js';
import { inUse } from '../../beam/particles.js';
import { ELECTRON, ELEMENTARY_CHARGE, KG_PER_MEV } from '../../beam/species.js';
import type { RowPlace } from '../../beam/validate.js';
import { dataError, listed, option, SddsBeamError } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { asDoubles } from '../../sdds/values.js';
import type { ReadContext } from '../format.js';
import { classify, type RawBatch, type RawPage } from '../raw/batch.js';
import { cartesianBatches, scaled } from '../raw/cartesian.js';

/** Where each array goes, by its name in lower case. */
export type GptTargets = ReadonlyMap<string, Float64Array | BigUint64Array>;

/** `fill` reads the named arrays into their targets, and yields after each batch. */
export function gptPage(
  where: string,
  givenNames: readonly string[],
  context: ReadContext,
  fill: (batch: RawBatch, targets: GptTargets, place: RowPlace) => AsyncIterable<unknown>,
): RawPage {
  const names = givenNames.map((name) => name.toLowerCase());
  const has = (name: string): boolean => names.includes(name.toLowerCase());
  const asVelocity = !has('GBz') && has('Bz');
  const lacking = ['x', 'y', 'z', ...(asVelocity ? ['Bx', 'By'] : ['GBx', 'GBy', 'GBz'])].filter(
    (name) => !has(name),
  );
  if (lacking.length > 0) {
    throw new SddsBeamError(
      'not-a-beam',
      `${where}: not a beam: it lacks ${listed(lacking)} (it has ${listed(givenNames.filter(Boolean))})`,
    );
  }
  const assumed = context.species ?? ELECTRON;
  const page: RawPage = {
    species: [],
    hasIds: has('ID'),
    async *rows(batch, place) {
      const { x, y, z, px, py, pz, t, charge: nmacro } = batch;
      const [g, m, q] = batch.spares;
      const momenta = asVelocity ? { bx: px, by: py, bz: pz, g } : { gbx: px, gby: py, gbz: pz };
      for await (const _ of fill(
        batch,
        new Map(Object.entries({ x, y, z, t, m, q, nmacro, id: batch.id, ...momenta })),
        place,
      )) {
        if (asVelocity) fromVelocities(batch, has('G') ? g : undefined);
        if (!has('q')) q.fill(assumed.charge * ELEMENTARY_CHARGE, 0, batch.count);
        for (let row = 0; row < batch.count; row++) nmacro[row] *= q[row];
        if (has('m')) {
          classify(
            batch,
            page.species,
            batch.scale(m, 1 / KG_PER_MEV),
            batch.scale(q, 1 / ELEMENTARY_CHARGE),
            place,
          );
        } else if (!context.species) requireNegative(q, batch.count, place);

        yield;
      }
    },
  };
  return page;
}

/**
 * The arrays to write. Readers of screens expect velocities too. Without a known charge there is
 * no `nmacro`. ID is the last, so that a file that is cut off lacks it.
 */
export function gptNames(page: BeamPage, isScreen = false): string[] {
  return [
    'x',
    'y',
    'z',
    'GBx',
    'GBy',
    'GBz',
    't',
    'm',
    'q',
    ...(page.charge > 0 ? ['nmacro'] : []),
    ...(isScreen ? ['Bx', 'By', 'Bz', 'G'] : []),
    'ID',
  ];
}

/** In the order of `gptNames`. */
export async function* gptBatches(
  page: BeamPage,
  isScreen = false,
): AsyncGenerator<Float64Array[]> {
  const particleCharge = page.species.charge * ELEMENTARY_CHARGE;
  const room = Math.min(await page.particles.count(), BATCH_ROWS);
  const [doubles, m, q, ...velocities] = [
    0,
    page.species.mass * KG_PER_MEV,
    particleCharge,
    0,
    0,
    0,
    0,
  ].map((value) => new Float64Array(room).fill(value));
  const [bx, by, bz, g] = velocities;
  for await (const { x, y, z, px, py, pz, t, charge, id, count } of cartesianBatches(page)) {
    const ids = asDoubles(id, doubles);
    if (ids.some((value) => value >= 2 ** 53)) {
      throw dataError(
        page.origin,
        `GPT cannot hold particle IDs of 2^53 or more; convert ${option('columns')} x,xp,y,yp,t,p leaves them out`,
      );
    }
    for (let i = 0; isScreen && i < count; i++) {
      g[i] = Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]);
      bx[i] = px[i] / g[i];
      by[i] = py[i] / g[i];
      bz[i] = pz[i] / g[i];
    }
    const nmacro = page.charge > 0 ? [scaled(charge, 1 / Math.abs(particleCharge))] : [];
    yield [x, y, z, px, py, pz, t, m, q, ...nmacro, ...(isScreen ? velocities : []), ids].map(
      (values) => inUse(values, count),
    );
  }
}

function fromVelocities({ px, py, pz, count }: RawBatch, gammas: Float64Array | undefined): void {
  for (let i = 0; i < count; i++) {
    const gamma = gammas ? gammas[i] : 1 / Math.sqrt(1 - px[i] ** 2 - py[i] ** 2 - pz[i] ** 2);
    px[i] *= gamma;
    py[i] *= gamma;
    pz[i] *= gamma;
  }
}

function requireNegative(charges: Float64Array, count: number, place: RowPlace): void {
  const row = charges.subarray(0, count).findIndex((charge) => charge > 0);
  if (row >= 0) {
    throw dataError(
      place(row),
      `the charge is positive and there is no mass; give ${option('species')}`,
    );
  }
}
