// What the momenta of a foreign page say: that it is at a cathode, or why rows do not move forwards.
import { CATHODE_ENERGY } from '../../beam/cathode.js';
import { LIGHT_SPEED } from '../../beam/particles.js';
import type { Species } from '../../beam/species.js';
import { dataError, option } from '../../errors.js';
import type { ReadContext } from '../format.js';
import { fileAxisOf } from './axis.js';
import type { RawPage } from './batch.js';
import { Population } from './counts.js';

/** With a larger share of backward rows, they are no strays. */
const MOST_STRAYS = 1 / 4;
/** The share of the mean p above which the beam moves along an axis. */
const ALONG_AXIS = 3 / 4;

/** The speed in m/s at which rows move up to the cathode, or undefined if they are not behind one. */
export function cathodeSpeed(
  raw: RawPage,
  live: Population,
  species: Species,
  where: string,
  { cathodeEnergy }: ReadContext,
): number | undefined {
  const isBehind = raw.mayBeBehindCathode && live.z.max <= 0 && live.z.min < 0;
  if (!isBehind || !(live.energy(species) < CATHODE_ENERGY)) return undefined;
  if (cathodeEnergy === undefined) {
    throw dataError(
      where,
      `the beam waits behind the cathode, so its z stands for times; give the Bkenergy of ImpactT.in with ${option('cathodeEnergy')}`,
    );
  }
  const kinetic = (1e-6 * cathodeEnergy) / species.mass;
  return (LIGHT_SPEED * Math.sqrt(kinetic * (kinetic + 2))) / (1 + kinetic);
}

/** Refuses a page whose backward rows show a wrong reading. Rows at rest belong to a cathode beam. */
export function checkDirection(
  raw: RawPage,
  { motion }: Population,
  isAtCathode: boolean,
  where: string,
  { axis = 'z', dropInvalid, notify }: ReadContext,
): void {
  const share = (motion.backward + (isAtCathode ? 0 : motion.resting)) / motion.rows;
  if (!(share > 0) || raw.hasSlopes) return;
  const cause = `${Number((100 * share).toPrecision(3))}% of its particles have pz <= 0`;
  if (raw.otherReading && share > MOST_STRAYS) {
    throw dataError(where, `${cause}; ${raw.otherReading}`);
  }
  if (raw.otherReading && dropInvalid) notify(`${where}: ${cause}; ${raw.otherReading}`);

  const along = motion.sums.findIndex(
    (sum, i) => (i < 2 ? Math.abs(sum) : -sum) > ALONG_AXIS * motion.p,
  );
  if (along >= 0 && !raw.isAboutReference) {
    const own = fileAxisOf(axis, along, motion.sums[along]);
    throw dataError(
      where,
      `${cause}, and the beam moves along ${own}; give ${option('axis')} ${own}`,
    );
  }
  if (share <= MOST_STRAYS) return;
  if (!dropInvalid) {
    throw dataError(
      where,
      `${cause}, as in a plasma or a shower; ${option('dropInvalid')} keeps only the others`,
    );
  }
  notify(`${where}: ${cause}, so what is left may be no beam`);
}
