import type { Notify } from '../errors.js';
import { randomStream } from '../quasi/random.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { type Beam, type BeamPage, identified } from './beam.js';
import { Particles } from './particles.js';

/** A smaller beam may grow to this, so that its lightest particle can still appear. */
const FEW = 1000;

/**
 * Replaces unequal weights by repetition. The resampling is systematic: each particle appears
 * within one of the number of times that its weight calls for, and keeps its ID.
 */
export function withEqualWeights(beam: Beam, seed: number | string, notify: Notify): Beam {
  return {
    ...beam,
    async *pages() {
      for await (const page of beam.pages()) {
        if (!page.isWeighted) {
          yield page;
          continue;
        }
        notify(
          `${beam.name}: unequal weights were resampled to equal ones (seeded); the charge is kept, and IDs may repeat`,
        );
        const random = await randomStream(`resample ${seed} ${page.number}`);
        yield await resampled(page, random.next());
      }
    },
  };
}

async function resampled(page: BeamPage, phase: number): Promise<BeamPage> {
  let [given, total, least] = [0, 0, Infinity];
  for await (const { count, weight = [] } of page.batches(false)) {
    given += count;
    for (let i = 0; i < count; i++) {
      total += weight[i];
      if (weight[i] > 0) least = Math.min(least, weight[i]);
    }
  }
  const wanted = Math.max(given, Math.min(Math.round(total / least), FEW));
  return {
    ...page,
    hasIds: true,
    isWeighted: false,
    countParticles: () => Promise.resolve(wanted),
    async *batches() {
      const [out, rows] = [Particles.withRoom(), new Int32Array(BATCH_ROWS)];
      let [sum, made] = [0, 0];
      for await (const batch of identified(page)) {
        let held = 0;
        for (let row = 0; row < batch.count; row++) {
          sum += batch.weight?.[row] ?? 0;
          for (
            const due = Math.min(Math.floor((sum / total) * wanted + phase), wanted);
            made < due;
            made++
          ) {
            rows[held++] = row;
            if (held < BATCH_ROWS) continue;
            out.gather(batch, rows, held);
            yield out;
            held = 0;
          }
        }
        out.gather(batch, rows, held);
        if (held > 0) yield out;
      }
    },
  };
}
