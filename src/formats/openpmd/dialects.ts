// Where Bmad, Cheetah and WarpX bend openPMD's rules for times and places.
import { LIGHT_SPEED } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { childOf } from '../hdf5/nodes.js';
import { type ReadRecord, RECORD_UNITS, Records } from './records.js';

/** The time in s and the number of the iteration that holds a group. */
export interface Iteration {
  time: number;
  number: number;
}

export function timeReader(records: Records, iteration: Iteration): ReadRecord {
  const { time } = RECORD_UNITS;
  const [own, offset] = ['time', 'timeOffset'].map((path) => records.optional(path, time));
  const cancel = ([times, offsets]: Float64Array[]): boolean =>
    times.every((value, row) => value + offsets[row] === 0);
  // Where Bmad had no times, it writes offsets that cancel the delays.
  if (
    own &&
    offset &&
    records.constant('time') === undefined &&
    records.preview([own, offset], cancel)
  ) {
    return own;
  }
  return (
    records.withOffset('time', time) ??
    records.optional('timeScraped', time) ??
    scrapedTimes(records, iteration) ??
    ((_, count, into) => into.fill(iteration.time, 0, count))
  );
}

/** WarpX's particles that left the box each have the step, and the part of a step, at which they did. */
function scrapedTimes(records: Records, { time, number }: Iteration): ReadRecord | undefined {
  const [step, rest] = ['stepScraped', 'deltaTimeScraped'].map((path) => records.optional(path));
  if (!step) return undefined;
  const rests = new Float64Array(BATCH_ROWS);
  return (start, count, into) => {
    step(start, count, into);
    rest?.(start, count, rests);
    for (let row = 0; row < count; row++) into[row] = into[row] * (time / number || 0) + rests[row];
  };
}

/** Cheetah writes c·t as z, beside t, for a beam that is on one plane. */
export function isCheetahExport(
  records: Records,
  readZ: ReadRecord,
  readTime: ReadRecord,
): boolean {
  const places = new Range();
  let misfit = 0;
  const fitsTo = (share: number): boolean => misfit <= share * Math.max(places.max, -places.min);
  records.preview([readZ, readTime], ([z, t]) => {
    places.add(z, z.length);
    for (let row = 0; row < z.length; row++) {
      misfit = Math.max(misfit, Math.abs(z[row] - LIGHT_SPEED * t[row]));
    }
    return fitsTo(1e-3);
  });
  return places.min < places.max && fitsTo(1e-6);
}

/** In a run of two dimensions or one, `weighting` is per m or per m². */
export function isWeightingPerLength({ group }: Records): boolean {
  return Number(childOf(group, 'weighting')?.attribute('unitDimension')[0]) < 0;
}
