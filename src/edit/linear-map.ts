// A linear map of the six coordinates, for the whole beam or for each bunch.
import { forEachBunch } from '../beam/bunches.js';
import { defineOperation } from '../beam/operation.js';
import { COORDINATES, IDS, NO_PARTS, P } from '../beam/particles.js';
import { requireAllFinite, requirePositive, rowPlace } from '../beam/validate.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { addScaled, combineValues, transformValues } from '../wasm/columns.js';

/** The new coordinate i is centre[i] + Σ rows[i][j]·(old[j] − origin[j]). */
export interface LinearMap {
  rows: number[][];
  origin: number[];
  centre: number[];
}

interface Settings {
  /** By bunch. With no slots, all particles are of bunch 0. */
  maps: Map<number, LinearMap>;
  slots: number;
  /** For the refusal of a p that is no longer positive. */
  place: string;
  name: string;
  /** A lower p is raised to this. */
  leastP?: number;
}

export const mapLinearly = defineOperation(
  'mapLinearly',
  ({ slots }: Settings) => ({ needs: slots > 0 ? IDS : NO_PARTS }),
  ({ maps, slots, place, name, leastP }: Settings, lease) => {
    const floor = leastP === undefined ? undefined : lease.doubles(BATCH_ROWS).fill(leastP);
    const mapped = COORDINATES.map(() => lease.doubles(BATCH_ROWS));
    return (batch, before) => {
      forEachBunch(batch, slots, (bunch, from, to) => {
        const { rows, origin, centre } = maps.get(bunch)!;
        const old = batch.coordinates.map((values) => values.subarray(from, to));
        rows.forEach((row, i) => {
          const out = mapped[i].subarray(from, to);
          // A coordinate that the map leaves alone keeps every bit.
          if (centre[i] === origin[i] && row.every((factor, j) => factor === Number(i === j))) {
            return out.set(old[i]);
          }
          out.fill(0);
          row.forEach(
            (factor, j) => factor !== 0 && addScaled(out, old[j], to - from, factor, origin[j]),
          );
          transformValues(out, to - from, 1, centre[i]);
        });
      });
      if (floor) combineValues('max', mapped[P], batch.count, mapped[P], floor);
      batch.coordinates = [...mapped];
      requireAllFinite(mapped, batch.count, rowPlace(place, before));
      requirePositive(mapped[P], batch.count, name, rowPlace(place, before));
    };
  },
);
