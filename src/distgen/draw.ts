// How distgen's variables get their numbers from 0 to 1, and become coordinates.
import { LIGHT_SPEED, X, Y } from '../beam/particles.js';
import { ElegantRandom } from '../quasi/elegant-random.js';
import { fillRadicalInverses } from '../quasi/halton.js';
import { nextPrime } from '../quasi/primes.js';
import { AXIS_NAMES, type Draw, PX, PY, PZ } from './cloud.js';
import type { Spot } from './image.js';
import type { Distribution } from './table.js';

/** Starts from the first row. It is asked for the numbers of each variable in turn, batch after batch. */
export type Numbers = (
  variables: number,
) => (into: Float64Array, variable: number, start: number, count: number) => void;

export function hammersley(total: number, burnin: number): Numbers {
  return (variables) => {
    const primes = [2];
    while (primes.length < variables - 1) primes.push(nextPrime(primes[primes.length - 1]));
    const skipped = burnin >= 0 ? burnin : primes[primes.length - 1];
    return (into, variable, start, count) => {
      if (variable < primes.length) {
        return fillRadicalInverses(into, count, start + skipped, primes[variable]);
      }
      for (let row = 0; row < count; row++) into[row] = (start + row + 1) / (total + 1);
    };
  };
}

export function pseudoRandom(first: ElegantRandom): Numbers {
  return () => {
    const random = first.clone();
    return (into, _, __, count) => random.fill(into, count);
  };
}

/** `dists` is by the variable's name, in distgen's order. `mass` is mc² in eV. */
export function drawing(
  dists: ReadonlyMap<string, Distribution>,
  spot: Spot | undefined,
  numbers: Numbers,
  mass: number,
): Draw {
  const isSphere = dists.has('p') || dists.has('KE');
  // A variable of several coordinates is drawn into the first of them, and its angles into the others.
  const columnOf = (name: string): number =>
    name === 'r' ? X : name === 'p' || name === 'KE' ? PX : AXIS_NAMES.indexOf(name);
  const drawn = [
    ...[...dists.keys()].map(columnOf),
    ...(dists.has('r') ? [Y] : []),
    ...(isSphere ? [PY, PZ] : []),
    ...(spot ? [X, Y] : []),
  ];
  const inverses = [...dists.values()];
  return () => {
    const fill = numbers(drawn.length);
    let start = 0;
    return (columns, count) => {
      columns.forEach((values, axis) => drawn.includes(axis) || values.fill(0, 0, count));
      drawn.forEach((axis, variable) => {
        fill(columns[axis], variable, start, count);
        inverses.at(variable)?.invert(columns[axis], count);
      });
      start += count;
      if (dists.has('r')) toCircle(columns[X], columns[Y], count);
      if (isSphere) toSphere(columns, count, dists.has('KE') ? mass : undefined);
      spot?.(columns[X], columns[Y], count);
    };
  };
}

/** Turns radii and angles in turns into x and y. */
function toCircle(x: Float64Array, y: Float64Array, count: number): void {
  for (let row = 0; row < count; row++) {
    const angle = 2 * Math.PI * y[row];
    y[row] = x[row] * Math.sin(angle);
    x[row] *= Math.cos(angle);
  }
}

/** With a `mass`, px holds kinetic energies, and otherwise the sizes of momenta. */
function toSphere(
  { [PX]: px, [PY]: py, [PZ]: pz }: Float64Array[],
  count: number,
  mass: number | undefined,
): void {
  for (let row = 0; row < count; row++) {
    const p =
      mass === undefined ? px[row] : Math.sqrt(px[row] * (px[row] + 2 * mass)) / LIGHT_SPEED;
    px[row] = 2 * p * Math.sqrt(pz[row] * (1 - pz[row]));
    pz[row] = p * (1 - 2 * pz[row]);
  }
  toCircle(px, py, count);
}
