// The six columns of a bunch that is being drawn. Its moments correct it, so it must be kept.
import { COORDINATES, inUse, Particles } from '../../beam/particles.js';
import { ParticleStream } from '../../beam/stream.js';
import { asMemoryRefusal } from '../../errors.js';
import { bytesOf, type Store } from '../../io/bytes.js';
import { host } from '../../io/host.js';
import { mebibytes } from '../../limits.js';
import { FieldError } from '../../options/fields.js';
import { BATCH_ROWS } from '../../sdds/model.js';

/** A larger bunch waits in a temporary file, which is quicker than fresh memory, unless it is to be shuffled. */
const MOST_ROWS_IN_MEMORY = 1 << 18;

export class DrawnColumns {
  /** Absent if the columns are in a file. */
  readonly arrays: Float64Array[] | undefined;
  private readonly store: Store | undefined;

  constructor(
    readonly count: number,
    mustBeHeld: boolean,
  ) {
    if (mustBeHeld) requireMemory(count);
    if (mustBeHeld || count <= MOST_ROWS_IN_MEMORY) {
      try {
        this.arrays = COORDINATES.map(() => new Float64Array(count));
      } catch (error) {
        throw asMemoryRefusal(error, `randomize_order with n_particles_per_bunch = ${count}`);
      }
    } else this.store = host.newStore();
  }

  async write(column: number, start: number, values: Float64Array): Promise<void> {
    this.arrays?.[column].set(values, start);
    await this.store?.write(bytesOf(values), 8 * (column * this.count + start));
  }

  get particles(): ParticleStream {
    const { count, arrays, store } = this;
    return new ParticleStream({
      count: () => count,
      async *batches(_, lease) {
        const coordinates = COORDINATES.map(() => lease.doubles(Math.min(count, BATCH_ROWS)));
        for (let start = 0; start < count; start += BATCH_ROWS) {
          const rows = Math.min(BATCH_ROWS, count - start);
          for (const [i, values] of coordinates.entries()) {
            if (arrays) values.set(arrays[i].subarray(start, start + rows));
            else await store?.read(bytesOf(inUse(values, rows)), 8 * (i * count + start));
          }
          yield new Particles(rows, [...coordinates]);
        }
      },
    });
  }

  async close(): Promise<void> {
    await this.store?.close();
  }
}

function requireMemory(count: number): void {
  // Six columns, the keys of a shuffle and its two lists of rows.
  const [needed, most] = [64 * count, host.memory()];
  if (needed <= most) return;
  const cause = `needs ${mebibytes(needed)} of memory for randomize_order, and there are ${mebibytes(most)}`;
  throw new FieldError('n_particles_per_bunch', `n_particles_per_bunch = ${count} ${cause}`);
}
