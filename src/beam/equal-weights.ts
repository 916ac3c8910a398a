// Replaces unequal weights by repetition.
import { mapPages, placeOfPage, type BeamPage, type Pages } from './beam.js';
import { NO_PARTS, type Particles, type Parts } from './particles.js';
import { ParticleStream } from './stream.js';
import { dataError, type Notify } from '../errors.js';
import type { Lease } from '../wasm/memory.js';
import { randomStream } from '../quasi/random.js';
import { BATCH_ROWS } from '../sdds/model.js';

/** A smaller beam may grow to this, so that its lightest particle can still appear. */
const FEW = 1000;

export function withEqualWeights(pages: Pages, seed: number | string, notify: Notify): Pages {
  return mapPages(pages, (page) => (page.isWeighted ? equallyWeighted(page, seed, notify) : page));
}

/**
 * The resampling is systematic: each particle appears within one of the number of times that its
 * weight calls for, and keeps its ID.
 */
export async function equallyWeighted(
  page: BeamPage,
  seed: number | string,
  notify: Notify,
  count?: number,
): Promise<BeamPage> {
  notify(
    `${page.origin}: unequal weights were resampled to equal ones (seeded); the charge is kept, and IDs may repeat`,
  );
  const phase = (await randomStream(`resample ${seed} ${page.number}`)).next();
  let [given, total, least] = [0, 0, Infinity];
  for await (const { count: rows, weight = [] } of page.particles.batches(NO_PARTS)) {
    given += rows;
    for (let i = 0; i < rows; i++) {
      total += weight[i];
      if (weight[i] > 0) least = Math.min(least, weight[i]);
    }
  }
  if (given > 0 && total === 0) {
    throw dataError(placeOfPage(page), 'all its particles have the weight 0');
  }
  const wanted = count ?? Math.max(given, Math.min(Math.round(total / least), FEW));
  async function* batches(parts: Parts, lease: Lease): AsyncGenerator<Particles> {
    const rows = lease.array(Int32Array, BATCH_ROWS);
    let [sum, made] = [0, 0];
    let out: Particles | undefined;
    for await (const batch of page.particles.batches(parts)) {
      const { weight = [] } = batch;
      delete batch.weight;
      out ??= batch.alike(lease);
      let held = 0;
      for (let row = 0; row < batch.count; row++) {
        sum += weight[row];
        for (
          const due = Math.min(Math.floor((sum / total) * wanted + phase), wanted);
          made < due;
          made++
        ) {
          rows[held++] = row;
          if (held < BATCH_ROWS) continue;
          out.gather(batch, rows, held);
          yield out.view();
          held = 0;
        }
      }
      out.gather(batch, rows, held);
      yield out.view();
    }
  }
  return {
    ...page,
    hasIds: true,
    isWeighted: false,
    particles: new ParticleStream({ count: () => wanted, batches }),
  };
}
