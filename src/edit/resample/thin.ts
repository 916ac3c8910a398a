// Keeps an exact number of the particles, each as likely as any other, in their order.
import type { Operation } from '../../beam/operation.js';
import { ElegantRandom } from '../../quasi/elegant-random.js';
import { randomStream } from '../../quasi/random.js';
import { BATCH_ROWS } from '../../sdds/model.js';

/** Any text gives a stream of its own, which the kernels can draw from. */
export async function streamFor(key: string): Promise<ElegantRandom> {
  const random = new ElegantRandom();
  random.reseed(Math.floor((await randomStream(`resample ${key}`)).next() * 2 ** 48));
  return random;
}

/** Selection sampling: a row stays with the probability (still wanted)/(still to come). */
export async function keepExactly(wanted: number, total: number, key: string): Promise<Operation> {
  const first = await streamFor(key);
  return {
    isFilter: true,
    start(lease) {
      const [random, draws, rows] = [
        first.clone(),
        lease.doubles(BATCH_ROWS),
        lease.array(Int32Array, BATCH_ROWS),
      ];
      let left = wanted;
      return (batch, before) => {
        random.fill(draws, batch.count);
        let count = 0;
        for (let row = 0; row < batch.count; row++) {
          if (draws[row] * (total - before - row) < left - count) rows[count++] = row;
        }
        left -= count;
        batch.keep(rows, count);
      };
    },
  };
}
