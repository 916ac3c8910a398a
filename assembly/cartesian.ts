// Between elegant's slopes on a plane and Cartesian momenta. `columns` lists x, px, y, py, t, pz and z.
import { add, both, mul, pairAt, storePair, sub, wordAt } from './pairs';

const LIGHT_SPEED: f64 = 299792458;

/** Drifts each particle to z = `plane`, and leaves x', y' and p in the places of the momenta. */
export function toSlopes(columns: usize, count: i32, plane: f64): void {
  const x = wordAt(columns, 0),
    px = wordAt(columns, 1),
    y = wordAt(columns, 2),
    py = wordAt(columns, 3);
  const t = wordAt(columns, 4),
    pz = wordAt(columns, 5),
    z = wordAt(columns, 6);
  for (let row = 0; row < count; row += 2) {
    const across = pairAt(px, row);
    const up = pairAt(py, row);
    const forward = pairAt(pz, row);
    const squared = add(add(mul(across, across), mul(up, up)), mul(forward, forward));
    const xp = f64x2.div(across, forward);
    const yp = f64x2.div(up, forward);
    storePair(px, row, count, xp);
    storePair(py, row, count, yp);
    storePair(pz, row, count, f64x2.sqrt(squared));
    const dz = sub(pairAt(z, row), both(plane));
    if (!v128.any_true(dz)) continue;
    const delay = f64x2.div(
      mul(dz, f64x2.sqrt(add(both(1), squared))),
      mul(forward, both(LIGHT_SPEED)),
    );
    storePair(x, row, count, sub(pairAt(x, row), mul(dz, xp)));
    storePair(y, row, count, sub(pairAt(y, row), mul(dz, yp)));
    storePair(t, row, count, sub(pairAt(t, row), delay));
  }
}

/** The way back. Unless `time` is NaN, each particle drifts to where it is at that time. */
export function toMomenta(columns: usize, count: i32, time: f64): void {
  const x = wordAt(columns, 0),
    px = wordAt(columns, 1),
    y = wordAt(columns, 2),
    py = wordAt(columns, 3);
  const t = wordAt(columns, 4),
    pz = wordAt(columns, 5),
    z = wordAt(columns, 6);
  for (let row = 0; row < count; row += 2) {
    const xp = pairAt(px, row);
    const yp = pairAt(py, row);
    const p = pairAt(pz, row);
    const forward = f64x2.div(p, f64x2.sqrt(add(add(both(1), mul(xp, xp)), mul(yp, yp))));
    let dz = both(0);
    if (!isNaN(time)) {
      const flight = mul(mul(sub(both(time), pairAt(t, row)), both(LIGHT_SPEED)), forward);
      dz = f64x2.div(flight, f64x2.sqrt(add(both(1), mul(p, p))));
      storePair(x, row, count, add(pairAt(x, row), mul(dz, xp)));
      storePair(y, row, count, add(pairAt(y, row), mul(dz, yp)));
    }
    storePair(z, row, count, dz);
    storePair(px, row, count, mul(xp, forward));
    storePair(py, row, count, mul(yp, forward));
    storePair(pz, row, count, forward);
  }
}
