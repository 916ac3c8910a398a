// The eigen-emittances of a coupled beam.
/** The two invariants of the 4×4 transverse covariance under linear optics, the larger first. */
export function eigenEmittances(s: number[][]): [number, number] {
  /** The determinant of the rows a, a + 1 and the columns i, j. */
  const minor = (a: number, i: number, j: number): number =>
    s[a][i] * s[a + 1][j] - s[a][j] * s[a + 1][i];
  const sum = minor(0, 0, 1) + minor(2, 2, 3) + 2 * minor(0, 2, 3);
  const determinant =
    minor(0, 0, 1) * minor(2, 2, 3) -
    minor(0, 0, 2) * minor(2, 1, 3) +
    minor(0, 0, 3) * minor(2, 1, 2) +
    minor(0, 1, 2) * minor(2, 0, 3) -
    minor(0, 1, 3) * minor(2, 0, 2) +
    minor(0, 2, 3) * minor(2, 0, 1);
  const larger = Math.max(sum + Math.sqrt(Math.max(sum * sum - 4 * determinant, 0)), 0) / 2;
  return [Math.sqrt(larger), larger === 0 ? 0 : Math.sqrt(Math.max(determinant, 0) / larger)];
}
