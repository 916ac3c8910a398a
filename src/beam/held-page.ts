// A page whose particles are in memory, so that it outlives its file and each pass is quick.
import { counted, dataError } from '../errors.js';
import { LIMITS, mebibytes } from '../limits.js';
import { type BeamPage, placeOfPage } from './beam.js';
import { EXTRAS, IDS, NO_IDS, Particles } from './particles.js';
import { ParticleStream } from './stream.js';

export async function heldPage(page: BeamPage): Promise<BeamPage> {
  const count = await page.particles.count();
  const bytes = 8 * count * (7 + page.layout.extras.length + Number(page.isWeighted));
  if (bytes > LIMITS.viewedBytes) {
    throw dataError(
      placeOfPage(page),
      `its ${counted(count, 'particle')} are more than the limit of ${mebibytes(LIMITS.viewedBytes)} for a page in memory; cut it with edit, or thin it with resample`,
    );
  }
  const held: Particles[] = [];
  for await (const { count: rows, coordinates, id, extras, weight } of page.particles.batches()) {
    const copy = (values: Float64Array): Float64Array => values.slice(0, rows);
    held.push(
      new Particles(
        rows,
        coordinates.map(copy),
        id.slice(0, rows),
        extras.map(copy),
        weight && copy(weight),
      ),
    );
  }
  const particles = new ParticleStream({
    count: () => count,
    *batches(parts, lease) {
      const room = held.at(0)?.alike(lease);
      for (const { count: rows, coordinates, id, extras, weight } of held) {
        const batch = room!.view();
        batch.count = rows;
        coordinates.forEach((values, i) => batch.coordinates[i].set(values));
        if (weight) batch.weight?.set(weight);
        if (parts & IDS) batch.id.set(id);
        else batch.id = NO_IDS;
        if (parts & EXTRAS) extras.forEach((values, i) => batch.extras[i].set(values));
        else batch.extras = [];
        yield batch;
      }
    },
  });
  return { ...page, particles };
}
