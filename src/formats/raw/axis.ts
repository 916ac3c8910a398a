// Turns a beam that moves along another axis of its file, so that it moves along z.
import { inUse } from '../../beam/particles.js';
import { dataError, option, SddsBeamError } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { transformValues } from '../../wasm/columns.js';
import { workSpace } from '../../wasm/memory.js';

/** Our x, y and z are these axes of the file. Each is a rotation, and none a reflection. */
const ROTATIONS = {
  z: ['x', 'y', 'z'],
  x: ['y', 'z', 'x'],
  y: ['z', 'x', 'y'],
  '-z': ['-x', 'y', '-z'],
  '-x': ['-y', 'z', '-x'],
  '-y': ['-z', 'x', '-y'],
} as const;

export type Axis = keyof typeof ROTATIONS;
export const AXES = Object.keys(ROTATIONS) as Axis[];

const work = workSpace((lease) => [0, 1, 2].map(() => lease.doubles(BATCH_ROWS)));

/** `vector` holds the columns of the three components. */
export function rotate(vector: Float64Array[], count: number, axis: Axis): void {
  const old = work();
  vector.forEach((values, i) => old[i].set(inUse(values, count)));
  ROTATIONS[axis].forEach((from, i) => {
    vector[i].set(inUse(old['xyz'.indexOf(from.slice(-1))], count));
    if (from.startsWith('-')) transformValues(vector[i], count, -1, 0);
  });
}

/** The file's axis that points along one of ours, or with `sign` −1 against it. */
export function fileAxisOf(axis: Axis, ours: number, sign: number): Axis {
  const own = ROTATIONS[axis][ours];
  return (sign > 0 ? own : own.startsWith('-') ? own.slice(1) : `-${own}`) as Axis;
}

export function noAxisError(place: string, axis: Axis): SddsBeamError {
  return dataError(
    place,
    `it has no Cartesian momenta of its own, so ${option('axis')} cannot be ${axis}`,
  );
}
