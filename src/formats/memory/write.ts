// Hands a beam's particles to a caller, as plain arrays.
import type { BeamPage, Pages } from '../../beam/beam.js';
import { inUse } from '../../beam/particles.js';
import { BEAM_COLUMNS, parameterValuesOf } from '../../beam/to-table.js';
import { usageError } from '../../errors.js';
import { BATCH_ROWS, byName } from '../../sdds/model.js';
import { copyInto, newValues, partOf, type Scalar } from '../../sdds/values.js';

/** In m, s and βγ. Any further columns are here under their own names. */
export type ParticleColumns = Record<'x' | 'xp' | 'y' | 'yp' | 't' | 'p', Float64Array> & {
  particleID: BigUint64Array;
  /** Only if they differ. The particles share the charge in these proportions. */
  weight?: Float64Array;
} & Record<string, Float64Array | BigUint64Array | undefined>;

/** One page of a beam. Its particles can be read, also twice, until the next bunch is asked for. */
export interface Bunch {
  /** As in the SDDS file: `Step`, `pCentral`, `Charge`, `Particles`, `Species`, any scanned fields. */
  parameters: Record<string, Scalar>;
  /** In constant memory. The next batch overwrites the arrays. */
  batches(): AsyncIterable<ParticleColumns>;
  /** All particles at once. */
  columns(): Promise<ParticleColumns>;
}

export async function* bunchesIn(pages: Pages): AsyncGenerator<Bunch> {
  for await (const page of pages) {
    const bunch = new OpenBunch(await parameterValuesOf(page), page);
    try {
      yield bunch;
    } finally {
      await bunch.close();
    }
  }
}

class OpenBunch implements Bunch {
  private whole: Promise<ParticleColumns> | undefined;
  private isOpen = true;

  constructor(
    readonly parameters: Bunch['parameters'],
    private readonly page: BeamPage,
  ) {}

  batches(): AsyncGenerator<ParticleColumns> {
    return this.copies(false);
  }

  columns(): Promise<ParticleColumns> {
    return (this.whole ??= this.copies(true)
      .next()
      .then(({ value }) => value as ParticleColumns));
  }

  /** Waits for columns that were asked for, as by `return bunch.columns()` inside the loop. */
  async close(): Promise<void> {
    await this.whole?.catch(() => {});
    this.isOpen = false;
  }

  /** The kernels' memory is never shown to a caller, who might keep a view of it. */
  private async *copies(isWhole: boolean): AsyncGenerator<ParticleColumns> {
    if (!this.isOpen) {
      throw usageError('a bunch can be read only until the loop over the beam moves on');
    }
    const { particles, layout, isWeighted } = this.page;
    const count = await particles.count();
    const extras = [...layout.extras, ...(isWeighted ? [{ name: 'weight' }] : [])];
    const definitions = [
      ...BEAM_COLUMNS,
      ...extras.map(({ name }) => ({ name, type: 'double' as const })),
    ];
    const holders = definitions.map(({ type }) =>
      newValues(type, isWhole ? count : Math.min(count, BATCH_ROWS)),
    );
    const columnsUpTo = (rows: number): ParticleColumns =>
      byName(definitions, (_, i) => partOf(holders[i], 0, rows)) as ParticleColumns;
    let at = 0;
    for await (const batch of particles.batches()) {
      const columns = [
        ...batch.coordinates,
        batch.id,
        ...batch.extras,
        ...(isWeighted && batch.weight ? [batch.weight] : []),
      ];
      columns.forEach((values, i) => copyInto(holders[i], at, inUse(values, batch.count)));
      if (isWhole) at += batch.count;
      else yield columnsUpTo(batch.count);
    }
    if (isWhole) yield columnsUpTo(count);
  }
}
